"""The report and the other downloads. Each is made only when it is asked for."""

import functools
from collections.abc import Callable

import streamlit as st

from mecdash.charts import sections
from mecdash.charts.report import report_html
from mecdash.files.exports import csv_bytes, xlsx_bytes
from mecdash.files.policy_file import policy_bytes, policy_rows
from mecdash.files.scenario_file import device_rows, scenario_bytes, task_rows
from mecdash.studies.answer import Answer, python_lines
from mecdash.studies.replay import DEFAULT_CARRIERS_HZ
from mecdash.ui.data.loading import Data
from mecdash.ui.data.show import show_section
from mecdash.ui.data.workspace import Workspace

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MIME_TYPES = {"html": "text/html", "json": "application/json", "csv": "text/csv", "xlsx": _XLSX}


def report_button(space: Workspace, data: Data, answer: Answer) -> None:
    name, code, pinned = space.name, _code(space, data, answer), space.pinned

    def report() -> bytes:
        standard = [
            sections.plan_section(data.scenario, answer.result, answer.baselines),
            sections.replay_section(answer.replay, DEFAULT_CARRIERS_HZ),
        ]
        parts = {section.title: section for section in standard}
        parts |= {title: section for title, (key, section) in space.findings.items() if key == data.key}
        last = [
            sections.policy_section(data.scenario, answer.result),
            sections.data_section(data.scenario, data.notes),
        ]
        if pinned and pinned[0] != data.scenario:
            last.insert(0, sections.comparison_section(pinned, (data.scenario, answer.result)))
        return report_html(name, answer.result, [*parts.values(), *last], code).encode(errors="replace")

    _download("Download report", "report.html", report, primary=True)


def show_downloads(space: Workspace, data: Data, answer: Answer) -> None:
    scenario, result = data.scenario, answer.result
    rows = functools.partial(policy_rows, scenario, result.routes)
    st.subheader("Take it away", anchor=False)
    st.text(
        "The report is one offline file with every answer that you have opened. "
        "A chart's ⋯ menu saves SVG, PNG or CSV."
    )
    with st.container(horizontal=True):
        _download("Policy (JSON)", "policy.json", lambda: policy_bytes(scenario, result))
        _download("Policy table (CSV)", "policy.csv", lambda: csv_bytes(rows()))
        _download(
            "Policy, devices and tasks (xlsx)",
            "plan.xlsx",
            lambda: xlsx_bytes(
                {"Policy": rows(), "Devices": device_rows(scenario), "Tasks": task_rows(scenario)}
            ),
        )
        _download("Scenario (JSON)", "scenario.json", lambda: scenario_bytes(scenario))
    st.subheader("The same in Python", anchor=False)
    st.code(_code(space, data, answer), language=None, wrap_lines=True)
    st.caption(
        "Save the scenario, which holds your changes, beside the script"
        + (" and the log." if data.log else ".")
    )
    if data.log and space.example:
        source = space.files["log"].source
        _download("The example's log (CSV)", source.name, lambda: source.data)
    section = sections.policy_section(scenario, result)
    st.subheader(section.title, anchor=False)
    show_section(section)


def _code(space: Workspace, data: Data, answer: Answer) -> str:
    log = (data.log.name, data.slot_s, space.files["log"].reading) if data.log else None
    return python_lines("scenario.json", answer, {}, log)


def _download(label: str, file_name: str, make: Callable[[], bytes], *, primary: bool = False) -> None:
    mime = _MIME_TYPES[file_name.rpartition(".")[2]]
    st.download_button(
        label, make, file_name, mime, on_click="ignore", type="primary" if primary else "secondary"
    )

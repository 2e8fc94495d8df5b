"""The report and the other downloads. Each is made only when it is asked for."""

import functools
from collections.abc import Callable

import streamlit as st

from mecdash.charts.capacity import content_text
from mecdash.checks.capacity import CHECK as CAPACITY
from mecdash.checks.check import FIT, Inputs
from mecdash.checks.compare import CHECK as COMPARE
from mecdash.checks.replay import CHECK as REPLAY
from mecdash.checks.report import Plan, python_lines, report_html
from mecdash.files.exports import csv_bytes, xlsx_bytes
from mecdash.files.notes import Notes
from mecdash.files.saved.plan_file import plan_bytes, plan_rows
from mecdash.files.saved.scenario_file import device_rows, scenario_bytes, task_rows
from mecdash.ui.data.check_tab import answers_in_hand, starter
from mecdash.ui.data.controls import values_of
from mecdash.ui.data.loading import Data
from mecdash.ui.work.workspace import Workspace

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MIME_TYPES = {"html": "text/html", "json": "application/json", "csv": "text/csv", "xlsx": _XLSX}
_MOST_WAIT_S = 60


def caveat(space: Workspace, data: Data, *, compares: bool) -> str:
    """What the headline assumes of the content, on the page and in the report."""
    if not data.cell.lifetime:
        return space.example.assumption if space.example else ""
    if compares:
        return f"These figures assume {content_text(data.cell.lifetime)}."
    return f"The plan assumes {content_text(0)}. The lifetime counts under “{CAPACITY.question}”"


def report_button(space: Workspace, data: Data, plan: Plan, assumption: str) -> None:
    name, code, in_hand = space.name, _code(space, data), answers_in_hand(space, data, plan)
    # Values that were set on a tab also hold for the checks that the report runs itself.
    replay_values = values_of(REPLAY, space, data, plan)
    start_capacity = starter(CAPACITY, space, data, plan)

    def report() -> bytes:
        inputs, answers, notes = Inputs(data.scenario, data.log, use="page"), in_hand(), data.notes
        if not (CAPACITY.name in answers or CAPACITY.is_slow_for(inputs)):
            (job := start_capacity()).wait(_MOST_WAIT_S)
            if job.value:
                answers[CAPACITY.name] = job.value[0]
            else:
                cause = job.error or "its search did not finish; open it on Your data"
                notes = notes + Notes(left_out=[f"“{CAPACITY.question}” has no answer: {cause}"])
        html = report_html(name, inputs, plan, notes, code, answers, assumption, **replay_values)
        return html.encode(errors="replace")

    _download("Download report", "report.html", report, primary=True)


def show_downloads(space: Workspace, data: Data, plan: Plan) -> None:
    scenario, result = data.scenario, plan.result
    rows = functools.partial(plan_rows, scenario, result.routes)
    st.text(
        "The report is one offline file with every answer that you have opened. "
        "A chart's ⋯ menu saves SVG, PNG or CSV."
    )
    with st.container(horizontal=True):
        _download("Policy (JSON)", "policy.json", lambda: plan_bytes(scenario, result))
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
    st.code(_code(space, data), language=None, wrap_lines=True)
    st.caption(
        "Save the scenario, which holds your changes, beside the script"
        + (" and the log." if data.log else ".")
    )
    if data.log and space.example:
        source = space.files["log"].source
        _download("The example's log (CSV)", source.name, lambda: source.data)


def _code(space: Workspace, data: Data) -> str:
    log = None
    if upload := space.files.get("log"):
        log = [source.name for source in upload.sources], data.slot_s, upload.reading
    fit, values = values_of(COMPARE, space, data, None)[FIT.name], values_of(CAPACITY, space, data, None)
    cell = {
        "carrier": values["carrier"],
        "layers": values["layers"],
        "multicast": False if values["no_multicast"] else None,
        "fading_db": values["fading"],
        "coverage_db": values["coverage"],
        "fit": None if values[FIT.name] == FIT.default else values[FIT.name],
    }
    return python_lines("scenario.json", data.scenario, {}, log, fit, data.cell.lifetime or None, cell)


def _download(label: str, file_name: str, make: Callable[[], bytes], *, primary: bool = False) -> None:
    mime = _MIME_TYPES[file_name.rpartition(".")[2]]
    st.download_button(
        label, make, file_name, mime, on_click="ignore", type="primary" if primary else "secondary"
    )

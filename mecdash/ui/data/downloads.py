"""The report and the other downloads. Each is made only when it is asked for."""

import functools
from collections.abc import Callable

import streamlit as st

from mecdash.charts.plan import ROUTES_TITLE, routes_blocks
from mecdash.checks.check import FIT, Inputs
from mecdash.checks.compare import CHECK as COMPARE
from mecdash.checks.replay import CHECK as REPLAY
from mecdash.checks.report import Plan, python_lines, report_html
from mecdash.files.exports import csv_bytes, xlsx_bytes
from mecdash.files.saved.plan_file import plan_bytes, plan_rows
from mecdash.files.saved.scenario_file import device_rows, scenario_bytes, task_rows
from mecdash.ui.blocks import show_blocks
from mecdash.ui.data.check_tab import answers_in_hand
from mecdash.ui.data.controls import values_of
from mecdash.ui.data.loading import Data
from mecdash.ui.work.workspace import Workspace

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MIME_TYPES = {"html": "text/html", "json": "application/json", "csv": "text/csv", "xlsx": _XLSX}


def report_button(space: Workspace, data: Data, plan: Plan) -> None:
    name, code, in_hand = space.name, _code(space, data), answers_in_hand(space, data, plan)
    # Values that were set on a tab also hold for the checks that the report runs itself.
    replay_values = values_of(REPLAY, space, data, plan)
    assumption = space.example.assumption if space.example else ""

    def report() -> bytes:
        inputs = Inputs(data.scenario, data.log, use="page")
        return report_html(
            name, inputs, plan, data.notes, code, in_hand(), assumption, **replay_values
        ).encode(errors="replace")

    _download("Download report", "report.html", report, primary=True)


def show_downloads(space: Workspace, data: Data, plan: Plan) -> None:
    scenario, result = data.scenario, plan.result
    rows = functools.partial(plan_rows, scenario, result.routes)
    st.subheader("Take it away", anchor=False)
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
    st.subheader(ROUTES_TITLE, anchor=False)
    show_blocks(routes_blocks(scenario, result.routes))


def _code(space: Workspace, data: Data) -> str:
    log = None
    if upload := space.files.get("log"):
        log = [source.name for source in upload.sources], data.slot_s, upload.reading
    return python_lines(
        "scenario.json", data.scenario, {}, log, values_of(COMPARE, space, data, None)[FIT.name]
    )


def _download(label: str, file_name: str, make: Callable[[], bytes], *, primary: bool = False) -> None:
    mime = _MIME_TYPES[file_name.rpartition(".")[2]]
    st.download_button(
        label, make, file_name, mime, on_click="ignore", type="primary" if primary else "secondary"
    )

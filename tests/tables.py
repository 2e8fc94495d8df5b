"""One small log with its tables, ways to save them, and the scenario that they must give, worked by hand."""

import csv
import io

import openpyxl

from mecdash import Scenario
from mecdash.checks.check import Inputs
from mecdash.checks.registry import CHECKS
from mecdash.files.importing.fact_table import read_facts
from mecdash.files.importing.importer import build_scenario
from mecdash.files.logs.request_log import read_log
from mecdash.files.source import Source
from mecdash.files.tables.columns import DEVICES, TASKS
from mecdash.solvers.planner import Planner

HOSTILE_NAMES = ["<img src=x onerror=window.hacked=1>", "**a**", "=1+1", "@SUM(A1)", "$x$ %{y} :smile:"]

LOG_ROWS = [
    ["slot", "device", "task"],
    [0, "André", "café"],
    [0, "Zoë", "café"],
    [1, "Zoë", "map 2"],
    [3, "André", "map 2"],
    [3, "Zoë", "café"],
]
DEVICE_ROWS = [
    ["device", "cache_bits", "energy_j", "cpu_hz", "spectral_efficiency"],
    ["André", 2_000_000, 0.0015, 2_400_000_000, 1.5],
    ["Zoë", 12_000_000, 0.002, 1_800_000_000, 4],
]
TASK_ROWS = [
    ["task", "input_bits", "output_bits", "cycles_per_bit"],
    ["café", 800_000, 2_000_000, 12.5],
    ["map 2", 400_000, 1_600_000, 10],
]
CLEAN = Scenario(
    deadline_s=0.02,
    mu=1e-28,
    input_bits=[8e5, 4e5],
    output_bits=[2e6, 1.6e6],
    cycles_per_bit=[12.5, 10],
    cache_bits=[2e6, 12e6],
    energy_j=[0.0015, 0.002],
    cpu_hz=[2.4e9, 1.8e9],
    spectral_efficiency=[1.5, 4],
    popularity=[[1 / 4, 1 / 4], [2 / 4, 1 / 4]],
    device_names=["André", "Zoë"],
    task_names=["café", "map 2"],
)


def as_text(rows, **dialect):
    buffer = io.StringIO()
    csv.writer(buffer, **{"lineterminator": "\n"} | dialect).writerows(rows)
    return buffer.getvalue()


def as_workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, start=1):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def source(name, content):
    """`content` is rows, text or bytes."""
    content = as_text(content) if isinstance(content, list) else content
    return Source(name, content.encode() if isinstance(content, str) else content).unpacked()


def imported(log=LOG_ROWS, devices=DEVICE_ROWS, tasks=TASK_ROWS, slot_s=None, reading=None, values=None):
    return build_scenario(
        read_log(source("log.csv", log), slot_s, reading),
        devices and read_facts(source("devices.csv", devices), DEVICES, reading),
        tasks and read_facts(source("tasks.csv", tasks), TASKS, reading),
        values,
    )


def log_of(requests):
    """A log from (slot, device name, task name) triples."""
    return read_log(source("log.csv", [LOG_ROWS[0], *requests]))


def checked(name, scenario, log=None, routes=None, solver="auto", **values):
    """A check's answer, with its defaults for what is not given."""
    check = CHECKS[name]
    return check.run(Inputs(scenario, log, routes, Planner(solver)), **check.defaults() | values)

"""Whatever a reader is given, it answers with a value or with one short message that names the file."""

import io
import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mecdash import InputError
from mecdash.files.importing.fact_table import read_facts
from mecdash.files.importing.importer import build_scenario
from mecdash.files.logs.request_log import read_log
from mecdash.files.saved.plan_file import parse_plan
from mecdash.files.saved.scenario_file import parse_scenario, scenario_bytes
from mecdash.files.source import Source
from mecdash.files.tables.columns import DEVICES, TASKS
from mecdash.files.tables.kinds import kinds_of
from tests.tables import CLEAN, DEVICE_ROWS, LOG_ROWS, TASK_ROWS, as_text, as_workbook

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)

READERS = {
    "kind": kinds_of,
    "log": lambda file: build_scenario(read_log(file, 0.5)),
    "devices": lambda file: read_facts(file, DEVICES),
    "tasks": lambda file: read_facts(file, TASKS),
    "scenario": parse_scenario,
    "plan": lambda file: parse_plan(file, CLEAN),
}
NUMBER_LIKE = st.from_regex(
    r"[-+−']?[0-9٣]{0,21}([., ][0-9]{1,4}){0,2}([eE]-?[0-9]{1,4})? ?(ms|s|h|MB|mj|GHz|dB|x|%)?",
    fullmatch=True,
)
DATE_LIKE = st.from_regex(
    r"([0-9]{1,4}[-/.]([0-9]{1,2}|Jan)[-/.][0-9]{1,4}[T ])?"
    r"[0-2]?[0-9]:[0-6][0-9](:[0-6][0-9]([.,][0-9]{1,12})?)?"
    r"( PM)?(Z|[-+][0-9]{2}:?[0-9]{2})?",
    fullmatch=True,
)
CELLS = NUMBER_LIKE | DATE_LIKE | st.text(max_size=8)
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.just(10**400) | st.floats() | CELLS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)
BOOK = as_workbook(LOG_ROWS)
SAMPLES = [
    *(as_text(rows).encode() for rows in (LOG_ROWS, DEVICE_ROWS, TASK_ROWS)),
    scenario_bytes(CLEAN),
    BOOK,
]


def check(data, readers=READERS):
    for name in readers:
        try:
            READERS[name](Source("upload", data).unpacked())
        except InputError as error:
            assert str(error).startswith("upload") and len(str(error)) < 900 and "\n" not in str(error)


def spliced(data, share, cut, patch):
    at = int(share * len(data))
    return data[:at] + patch + data[at + cut :]


@seeded
@given(st.binary() | st.builds(str.encode, st.text(), st.sampled_from(["utf-8", "utf-16"])))
def test_any_bytes(data):
    check(data)


@seeded
@given(st.sampled_from(SAMPLES), st.floats(0, 1), st.integers(0, 30), st.binary(max_size=6))
def test_a_damaged_file(sample, share, cut, patch):
    check(spliced(sample, share, cut, patch))


@settings(seeded, max_examples=80)
@given(
    st.sampled_from(["sheet1.xml", "workbook.xml", "styles.xml"]), st.floats(0, 1), st.integers(0, 9), CELLS
)
def test_a_workbook_with_a_damaged_part(part, share, cut, patch):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOOK)) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            new.writestr(name, spliced(data, share, cut, patch.encode()) if name.endswith(part) else data)
    check(buffer.getvalue(), ["log"])


@pytest.mark.slow
@settings(seeded, max_examples=400)
@given(
    st.sampled_from(["slot", "time", "time (ns)", "time (h)", "cache", "snr", "energy (mj)", "input (kB)"]),
    st.lists(NUMBER_LIKE, max_size=3) | st.lists(DATE_LIKE, max_size=3) | st.lists(CELLS, max_size=3),
    st.sampled_from(",;\t"),
)
def test_any_cells_under_a_known_header(header, cells, separator):
    rows = [[header, "device", "task"], *([cell, f"d{row}", f"t{row}"] for row, cell in enumerate(cells))]
    check(as_text(rows, delimiter=separator).encode(), ["log", "devices", "tasks"])


@seeded
@given(st.data(), JSON_VALUES)
def test_any_value_anywhere_in_a_json_file(data, value):
    content = json.loads(scenario_bytes(CLEAN)) | {"routes": [[1, 2], [3, 4]]}
    holder, key = content, data.draw(st.sampled_from(list(content)))
    while isinstance(inner := holder[key], list | dict) and data.draw(st.integers(0, 3)):
        holder, key = inner, data.draw(st.sampled_from(list(inner) if isinstance(inner, dict) else [0, 1]))
    holder[key] = value
    check(json.dumps(content).encode(), ["scenario", "plan"])

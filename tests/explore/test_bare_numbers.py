"""Python's boxes and Explore's read a number without a unit by one rule."""

import json
import subprocess

import deno
import pytest

from mecdash.explore import WEB
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.view.controls import add_controls
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import with_shown_unit

SHOWN = {
    "cache": [5, 3e6, 999.7e6, 1e9],
    "cpu": [2.4e9, 110e9],
    "energy": [2e-3, 200, 1700],
    "deadline": [2e-5, 0.02, 1],
    "alpha": [3],
}
TYPED = ["0.004", "0.05", " 2.5 ", "90", "1700", "250000", "4e6", "9e10", "1e-3"]
CASES = [(name, typed, shown) for name, values in SHOWN.items() for shown in values for typed in TYPED]
CASES += [("cache", "0", 3e6), ("cache", "5", 0), ("cache", "4 kB", 3e6), ("deadline", "2s", 0.02)]
SCRIPT = f"""
import {{ parseTyped }} from "{(WEB / "explore/address.js").as_uri()}";
const [controls, cases] = await new Response(Deno.stdin.readable).json();
const read = ([name, typed, shown]) => parseTyped(controls, controls.parameters[name], typed, shown);
console.log(JSON.stringify(cases.map(read)));
"""


def test_explore_and_python_read_a_bare_number_alike():
    add_controls(parts := Parts(), None)
    command = [deno.find_deno_bin(), "eval", "--no-config", SCRIPT]
    printed = subprocess.check_output(command, input=json.dumps([parts.new[0]["content"], CASES]), text=True)
    for (name, typed, shown), in_explore in zip(CASES, json.loads(printed), strict=True):
        in_python = PARAMETERS[name].parse(with_shown_unit(typed, shown, PARAMETERS[name].unit))
        assert in_explore == pytest.approx(in_python, rel=1e-12), (name, typed, shown)

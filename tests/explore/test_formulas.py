"""The generated formulas give Python's values with either clock, and each printed formula adds up."""

import json
import re
import subprocess

import deno
import numpy as np
import pytest

from mecdash.explore import WEB
from mecdash.explore.view.explanations import CASES
from mecdash.explore.view.presets import FIRST_VIEW
from mecdash.explore.view.state import View
from mecdash.explore.view.theory import closed_form_row
from mecdash.model.setting import SLIDERS

SCRIPT = f"""
import {{ closedFormRow }} from "{(WEB / "explore/formulas.js").as_uri()}";
const settings = await new Response(Deno.stdin.readable).json();
const texts = (values) => Object.values(closedFormRow(values)).flat().map(String);
console.log(JSON.stringify(settings.map(texts)));
"""


@pytest.fixture(scope="module")
def rows():
    rng, found = np.random.default_rng(3), []
    for index in range(800):
        values = {name: FIRST_VIEW.value(name) * 10 ** rng.uniform(-1.5, 0.5) for name in SLIDERS}
        values |= {name: np.ceil(values[name]) for name in ("devices", "tasks")}
        values |= {"alpha": rng.uniform(0.7, 5), "clock": index % 2}
        if index % 25 == 0:
            values[("cache", "energy", "mu", "cycles-per-bit")[index // 50 % 4]] = 0
        setting = FIRST_VIEW.with_values(values)
        found.append((View(setting).values(), closed_form_row(setting)))
    return found


def test_the_browser_equals_python(rows):
    command = [deno.find_deno_bin(), "eval", "--no-config", SCRIPT]
    printed = subprocess.check_output(command, input=json.dumps([values for values, _ in rows]), text=True)
    expected = [np.hstack(list(row.values())) for _, row in rows]
    np.testing.assert_allclose(
        np.array(json.loads(printed), float), expected, rtol=1e-9, atol=1e-15, equal_nan=False
    )


def test_the_numbers_in_every_formula_give_its_result(rows):
    assert {int(row["case"]) for _, row in rows} == CASES.keys()
    for values, row in rows:
        filled = CASES[int(row["case"])]["formula"].split(" = ")[-2]
        python = (
            re.sub(r"\{(\w+):\w+\}", r"\1", filled).replace("−", "-").replace("·", "*").replace("²", "**2")
        )
        assert eval(python, values | row) == pytest.approx(row["ratio"], abs=1e-9)

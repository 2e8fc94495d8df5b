import pytest

from mecdash import Setting
from mecdash.explore.view.snippet import python_for
from mecdash.explore.view.state import View


def test_it_prints_the_savings_of_the_headline(capsys):
    # The cache holds one and a half of four outputs, each of which takes 1,125 MHz.
    exec(python_for(View(Setting(67.5e6, 50e9, 0, alpha=3, devices=1, tasks=4))), {})
    theory, solver, bound = capsys.readouterr().out.splitlines()
    assert theory == "theory: 37.5 % saved, 703.125 MHz against 1125 MHz"
    assert solver == "solver: 25.0 % saved, 843.75 MHz against 1125 MHz"
    assert float(bound.split()[-1]) == pytest.approx(843.75e6)

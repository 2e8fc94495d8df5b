"""The command in a real process: Ctrl-C, redirected streams and narrow code pages."""

import json
import os
import subprocess
import sys

import pytest

import mecdash
from benchmarks.stopping import hard_case, interrupted
from mecdash.checks.registry import CHECKS
from mecdash.solvers.registry import BUILT_IN
from tests.tables import CLEAN

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and /dev/stdout")
MECDASH = [sys.executable, "-m", "mecdash"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solver", "command"), [*((name, "solve") for name in BUILT_IN), ("sampled-milp", "sweep")]
)
def test_ctrl_c_during_a_method_exits_130_and_saves_nothing(solver, command, tmp_path):
    mecdash.save(hard_case(solver), scenario := tmp_path / "case.json")
    grid = ["--vary", "cache=1x:2x:2", "--jobs", "1"] * (command == "sweep")
    words = [command, scenario, "--time-limit", "600", "-o", output := tmp_path / "out", *grid]
    status, messages, _ = interrupted(
        solver, words, after_s=1.5 if BUILT_IN[solver].kind == "external" else 0.05
    )
    assert status == 130 and "interrupted" in messages and "Traceback" not in messages
    assert len(output.read_text().splitlines()) == 1 if grid else not output.exists()


@pytest.mark.parametrize("module", ["numpy", "mecdash.cli.dispatch"])
def test_ctrl_c_during_the_first_imports_prints_no_traceback(module):
    program = (
        "import runpy, signal, sys; signal.signal(2, signal.default_int_handler);"
        "sys.addaudithook(lambda event, args: "
        f"event == 'import' and args[0] == {module!r} and signal.raise_signal(2));"
        "runpy.run_module('mecdash', run_name='__main__')"
    )
    done = subprocess.run([sys.executable, "-c", program, "solve", "x"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "mecdash: interrupted\n")


@pytest.mark.slow
@pytest.mark.parametrize("target", ["/dev/stdout", "/dev/fd/1"])
def test_writing_to_standard_output_appends_to_the_shells_file(target, tmp_path):
    mecdash.save(CLEAN, scenario := tmp_path / "s.json")
    (log := tmp_path / "log.txt").write_text("earlier\n")
    for words in (["solve"], ["sweep", "--vary", "cache=0:1:2", "--jobs", "1"]):
        with log.open("ab") as file:
            flags = [words[0], scenario, *words[1:], "--solver", "mec", "-o", target]
            subprocess.run([*MECDASH, *flags], stdout=file, check=True)
    earlier, _, rest = log.read_text().partition("\n")
    assert (earlier, json.JSONDecoder().raw_decode(rest)[0]["solver"]) == ("earlier", "mec")
    assert rest.count(",mec,feasible,") == 2


def test_help_survives_a_pipe_without_greek():
    commands = ["solve", "symmetric", "import", "figures", *(c.name for c in CHECKS.values() if c.command)]
    program = (
        f"from mecdash.cli import main\nfor c in {commands}:\n try: main([c, '-h'])\n except SystemExit: pass"
    )
    printed = subprocess.check_output(
        [sys.executable, "-c", program], env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert printed.count(b"usage: mecdash") == len(commands)

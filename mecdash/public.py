"""What `import mecdash` gives. docs/interface.md describes it, and every later release keeps it."""

from mecdash.checks.experiments import draw_requests, plot, summary, sweep
from mecdash.checks.functions import capacity, compare, replay
from mecdash.checks.venue import load
from mecdash.files.saved.scenario_file import save
from mecdash.model.adjust import adjusted
from mecdash.model.errors import InputError
from mecdash.model.evaluator import evaluate
from mecdash.model.scenario import Scenario
from mecdash.model.setting import Setting
from mecdash.model.symmetric import symmetric
from mecdash.solvers.method import Method, Option
from mecdash.solvers.result import Result
from mecdash.solvers.run import Run
from mecdash.solvers.solve import solve
from mecdash.traffic.simulation import Simulation

__all__ = [
    "InputError",
    "Method",
    "Option",
    "Result",
    "Run",
    "Scenario",
    "Setting",
    "Simulation",
    "adjusted",
    "capacity",
    "compare",
    "draw_requests",
    "evaluate",
    "load",
    "plot",
    "replay",
    "save",
    "solve",
    "summary",
    "sweep",
    "symmetric",
]

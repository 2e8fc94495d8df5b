"""Bandwidth saved by device caching, device computing and multicast (arXiv 1901.09738)."""

from mecdash.files.scenario_file import load, save
from mecdash.model.adjust import adjusted
from mecdash.model.errors import InputError
from mecdash.model.evaluator import evaluate
from mecdash.model.scenario import Scenario
from mecdash.model.setting import Setting
from mecdash.model.symmetric import summary as symmetric
from mecdash.solvers import Result, solve
from mecdash.studies.replay_call import replay

__all__ = [
    "InputError",
    "Result",
    "Scenario",
    "Setting",
    "adjusted",
    "evaluate",
    "load",
    "replay",
    "save",
    "solve",
    "symmetric",
]

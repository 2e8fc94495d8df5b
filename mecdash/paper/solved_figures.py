"""Figures 2–4: the paper's method and baselines in its unequal setting, with the best plan and a bound."""

import dataclasses
from collections.abc import Callable
from typing import Any

from mecdash.model.setting import Setting
from mecdash.model.units import format_percent
from mecdash.paper.assumptions import Assumptions
from mecdash.paper.figure import Curve, PaperFigure, Role, conditions
from mecdash.paper.piece import Answers, Piece
from mecdash.solvers.registry import BASELINES
from mecdash.solvers.solve import solve

METHOD, BEST, BOUND = "cccp-admm", "auto", "lower bound"
HEADLINE_CACHE_SHARE = 0.175

_NAMES = {BEST: "best found", "mec": "edge-only"}
_ROLES: dict[str, Role] = {BEST: "best", BOUND: "guide"}
_HELD = ("devices", "tasks", "alpha", "cycles-per-bit", "mu", "cache", "cpu", "energy")
_UNEQUAL = "inputs of 10–15 Mbit · Zipf popularity · channel cost 0.1·k"
_ASSUMED = ("deadline", "draw", "seed", "samples", "rho", "gamma", "delta")


def paper_setting(
    assumptions: Assumptions, cache_share: float = 0.3, cpu_hz: float = 110e9, devices: int = 4
) -> Setting:
    """The caption of Figure 2: inputs of 10–15 Mbit, c = 0.1·k, and a cache of `cache_share`·ΣI."""
    setting = Setting(
        cache_bits=0,
        cpu_hz=cpu_hz,
        energy_j=1700,
        alpha=3,
        devices=devices,
        tasks=50,
        input_bits=12.5e6,
        deadline_s=assumptions.deadline_s,
        efficiency=20 / (devices + 1),
        draw=assumptions.draw,
    )
    return setting.with_values({"cache": round(cache_share * setting.unequal_scenario().input_bits.sum())})


def point(assumptions: Assumptions, setting: Setting) -> Piece:
    return Piece(solve_point, (setting, assumptions.method_options))


def solve_point(setting: Setting, options: tuple[tuple[str, Any], ...]) -> dict[str, float]:
    """Each curve's bandwidth in Hz. No time limit is used, so the answer does not depend on the machine."""
    scenario = setting.unequal_scenario()
    best = solve(scenario, BEST)
    return {name: solve(scenario, name).bandwidth_hz for name in BASELINES} | {
        METHOD: solve(scenario, METHOD, **dict(options)).bandwidth_hz,
        BEST: best.bandwidth_hz,
        BOUND: best.lower_bound_hz or 0.0,
    }


@dataclasses.dataclass(frozen=True)
class _Sweep:
    number: int
    title: str
    x_title: str
    along: str
    xs: tuple[float, ...]
    opened_x: float
    setting: Callable[[Assumptions, float], Setting]

    def points(self, assumptions: Assumptions) -> dict[float, Piece]:
        return {x: point(assumptions, self.setting(assumptions, x)) for x in self.xs}


_SWEEPS = (
    _Sweep(
        2,
        "cache size",
        "Cache C / ΣI (%)",
        "cache",
        (2.5, 5, 7.5, 10, 12.5, 15, 17.5, 20, 25, 30),
        17.5,
        lambda assumptions, percent: paper_setting(assumptions, cache_share=percent / 100),
    ),
    _Sweep(
        3,
        "CPU speed",
        "CPU speed f₁ (GHz)",
        "cpu",
        (10, 25, 50, 80, 110, 150, 200, 250, 300, 400),
        200,
        lambda assumptions, gigahertz: paper_setting(assumptions, cpu_hz=gigahertz * 1e9),
    ),
    _Sweep(
        4,
        "number of devices",
        "Devices K",
        "devices",
        (2, 4, 6, 8, 10),
        8,
        lambda assumptions, devices: paper_setting(assumptions, devices=int(devices)),
    ),
)


def figure_pieces(assumptions: Assumptions) -> list[Piece]:
    return [piece for sweep in _SWEEPS for piece in sweep.points(assumptions).values()]


def solved_figures(assumptions: Assumptions, answers: Answers) -> list[PaperFigure]:
    return [_figure(sweep, assumptions, answers) for sweep in _SWEEPS]


def _figure(sweep: _Sweep, assumptions: Assumptions, answers: Answers) -> PaperFigure:
    solved = {x: answers[piece] for x, piece in sweep.points(assumptions).items() if piece in answers}
    setting = sweep.setting(assumptions, sweep.opened_x)
    held = [name for name in _HELD if name != sweep.along]
    return PaperFigure(
        number=sweep.number,
        title=f"Bandwidth against {sweep.title}",
        x_title=sweep.x_title,
        y_title="Mean bandwidth (MHz)",
        x_range=(sweep.xs[0], sweep.xs[-1]),
        curves=[
            Curve(
                _NAMES.get(name, name),
                list(solved),
                [hz[name] / 1e6 for hz in solved.values()],
                _ROLES.get(name, "result"),
                None if name == BOUND else name,
            )
            for name in (METHOD, *BASELINES, BEST, BOUND)
        ],
        summary=_summary(list(solved.values()), len(sweep.xs)),
        setting=setting,
        along=sweep.along,
        symmetric=False,
        conditions=conditions(setting, held, _UNEQUAL, assumptions.describe(_ASSUMED)),
    )


def _summary(points: list[dict[str, float]], wanted: int) -> str:
    if len(points) < wanted:
        return f"{len(points)} of {wanted} points solved."

    def furthest(name: str) -> str:
        return format_percent(max(hz[name] / hz[BOUND] - 1 if hz[BOUND] else 0.0 for hz in points))

    return (
        f"Largest distance above the proved bound: best found {furthest(BEST)}, "
        f"{METHOD} {furthest(METHOD)}, greedy-full {furthest('greedy-full')}, greedy {furthest('greedy')}."
    )

"""The paper's headline savings at C/ΣI = 17.5 %, and two guesses at why ours differ.

The paper's draw of task sizes is unknown, so each claim is tried on the assumed seed and the next nine.
"""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.model.setting import PARAMETERS, Setting
from mecdash.model.units import Unit, format_percent, format_quantity
from mecdash.paper.assumptions import Assumptions
from mecdash.paper.claim import Claim, Verdict, verdict
from mecdash.paper.piece import Answers, Piece
from mecdash.paper.solved_figures import BEST, BOUND, HEADLINE_CACHE_SHARE, METHOD, paper_setting, point
from mecdash.paper.unscaled import solve_unscaled
from mecdash.solvers.solve import solve

PUBLISHED = np.array([0.572, 0.423, 0.25])
_AGAINST = ("mec", "greedy-cache", "greedy")

_DRAWS = 10
_DEADLINES_S = (0.001, 0.00125, 0.0015, 0.00175, 0.002, 0.0025, 0.005, 0.01)

# A saving counts as reproduced within this distance, since it moves with the draw.
_NEAR = 0.05

Costs = dict[str, float]
"""Bandwidths in Hz, by solver."""


def headline_pieces(assumptions: Assumptions) -> list[Piece]:
    deadlines = _deadlines(assumptions).values()
    return [_point(assumptions), _draws(assumptions), _unscaled(assumptions), *deadlines]


def headline_claims(assumptions: Assumptions, answers: Answers) -> list[Claim]:
    if any(piece not in answers for piece in headline_pieces(assumptions)):
        return []
    return [
        headline_claim(answers[_point(assumptions)], answers[_draws(assumptions)]),
        unscaled_claim(*answers[_unscaled(assumptions)]),
        deadline_claim({seconds: answers[piece] for seconds, piece in _deadlines(assumptions).items()}),
    ]


def _setting(assumptions: Assumptions) -> Setting:
    return paper_setting(assumptions, cache_share=HEADLINE_CACHE_SHARE)


def _settings(assumptions: Assumptions) -> tuple[Setting, ...]:
    draws = (np.arange(_DRAWS) + assumptions.draw) % (PARAMETERS["draw"].most + 1)
    return tuple(_setting(dataclasses.replace(assumptions, draw=int(draw))) for draw in draws)


def _point(assumptions: Assumptions) -> Piece:
    return point(assumptions, _setting(assumptions))


def _draws(assumptions: Assumptions) -> Piece:
    return Piece(_solve_draws, (_settings(assumptions), assumptions.method_options))


def _deadlines(assumptions: Assumptions) -> dict[float, Piece]:
    return {seconds: _draws(dataclasses.replace(assumptions, deadline_s=seconds)) for seconds in _DEADLINES_S}


def _unscaled(assumptions: Assumptions) -> Piece:
    return Piece(_solve_unscaled_draws, (_settings(assumptions), int(assumptions.samples), assumptions.seed))


def _baselines(setting: Setting) -> Costs:
    return {name: solve(setting.unequal_scenario(), name).bandwidth_hz for name in _AGAINST}


def _solve_draws(settings: Sequence[Setting], options: tuple[tuple[str, Any], ...]) -> list[Costs]:
    return [
        _baselines(setting)
        | {METHOD: solve(setting.unequal_scenario(), METHOD, **dict(options)).bandwidth_hz}
        for setting in settings
    ]


def _solve_unscaled_draws(settings: Sequence[Setting], samples: int, seed: int) -> tuple[list[Costs], float]:
    """Each draw's costs, and the largest weight that any left on route 3."""
    runs = [solve_unscaled(setting, samples, seed) for setting in settings]
    draws = [_baselines(s) | {METHOD: run.bandwidth_hz} for s, run in zip(settings, runs, strict=True)]
    return draws, max(run.largest_download for run in runs)


def _savings(costs: Costs, solver: str = METHOD) -> Floats:
    return 1 - costs[solver] / np.array([costs[name] for name in _AGAINST])


def _distance(costs: Costs) -> float:
    return float(np.abs(_savings(costs) - PUBLISHED).max())


def _verdict(assumed: Sequence[Costs], tried: Sequence[Costs]) -> Verdict:
    """Needing another draw than the assumed one counts as a correction."""
    return verdict(min(map(_distance, assumed)) <= _NEAR, min(map(_distance, tried)) <= _NEAR)


def _text(shares: Floats) -> str:
    return " / ".join(f"{100 * share:z.1f}" for share in shares).replace("-", "−") + " %"


def _range_text(rows: Sequence[Floats]) -> str:
    return f"from {_text(np.min(rows, axis=0))} to {_text(np.max(rows, axis=0))}"


def headline_claim(costs: Costs, draws: list[Costs]) -> Claim:
    return Claim(
        "Headline",
        f"In Figure 2, at C/ΣI = 17.5 %, the method saves {_text(PUBLISHED)} against edge-only, greedy-cache "
        "and greedy.",
        f"cccp-admm saves {_text(_savings(costs))}; over {len(draws)} draws of sizes, "
        f"{_range_text([_savings(draw) for draw in draws])}. On the assumed draw no plan saves more than "
        f"{_text(_savings(costs, BOUND))}, and the best found saves "
        f"{format_percent(1 - costs[BEST] / costs['greedy-full'])} against greedy-full. "
        f"We count a figure as reproduced within {100 * _NEAR:.0f} points.",
        _verdict([costs], draws),
    )


def unscaled_claim(draws: list[Costs], largest_download: float) -> Claim:
    savings = [_savings(draw) for draw in draws]
    most_near = max(int((np.abs(saving - PUBLISHED) <= _NEAR).sum()) for saving in savings)
    implied = (1 - PUBLISHED[0]) / (1 - PUBLISHED[1:])
    ours = [np.array([draw[name] / draw["mec"] for name in _AGAINST[1:]]) for draw in draws]
    return Claim(
        "Guess 1 (ours)",
        "The headline comes from (24) in SI units, which keeps the method off route 3.",
        f"Unscaled, with ρ = 10⁴, the largest weight on route 3 ends at {largest_download:.3f}. Over "
        f"{len(draws)} draws the savings run {_range_text(savings)}; the nearest draw reproduces "
        f"{most_near} of the 3. "
        f"The published figures put greedy-cache and greedy at {_text(implied)} of edge-only; ours run "
        f"{_range_text(ours)}, whatever the method does.",
        _verdict(draws[:1], draws),
    )


def deadline_claim(draws_by_deadline_s: Mapping[float, list[Costs]]) -> Claim:
    tried = [(seconds, draw) for seconds, draws in draws_by_deadline_s.items() for draw in draws]
    nearest_s, nearest = min(tried, key=lambda pair: _distance(pair[1]))
    first, last, found = (
        format_quantity(seconds, Unit.SECONDS)
        for seconds in (min(draws_by_deadline_s), max(draws_by_deadline_s), nearest_s)
    )
    return Claim(
        "Guess 2 (ours)",
        "The headline comes from a deadline shorter than 20 ms.",
        f"Of {len(draws_by_deadline_s)} deadlines from {first} to {last}, each on "
        f"{len(draws_by_deadline_s[nearest_s])} draws, {found} comes nearest: cccp-admm saves "
        f"{_text(_savings(nearest))}, up to {100 * _distance(nearest):.1f} points from the published "
        "figures.",
        _verdict([draws[0] for draws in draws_by_deadline_s.values()], [nearest]),
    )

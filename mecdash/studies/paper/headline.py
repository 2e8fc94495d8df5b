"""The paper's headline savings at C/ΣI = 17.5 %, and two guesses at why ours differ."""

import dataclasses

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.model.setting import Setting
from mecdash.model.units import Unit, format_percent, format_quantity
from mecdash.studies.paper.assumptions import Assumptions
from mecdash.studies.paper.claim import Claim, verdict
from mecdash.studies.paper.piece import Answers, Piece
from mecdash.studies.paper.solved_figures import (
    BEST,
    BOUND,
    HEADLINE_CACHE_SHARE,
    METHOD,
    paper_setting,
    point,
)
from mecdash.studies.paper.unscaled import Unscaled, solve_unscaled

PUBLISHED = np.array([0.572, 0.423, 0.25])
_AGAINST = ("mec", "greedy-cache", "greedy")

_DRAWS = range(10)
_DEADLINES_S = (0.0015, 0.002, 0.003, 0.005, 0.01)

# The paper's draw of sizes is unknown, so a saving counts as reproduced within this distance.
_NEAR = 0.05

_Costs = dict[str, float]


def headline_pieces(assumptions: Assumptions) -> list[Piece]:
    return [_point(assumptions), *_draws(assumptions), _unscaled(assumptions), *_deadlines(assumptions)]


def headline_claims(assumptions: Assumptions, answers: Answers) -> list[Claim]:
    if any(piece not in answers for piece in headline_pieces(assumptions)):
        return []
    costs = answers[_point(assumptions)]
    return [
        headline_claim(costs, [answers[piece] for piece in _draws(assumptions)]),
        _unscaled_claim(costs, answers[_unscaled(assumptions)]),
        _deadline_claim([answers[piece] for piece in _deadlines(assumptions)]),
    ]


def _setting(assumptions: Assumptions) -> Setting:
    return paper_setting(assumptions, cache_share=HEADLINE_CACHE_SHARE)


def _point(assumptions: Assumptions) -> Piece:
    return point(assumptions, _setting(assumptions))


def _draws(assumptions: Assumptions) -> list[Piece]:
    return [_point(dataclasses.replace(assumptions, draw=draw)) for draw in _DRAWS]


def _deadlines(assumptions: Assumptions) -> list[Piece]:
    return [_point(dataclasses.replace(assumptions, deadline_s=seconds)) for seconds in _DEADLINES_S]


def _unscaled(assumptions: Assumptions) -> Piece:
    return Piece(solve_unscaled, (_setting(assumptions), int(assumptions.samples), assumptions.seed))


def _savings(bandwidth_hz: float, costs: _Costs) -> Floats:
    return 1 - bandwidth_hz / np.array([costs[name] for name in _AGAINST])


def _distance(savings: Floats) -> float:
    return float(np.abs(savings - PUBLISHED).max())


def _near_count(savings: Floats) -> int:
    return int((np.abs(savings - PUBLISHED) <= _NEAR).sum())


def _text(savings: Floats) -> str:
    return " / ".join(f"{100 * saving:.1f}" for saving in savings).replace("-", "−") + " %"


def headline_claim(costs: _Costs, draws: list[_Costs]) -> Claim:
    savings = _savings(costs[METHOD], costs)
    spread = np.array([_savings(draw[METHOD], draw) for draw in draws])
    return Claim(
        "Headline",
        f"In Figure 2, at C/ΣI = 17.5 %, the method saves {_text(PUBLISHED)} against edge-only, greedy-cache and "
        "greedy.",
        f"cccp-admm saves {_text(savings)}; over {len(draws)} draws of sizes, from {_text(spread.min(axis=0))} "
        f"to {_text(spread.max(axis=0))}. No policy saves more than {_text(_savings(costs[BOUND], costs))}. "
        f"The best found saves {format_percent(1 - costs[BEST] / costs['greedy-full'])} against greedy-full. "
        f"We count a figure as reproduced within {100 * _NEAR:.0f} points.",
        verdict(_distance(savings) <= _NEAR, min(map(_distance, spread)) <= _NEAR),
    )


def _unscaled_claim(costs: _Costs, unscaled: Unscaled) -> Claim:
    savings = _savings(unscaled.bandwidth_hz, costs)
    implied = (1 - PUBLISHED[0]) / (1 - PUBLISHED[1:])
    ours = np.array([costs[name] for name in _AGAINST[1:]]) / costs["mec"]
    return Claim(
        "Guess 1 (ours)",
        "The headline comes from (24) in SI units, which keeps the method off route 3.",
        f"Unscaled, with ρ = 10⁴, the largest route-3 weight after {unscaled.steps} steps from edge-only is "
        f"{unscaled.largest_download:.1g}, and the savings are {_text(savings)}: we reproduce {_near_count(savings)} of "
        f"the 3. The published figures put greedy-cache and greedy at {_text(implied)} of "
        f"edge-only; here they are at {_text(ours)}, whatever the method does.",
        verdict(_distance(savings) <= _NEAR),
    )


def _deadline_claim(points: list[_Costs]) -> Claim:
    savings = [_savings(costs[METHOD], costs) for costs in points]
    nearest = int(np.argmin([_distance(saving) for saving in savings]))
    first, last, found = (format_quantity(_DEADLINES_S[i], Unit.SECONDS) for i in (0, -1, nearest))
    return Claim(
        "Guess 2 (ours)",
        "The headline comes from a deadline shorter than 20 ms.",
        f"Of {len(points)} deadlines from {first} to {last}, {found} comes nearest: cccp-admm saves "
        f"{_text(savings[nearest])}, up to {100 * _distance(savings[nearest]):.1f} points from the published "
        "figures.",
        verdict(_distance(savings[nearest]) <= _NEAR),
    )

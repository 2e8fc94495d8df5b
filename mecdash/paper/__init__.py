"""The paper's Figures 2–7 and its claims, computed.

The slow work comes in pieces, which the caller runs wherever it likes. Figures and claims are then built from
the answers that it has so far.
"""

from mecdash.paper.assumptions import ASSUMPTIONS, Assumptions
from mecdash.paper.claim import Claim
from mecdash.paper.closed_figures import closed_figures
from mecdash.paper.figure import PaperFigure
from mecdash.paper.headline import headline_claims, headline_pieces
from mecdash.paper.piece import Answers, Piece
from mecdash.paper.results import check_results
from mecdash.paper.solved_figures import figure_pieces, solved_figures
from mecdash.paper.trends import check_trends

__all__ = [
    "ASSUMPTIONS",
    "Answers",
    "Assumptions",
    "Claim",
    "PaperFigure",
    "Piece",
    "claims",
    "figures",
    "pieces",
]

_CHECKS = (Piece(check_results), Piece(check_trends))


def pieces(assumptions: Assumptions) -> list[Piece]:
    return list(dict.fromkeys([*figure_pieces(assumptions), *_CHECKS, *headline_pieces(assumptions)]))


def figures(assumptions: Assumptions, answers: Answers) -> list[PaperFigure]:
    return solved_figures(assumptions, answers) + closed_figures(assumptions)


def claims(assumptions: Assumptions, answers: Answers) -> list[Claim]:
    checked = [claim for check in _CHECKS for claim in answers.get(check, [])]
    return checked + headline_claims(assumptions, answers)

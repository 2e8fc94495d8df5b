"""Computing the paper's pieces in a worker, and keeping the answers for every visitor."""

from collections.abc import Callable, Sequence

from mecdash.jobs.job import Job
from mecdash.jobs.tracker import SharedAnswers
from mecdash.paper import Answers, Piece

_KEPT = SharedAnswers(4_000)


def compute_pieces(
    pieces: Sequence[Piece], *, report: Callable[[Answers], None], cancelled: Callable[[], bool]
) -> Answers:
    """The worker's job. Its progress is the answers so far."""
    answers = {}
    for piece in pieces:
        if cancelled():
            break
        answers[piece] = piece.compute()
        report(dict(answers))
    return answers


def remember(job: Job) -> None:
    """Called as answers come, so that they are kept also if the visitor has left."""
    for piece, answer in (job.so_far or {}).items():
        _KEPT.put(piece, answer)


def recall(pieces: Sequence[Piece]) -> Answers:
    return {piece: answer for piece in pieces if (answer := _KEPT.get(piece)) is not None}

"""Computing the paper's pieces in a worker, and keeping the answers for every visitor."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence

from mecdash.jobs.job import Job
from mecdash.paper import Answers, Piece

_MOST_KEPT = 4_000

_kept: OrderedDict[Piece, object] = OrderedDict()
_lock = threading.Lock()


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


def answers_of(job: Job) -> Answers:
    return job.value or job.progress or {}


def remember(job: Job) -> None:
    """Called as answers come, so that they are kept also if the visitor has left."""
    with _lock:
        _kept.update(answers_of(job))
        while len(_kept) > _MOST_KEPT:
            _kept.popitem(last=False)


def recall(pieces: Sequence[Piece]) -> Answers:
    with _lock:
        known = {piece: _kept[piece] for piece in pieces if piece in _kept}
        for piece in known:
            _kept.move_to_end(piece)
    return known

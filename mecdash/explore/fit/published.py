"""The page in a published file, which has the settled answers of its venues built in."""

import functools

from mecdash.explore.fit.answers import fit_answer
from mecdash.explore.fit.key import FitKey
from mecdash.explore.protocol.messages import FitAnswer, Reply
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.view.controls import add_controls
from mecdash.explore.view.presets import PRESETS
from mecdash.explore.view.state import View

_VIEWS = [View.of(PRESETS[name]) for name in ("tour", "game", "stadium")]
VENUE_JOBS = tuple(functools.partial(fit_answer, view, None, False, True) for view in _VIEWS)


def venues_reply(*answers: FitAnswer) -> Reply:
    """From the values of `VENUE_JOBS`."""
    add_controls(parts := Parts(), None)
    for view, answer in zip(_VIEWS, answers, strict=True):
        FitKey.of(view, {}, None).add_answer(parts, answer)
    return {"query": _VIEWS[0].query(), "parts": parts.new, "notices": []}

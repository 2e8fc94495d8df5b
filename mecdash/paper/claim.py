"""A row of the claims table."""

import dataclasses
from typing import Literal

Verdict = Literal["holds", "holds with a correction", "not reproduced"]


@dataclasses.dataclass(frozen=True)
class Claim:
    claim: str
    statement: str
    """What the paper says, in our words."""
    computed: str
    verdict: Verdict


def verdict(as_stated: object, as_corrected: object = False) -> Verdict:
    """The verdict, given whether the check passed as the paper states it and with our correction."""
    return "holds" if as_stated else "holds with a correction" if as_corrected else "not reproduced"

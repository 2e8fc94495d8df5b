"""What a caller asks of `solve`, in a form that can travel to another process."""

import dataclasses
import math
from collections.abc import Sequence
from numbers import Integral, Real
from typing import Any

from mecdash.model.arrays import Routes
from mecdash.model.errors import InputError, quoted, refuse_unknown
from mecdash.model.scenario import Scenario
from mecdash.solvers.method import MisfitError, Option

_ARGUMENTS = ("solver", "time_limit", "seed", "start", "on_progress", "cancelled")


@dataclasses.dataclass(frozen=True)
class SolveCall:
    scenario: Scenario
    solver: str
    time_limit_s: float | None
    seed: int
    start: Routes | None
    options: dict[str, Any]

    def __post_init__(self) -> None:
        limit, seed = self.time_limit_s, self.seed
        if limit is not None and not (isinstance(limit, Real) and 0 < limit <= math.inf):
            raise InputError(f"the time limit must be more than zero seconds, not {quoted(limit)}")
        if not (isinstance(seed, Integral) and 0 <= seed < 2**63):
            raise InputError(f"the seed must be a whole number from 0 to 2^63 − 1, not {quoted(seed)}")

    @property
    def settings(self) -> dict[str, Any]:
        """A Run's keywords."""
        return {"time_limit_s": self.time_limit_s, "seed": int(self.seed), "start": self.start}

    def checked_options(self, takes: Sequence[Option], misfit: str | None) -> dict[str, Any]:
        """The method's keywords with their defaults, if it fits the scenario and takes them."""
        if misfit:
            raise MisfitError(self.solver, misfit)
        known = [*(option.name for option in takes), *_ARGUMENTS]
        refuse_unknown(self.options, known, f"solver {self.solver} has no option")
        values = {option.name: option.checked(self.options.get(option.name)) for option in takes}
        return {name: value for name, value in values.items() if value is not None}

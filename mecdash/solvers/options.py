"""The numeric options of the paper's methods. None has a unit, so the defaults suit any scenario."""

import dataclasses
from numbers import Real

from mecdash.model.errors import InputError, quoted


@dataclasses.dataclass(frozen=True)
class Option:
    name: str
    symbol: str
    meaning: str
    default: float
    min: float
    max: float
    whole: bool = False

    def checked(self, value: object) -> float:
        """`value`, or the default for None. Raises InputError if it is out of range."""
        if value is None:
            return self.default
        if isinstance(value, Real) and not isinstance(value, bool):
            in_range = not (value < self.min) and value <= self.max
            if in_range and not (self.whole and float(value) % 1):
                return float(value)
        kind = "a whole number" if self.whole else "a number"
        raise InputError(
            f"{self.name} must be {kind} from {self.min:,.10g} to {self.max:,.10g}, not {quoted(value)}"
        )


OPTIONS = {
    option.name: option
    for option in (
        Option("samples", "N", "Sampled slots that stand in for the expectation", 1_000, 1, 100_000, True),
        Option("rho", "ρ", "First penalty on a split route, relative to its request's cost", 0.01, 0, 1e6),
        Option("rho_growth", "×ρ", "Factor on ρ each time CCCP settles; 1 keeps ρ fixed", 1.5, 1, 100),
        Option("gamma", "γ", "ADMM's penalty on disagreement, relative to a request's cost", 1, 1e-3, 1e3),
        Option("delta", "δ", "CCCP has settled when a step gains less than this share", 1e-3, 1e-9, 1),
    )
}

"""What the search for the least cache, energy or CPU speed found, and what it proved."""

import dataclasses
import math
from typing import Any

from mecdash.checks.margins import RESOURCES
from mecdash.model.arrays import Routes
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import format_hz

TOLERANCE = 0.002
"""The relative width at which a search stops."""


@dataclasses.dataclass(frozen=True, eq=False)
class Sizing:
    resource: str
    target_hz: float
    factor: bool
    """Whether values multiply each device's own, instead of replacing it."""
    value: float | None
    """The least value found to meet the target; None if none was."""
    too_small: float | None
    """Every value up to this is proved to miss the target. Infinite if all are, None if none is."""
    bandwidth_hz: float
    """At `value`, or else the lowest that was found."""
    routes: Routes
    closest: float | None
    """Without a `value`, where `bandwidth_hz` and `routes` were found."""
    any_value: bool
    """The target is met without this resource."""
    solves: int
    digits: int = 4
    """The significant digits of `value` to show, so that the plan is feasible at the rounded value."""

    @property
    def proved(self) -> bool:
        """Whether `value` is proved least to within twice `TOLERANCE`, or the target proved out of reach."""
        if self.value is None:
            return self.too_small == math.inf
        return self.any_value or (self.too_small or 0) >= self.value * (1 - 2 * TOLERANCE)

    def to_json(self) -> dict[str, Any]:
        plain = {key: value for key, value in vars(self).items() if key not in ("routes", "digits")}
        found = {"reachable": self.value is not None, "proved": self.proved, "verdict": self.verdict()}
        return found | plain | {"routes": self.routes.tolist()}

    def verdict(self) -> str:
        noun = RESOURCES[self.resource]
        target, reached = format_hz(self.target_hz, 4), format_hz(self.bandwidth_hz, 4)
        if self.value is None:
            claim = (
                f"No {noun} meets {target}; that is proved"
                if self.proved
                else f"No {noun} was found that meets {target}, but that is not proved"
            )
            # More cache or energy never hurts, but a CPU has a best speed, which is worth knowing.
            where = ""
            if self.resource == "cpu" and self.closest is not None:
                where = f", at {PARAMETERS['cpu'].format(self.closest, 4, factor=self.factor)}"
            return f"{claim}. The lowest bandwidth found is {reached}{where}."
        if self.any_value:
            return f"Any {noun} will do: even without it, {reached} is enough, which meets {target}."
        amount = self._text(self.value, math.ceil, self.digits) + ("" if self.factor else " of")
        found = (
            f"To meet {target} on average, give every device {amount} {noun}; the plan then needs {reached}."
        )
        if self.proved:
            return f"{found} That is the least, proved to within {200 * TOLERANCE:g} %."
        if not self.too_small:
            return f"{found} Less may do: the search found nothing smaller, but proved nothing."
        return (
            f"{found} {self._text(self.too_small, math.floor, 4)} or less is proved too little; "
            "in between, nothing was found."
        )

    def range_so_far(self) -> str:
        """The values already proved too small and enough, as a progress line."""
        known = []
        if self.too_small and self.too_small < math.inf:
            known.append(f"{self._text(self.too_small, math.floor, 4)} is proved too little")
        if self.value:
            known.append(f"{self._text(self.value, math.ceil, self.digits)} is enough")
        return ", and ".join(known)

    def _text(self, value: float, rounding: Any, digits: int) -> str:
        return PARAMETERS[self.resource].format(rounded(value, rounding, digits), digits, factor=self.factor)


def rounded(value: float, rounding: Any, digits: int) -> float:
    """Round to significant digits: `math.ceil` keeps "enough" true, and `math.floor` "too little"."""
    step = 10 ** (math.floor(math.log10(value)) + 1 - digits)
    return rounding(round(value / step, 6)) * step

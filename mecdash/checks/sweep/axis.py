"""A parameter that a sweep varies, and its values."""

import dataclasses
from collections.abc import Iterable

import numpy as np

from mecdash.model.cell import NUMBERS
from mecdash.model.errors import InputError, quoted
from mecdash.model.parameter import Parameter
from mecdash.model.setting import PARAMETERS, VARIABLES
from mecdash.model.units import Unit, parse_quantity

MAX_SOLVES = 100_000

AXES = PARAMETERS | {"carrier": Parameter("carrier", "", "Carrier", unit=Unit.HERTZ)} | NUMBERS
USUAL_ENDS = {name: ("0.5x", "1x" if name == "tasks" else "2x") for name in VARIABLES} | {
    "zipf": ("0", "1.5"),
    "repeat": ("0", "0.9"),
    "lifetime": ("10", "100"),
    "carrier": ("20 MHz", "200 MHz"),
    "layers": ("1", "4"),
    "fading": ("0", "6"),
    "coverage": ("0", "12"),
}
"""What the page offers, and from where to where."""

Value = float | str
"""Text is a name, such as `5g-100`, or a lifetime as a time."""


@dataclasses.dataclass(frozen=True)
class Axis:
    name: str
    values: tuple[Value, ...]
    factor: bool = False

    @property
    def column(self) -> str:
        return f"{self.name}_factor" if self.factor else self.name

    @property
    def ends(self) -> tuple[Value, ...]:
        """If these values are allowed, all are."""
        numbers = [value for value in self.values if not isinstance(value, str)]
        return (min(numbers), max(numbers)) if len(numbers) == len(self.values) else self.values

    @classmethod
    def parse(cls, text: str) -> "Axis":
        """Read `NAME=FROM:TO:COUNT[:log]` or `NAME=A,B,C`. Values such as `0.5x` are factors."""
        name, _, rest = text.partition("=")
        parts = [part.strip() for part in rest.split(":")]
        if not rest.strip() or len(parts) == 2 or parts[3:] not in ([], ["log"]):
            raise InputError(
                f"{quoted(text)} must look like cache=1Mbit:8Mbit:5, zipf=0.5,1,2, "
                "or cpu=0.5x:4x:7:log for factors"
            )
        if len(parts) == 1:
            return cls.listing(name, rest.split(","))
        axis = cls.listing(name, parts[:2])
        name, ends, log = axis.name, (axis.values[0], axis.values[-1]), bool(parts[3:])
        if isinstance(ends[0], str) or isinstance(ends[1], str):
            raise InputError(
                f"{name}: a range needs numbers; list other values, as in {name}={ends[0]},{ends[1]}"
            )
        count = parse_quantity(parts[2], Unit.NONE)
        if count != int(count) or count < 1:
            raise InputError(f"{name}: the count must be a whole number of 1 or more, not {quoted(parts[2])}")
        check_solves(int(count))
        if log and 0 in ends:
            raise InputError(f"{name}: both ends must be more than zero with :log")
        spaced = (np.geomspace if log else np.linspace)(ends[0], ends[1], int(count))
        values = (round(x) if AXES[name].whole and not axis.factor else float(f"{x:.14g}") for x in spaced)
        return cls(name, tuple(dict.fromkeys(values)), axis.factor)

    @classmethod
    def listing(cls, name: str, given: Iterable[object]) -> "Axis":
        """An axis from numbers in SI units, or from texts as an address has them."""
        name = str(name).strip().lower().replace("_", "-")
        if name not in AXES:
            raise InputError(f"{quoted(name)} cannot be varied; choose from {', '.join(AXES)}")
        if not (read := [_read(AXES[name], str(each).strip()) for each in given]):
            raise InputError(f"{name} needs at least one value")
        values, factors = zip(*read, strict=True)
        if len(set(factors)) > 1:
            raise InputError(f"{name}: write both ends as factors, such as 0.5x, or both as values")
        if factors[0] and name not in VARIABLES:
            raise InputError(f"{name} takes values, not factors")
        if factors[0] and min(values) < 0:
            raise InputError(f"{name}: a factor must be zero or more")
        return cls(name, tuple(dict.fromkeys(values)), factors[0])


def _read(parameter: Parameter, text: str) -> tuple[Value, bool]:
    if parameter.names:
        return parameter.format(parameter.parse(text)), False
    try:
        return parameter.parse_change(text, in_sweep=True)
    except InputError:
        if parameter.name not in ("carrier", "lifetime"):
            raise
        return text, False  # The cell checks it.


def check_solves(count: int) -> None:
    if count > MAX_SOLVES:
        raise InputError(f"the sweep is past the limit of {MAX_SOLVES:,} solves")

"""What a parameter declares: how it is written, its range, and how it changes a scenario."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.model.errors import InputError, quoted
from mecdash.model.limits import range_fault
from mecdash.model.scenario import Scenario
from mecdash.model.units import Unit, format_quantity, parse_quantity

_TIMES = ("x", "X", "×")


@dataclasses.dataclass(frozen=True)
class Scaling:
    """Where a parameter lives in a scenario."""

    values: Callable[[Scenario], Any]
    """One for each device or task, or one for all."""
    changes: Callable[[Scenario, Any, bool], dict[str, Any]]
    """(scenario, number, whether it multiplies the present values) → the fields to replace."""
    mean: Callable[[Scenario], float] | None = None
    """What a slider shows, if not the plain mean."""


def column(name: str, mean: Callable[[Scenario], float] | None = None) -> Scaling:
    return Scaling(
        lambda scenario: getattr(scenario, name),
        lambda scenario, value, factor: {name: value * getattr(scenario, name) if factor else value},
        mean,
    )


@dataclasses.dataclass(frozen=True)
class Parameter:
    """One number of a setting. `name` is its flag, its URL parameter and its name in sweeps and lessons."""

    name: str
    symbol: str
    label: str
    meaning: str = ""
    unit: Unit = Unit.NONE
    plain_unit: str = ""
    zero_allowed: bool = False
    whole: bool = False
    most: float = math.inf
    default: float | None = None
    """In a Setting. Without one, it must be given."""
    assumed: float | None = None
    """What an import takes where neither a table nor the user gives a value: a VR headset on 5G."""
    scaling: Scaling | None = None
    """None if it only shapes the drawn scenario of unequal devices."""
    slider: Callable[[Any], tuple[float, float]] | None = None
    """The range of its slider at a Setting, if it has one."""
    linear: bool = False
    """Whether its slider has equal steps instead of equal ratios."""
    traffic_only: bool = False
    """Whether it only shapes drawn traffic, so that no scenario, plan or expected bandwidth depends on it."""
    names: tuple[str, ...] = ()
    """If it is a choice: how its values 0, 1, … are written."""
    field: str = ""
    """Its name in Python."""

    def checked(self, value: float) -> float:
        if self.names:
            if value not in (*self.names, *range(len(self.names))):
                raise InputError(f"{self.name}: {quoted(value)} is not one of {', '.join(self.names)}")
            return self.names.index(value) if isinstance(value, str) else int(value)
        fault = range_fault(value, zero_allowed=self.zero_allowed)
        if not fault and self.whole and value != int(value):
            fault = f"must be a whole number, not {value:g}"
        if not fault and value > self.most:
            fault = f"of {value:,.10g} is past the limit of {self.most:,}"
        if fault:
            raise InputError(f"{self.name} {fault}")
        return int(value) if self.whole else float(value)

    def parse(self, text: str) -> float:
        text = text.strip()
        if text in self.names or (self.names and not text.isdecimal()):
            return self.checked(cast(float, text))
        is_times = self.plain_unit == "×" and text.endswith(_TIMES)
        number = text[:-1] if is_times else text.removesuffix(self.plain_unit)
        return self.checked(self._number(number, self.unit))

    def parse_change(self, text: str, *, in_sweep: bool = False) -> tuple[float, bool]:
        """(number, whether it is a factor such as `2x`). For α, `2x` is a plain value except in a sweep."""
        text = text.strip()
        if text.endswith(_TIMES) and (in_sweep or self.plain_unit != "×"):
            return self._number(text[:-1], Unit.NONE), True
        return self.parse(text), False

    def _number(self, text: str, unit: Unit) -> float:
        try:
            return parse_quantity(text, unit)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def format(self, value: float, digits: int = 3, *, factor: bool = False) -> str:
        if self.names:
            return self.names[int(value)]
        if factor:
            return f"{value:.{digits}g} × its own"
        number = str(int(value)) if self.whole else format_quantity(value, self.unit, digits)
        return f"{number} {self.plain_unit}".strip().replace(" ×", "×")

    def exact_text(self, value: float) -> str:
        """The shortest text that `parse` turns back into `value`."""
        if self.names:
            return self.format(value)
        return format_quantity(value, self.unit, 17).replace(" ", "").replace("μ", "u")

    def values(self, scenario: Scenario) -> Floats:
        assert self.scaling
        return np.atleast_1d(self.scaling.values(scenario))

    def mean(self, scenario: Scenario) -> float:
        """The value that a slider shows for `scenario`, rounded to six digits so that it can be typed."""
        own = self.scaling and self.scaling.mean
        return float(f"{own(scenario) if own else self.values(scenario).mean():.6g}")

    def range_text(self, scenario: Scenario) -> str:
        """The parameter's value in the scenario, or its least and greatest, such as "1–3 Mbit"."""
        values = self.values(scenario)
        low, high = self.format(values.min()), self.format(values.max())
        number, _, unit = low.partition(" ")
        return low if low == high else f"{number if unit == high.partition(' ')[2] else low}–{high}"

    def varied(self, scenario: Scenario, value: float, *, factor: bool = False) -> Scenario:
        """`scenario` with this value everywhere, or with its own values times this factor."""
        assert self.scaling
        return scenario.replace(**self.scaling.changes(scenario, value, factor))


def declared(*args: Any, **keywords: Any) -> Any:
    """A dataclass field that is a Parameter. `parameters_of` collects them."""
    parameter = Parameter(*args, **keywords)
    default: Any = dataclasses.MISSING if parameter.default is None else parameter.default
    return dataclasses.field(default=default, metadata={"parameter": parameter})


def parameters_of(holder: Any) -> dict[str, Parameter]:
    found = ((each.name, each.metadata["parameter"]) for each in dataclasses.fields(holder))
    return {parameter.name: dataclasses.replace(parameter, field=field) for field, parameter in found}

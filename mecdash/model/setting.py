"""A setting: the few numbers, on sliders or flags, from which a whole scenario follows."""

import dataclasses
from typing import Any

import numpy as np

from mecdash.model.errors import InputError
from mecdash.model.limits import MAX_DEVICES, MAX_TASKS, check_size, range_fault
from mecdash.model.scenario import Scenario
from mecdash.model.units import Unit, format_quantity, parse_quantity


@dataclasses.dataclass(frozen=True)
class Parameter:
    """One number of a setting. `name` is its command-line flag and its URL parameter."""

    name: str
    field: str
    symbol: str
    label: str
    unit: Unit = Unit.NONE
    plain_unit: str = ""
    zero_allowed: bool = False
    whole: bool = False
    most: float = np.inf

    def checked(self, value: float) -> float:
        fault = range_fault(value, zero_allowed=self.zero_allowed)
        if not fault and self.whole and value != int(value):
            fault = f"must be a whole number, not {value:g}"
        if not fault and value > self.most:
            fault = f"of {value:,.10g} is past the limit of {self.most:,}"
        if fault:
            raise InputError(f"{self.name} {fault}")
        return int(value) if self.whole else float(value)

    def parse(self, text: str) -> float:
        try:
            value = parse_quantity(text.strip().removesuffix(self.plain_unit), self.unit)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None
        return self.checked(value)

    def format(self, value: float, digits: int = 3) -> str:
        number = str(int(value)) if self.whole else format_quantity(value, self.unit, digits)
        return f"{number} {self.plain_unit}".strip().replace(" ×", "×")

    def exact_text(self, value: float) -> str:
        """The shortest text that `parse` turns back into `value`."""
        return format_quantity(value, self.unit, 17).replace(" ", "").replace("μ", "u")


PARAMETERS = {
    parameter.name: parameter
    for parameter in (
        Parameter("cache", "cache_bits", "C", "Cache", Unit.BITS, zero_allowed=True),
        Parameter("cpu", "cpu_hz", "f₁", "CPU speed", Unit.HERTZ),
        Parameter("energy", "energy_j", "Ē", "Energy per slot", Unit.JOULES, zero_allowed=True),
        Parameter("alpha", "alpha", "α", "Output ÷ input", plain_unit="×"),
        Parameter("devices", "devices", "K", "Devices", whole=True, most=MAX_DEVICES),
        Parameter("tasks", "tasks", "F", "Tasks", whole=True, most=MAX_TASKS),
        Parameter("input", "input_bits", "I", "Input size", Unit.BITS),
        Parameter(
            "cycles-per-bit", "cycles_per_bit", "w", "Work", plain_unit="cycles/bit", zero_allowed=True
        ),
        Parameter("deadline", "deadline_s", "τ", "Deadline", Unit.SECONDS),
        Parameter("mu", "mu", "μ", "Chip constant", zero_allowed=True),
        Parameter("efficiency", "efficiency", "η", "Channel", plain_unit="bit/s/Hz"),
        Parameter("zipf", "zipf", "s", "Popularity skew", zero_allowed=True, most=10),
        Parameter("spread", "size_spread", "δI", "Size spread", zero_allowed=True, most=0.99),
        Parameter("draw", "draw", "#", "Size draw", zero_allowed=True, whole=True, most=1_000_000),
    )
}


@dataclasses.dataclass(frozen=True)
class Setting:
    """Values in SI units. The last three matter only to `unequal_scenario`."""

    cache_bits: float
    cpu_hz: float
    energy_j: float
    alpha: float
    devices: int
    tasks: int
    input_bits: float = 15e6
    cycles_per_bit: float = 10.0
    deadline_s: float = 0.02
    mu: float = 1e-27
    efficiency: float = 2.0
    zipf: float = 1.0
    size_spread: float = 0.2
    draw: int = 0

    def __post_init__(self) -> None:
        for parameter in PARAMETERS.values():
            self.__dict__[parameter.field] = parameter.checked(getattr(self, parameter.field))

    def value(self, name: str) -> float:
        """The value of the parameter called `name`."""
        return getattr(self, PARAMETERS[name].field)

    def with_values(self, values: dict[str, float]) -> "Setting":
        """A copy with the named parameters changed."""
        changes: dict[str, Any] = {PARAMETERS[name].field: value for name, value in values.items()}
        return dataclasses.replace(self, **changes)

    def symmetric_scenario(self) -> Scenario:
        """Identical devices and identical, equally popular tasks."""
        return self._scenario(np.ones(self.tasks), np.ones(self.tasks), np.ones(self.devices))

    def unequal_scenario(self) -> Scenario:
        """The setting of the paper's Figures 2–4, around the same means as the symmetric one.

        Popularity follows Zipf's law, sizes are uniform within ±`size_spread`, and c grows in proportion to
        the device's number. I = 12.5 Mbit and an efficiency of 20/(K + 1) give the paper's 10–15 Mbit and
        c = 0.1·k. More tasks extend the same draw of sizes.
        """
        return self._scenario(
            weights=np.arange(1.0, self.tasks + 1) ** -self.zipf,
            sizes=1 + self.size_spread * np.random.default_rng(self.draw).uniform(-1, 1, self.tasks),
            channel_costs=2 * np.arange(1, self.devices + 1) / (self.devices + 1),
        )

    def _scenario(self, weights: np.ndarray, sizes: np.ndarray, channel_costs: np.ndarray) -> Scenario:
        check_size(self.devices, self.tasks)
        return Scenario(
            deadline_s=self.deadline_s,
            mu=self.mu,
            input_bits=self.input_bits * sizes,
            output_bits=self.input_bits * sizes * self.alpha,
            cycles_per_bit=self.cycles_per_bit,
            cache_bits=self.cache_bits,
            energy_j=self.energy_j,
            cpu_hz=self.cpu_hz,
            spectral_efficiency=self.efficiency / channel_costs,
            popularity=np.broadcast_to(weights / weights.sum(), (self.devices, self.tasks)),
        )

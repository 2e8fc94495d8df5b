"""A real cell: its carrier, and the other conditions of a simulation that are no part of a scenario."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from mecdash.model.errors import InputError, quoted
from mecdash.model.parameter import Parameter
from mecdash.model.units import Unit, format_hz, parse_quantity


class Carrier(NamedTuple):
    label: str
    width_hz: float
    resource_blocks: int
    """From 3GPP TS 38.104, tables 5.3.2-1 and 5.3.2-2."""
    symbols_per_s: int
    overhead: float
    """From 3GPP TS 38.306, clause 4.1.2."""
    downlink_share: float

    @property
    def usable_hz(self) -> float:
        """The carrier's downlink data symbols a second, on one layer."""
        return self.resource_blocks * 12 * self.symbols_per_s * (1 - self.overhead) * self.downlink_share


_TDD = 52 / 70  # The downlink's symbols in the pattern DDDSU, with a special slot of 10:2:2.
CARRIERS = {
    "5g-20": Carrier("20 MHz 5G carrier", 20e6, 106, 14_000, 0.14, 1.0),
    "5g-40": Carrier("40 MHz 5G carrier", 40e6, 106, 28_000, 0.14, _TDD),
    "5g-100": Carrier("100 MHz 5G carrier", 100e6, 273, 28_000, 0.14, _TDD),
    "5g-400": Carrier("400 MHz mmWave 5G carrier", 400e6, 264, 112_000, 0.18, _TDD),
}

_WIDTH = Parameter("carrier", "", "Carrier", unit=Unit.HERTZ)
NUMBERS = {
    each.name: each
    for each in (
        Parameter("layers", "", "MIMO layers", "Of a unicast", whole=True, most=8, field="layers"),
        Parameter(
            "multicast",
            "",
            "Multicast",
            "0 sends every download alone",
            zero_allowed=True,
            whole=True,
            most=1,
            field="multicast",
        ),
        Parameter(
            "lifetime",
            "",
            "Lifetime",
            "Slots after which all content is renewed; 0 is never",
            zero_allowed=True,
            whole=True,
            most=10**15,
            field="lifetime",
        ),
        Parameter(
            "fading",
            "",
            "Fading",
            "The standard deviation of a device's SNR from slot to slot",
            plain_unit="dB",
            zero_allowed=True,
            most=30,
            field="fading_db",
        ),
        Parameter(
            "coverage",
            "",
            "Better coverage",
            "Added to every device's SNR",
            plain_unit="dB",
            zero_allowed=True,
            most=60,
            field="coverage_db",
        ),
        Parameter("slot", "", "Slot", "0 if unknown", Unit.SECONDS, zero_allowed=True, field="slot_s"),
    )
}
CELL_KEYS = ("carrier", *NUMBERS)
"""The names that flags, addresses and sweeps use."""


@dataclasses.dataclass(frozen=True)
class Cell:
    carrier: str | float = "5g-100"
    """A name in `CARRIERS`, or a usable width in Hz."""
    layers: int = 2
    multicast: int = 1
    lifetime: int = 0
    fading_db: float = 0.0
    coverage_db: float = 0.0
    slot_s: float = 0.0
    on_time: float = 0.99
    """A device is satisfied with this share of its requests on time, as in 3GPP TR 38.835."""
    satisfied: float = 0.9
    """A crowd fits if this share of its devices is satisfied."""

    @property
    def usable_hz(self) -> float:
        return CARRIERS[self.carrier].usable_hz if isinstance(self.carrier, str) else self.carrier

    @property
    def carrier_text(self) -> str:
        if isinstance(self.carrier, str):
            return f"one {CARRIERS[self.carrier].label}"
        return f"{format_hz(self.carrier)} of usable bandwidth"

    def with_values(self, values: Mapping[str, str | float]) -> "Cell":
        """A copy with numbers or texts for some of `CELL_KEYS`. Raises InputError for a bad one."""
        cell = self
        # A lifetime may be a time, so it comes after the slot's length.
        for key in sorted(values, key=lambda key: key == "lifetime"):
            changes: dict[str, Any] = {
                NUMBERS[key].field if key in NUMBERS else key: cell._read(key, values[key])
            }
            cell = dataclasses.replace(cell, **changes)
        return cell

    def texts(self) -> dict[str, str]:
        """What `with_values` turns back into this cell."""
        carrier = self.carrier if isinstance(self.carrier, str) else _WIDTH.exact_text(self.carrier)
        numbers = {key: each.exact_text(getattr(self, each.field)) for key, each in NUMBERS.items()}
        return {"carrier": carrier} | numbers

    def _read(self, key: str, value: str | float) -> str | float:
        text = str(int(value) if isinstance(value, bool) else value).strip()
        if key == "carrier":
            return _carrier(text)
        if key == "lifetime" and text[-1:].isalpha():
            return 0 if text == "never" else self._slots_in(text)
        return NUMBERS[key].parse(text)

    def _slots_in(self, text: str) -> float:
        try:
            seconds = parse_quantity(text, Unit.SECONDS)
        except InputError as error:
            raise InputError(f"lifetime takes a number of slots or a time, and {error}") from None
        if not self.slot_s:
            raise InputError(
                f"a lifetime of {quoted(text)} needs the length of a slot; give that, or a number of slots"
            )
        if not 0.5 < (slots := seconds / self.slot_s) < math.inf:
            raise InputError(
                f"lifetime {quoted(text)} is less than a slot of {NUMBERS['slot'].format(self.slot_s)}"
            )
        return NUMBERS["lifetime"].checked(round(slots))


def _carrier(text: str) -> str | float:
    if text.lower() in CARRIERS:
        return text.lower()
    try:
        return _WIDTH.parse(text)
    except InputError:
        raise InputError(
            f"there is no carrier {quoted(text)}; choose from {', '.join(CARRIERS)}, "
            "or give a usable width above zero, such as 80MHz"
        ) from None


NO_CARRIER = Cell(math.inf)
"""As in the paper: a slot takes whatever bandwidth it needs."""

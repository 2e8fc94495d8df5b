"""Quantities as people write them: `225Mbit`, `28 MB`, `110GHz`, `20ms`, `2mJ`."""

import math
import re
import unicodedata
from decimal import Decimal
from enum import Enum

from mecdash.model.errors import InputError, quoted


class Unit(Enum):
    """The SI unit in which a quantity is held."""

    BITS = "bit"
    HERTZ = "Hz"
    SECONDS = "s"
    JOULES = "J"
    WATTS = "W"
    NONE = ""


_LARGE = {"": 0, "k": 3, "M": 6, "G": 9, "T": 12}
_SMALL = {"p": -12, "n": -9, "μ": -6, "m": -3}
_PREFIXES = {
    Unit.BITS: _LARGE,
    Unit.HERTZ: _LARGE,
    Unit.SECONDS: {**_SMALL, "": 0},
    Unit.JOULES: {**_SMALL, "": 0, "k": 3, "M": 6},
    Unit.WATTS: {**_SMALL, "": 0, "k": 3, "M": 6},
}
EXAMPLES = {
    Unit.BITS: "225Mbit or 28MB",
    Unit.HERTZ: "2.4GHz or 100MHz",
    Unit.SECONDS: "20ms or 0.5s",
    Unit.JOULES: "2mJ or 1700J",
    Unit.WATTS: "30mW",
    Unit.NONE: "3 or 1e-27",
}
_QUANTITY = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?)\s*(.*)", re.DOTALL)
_LONGEST_TEXT = 80
MOST_IN_MHZ = 1e12


def _prefixed(unit: Unit, *names: str, times: int = 1) -> dict[str, Decimal]:
    return {p + name: Decimal(10) ** power * times for p, power in _PREFIXES[unit].items() for name in names}


_BINARY_BYTES = {f"{p}iB": Decimal(8 * 1024**n) for n, p in enumerate("KMGT", start=1)}
FACTORS: dict[Unit, dict[str, Decimal]] = {
    Unit.BITS: _prefixed(Unit.BITS, "bit", "bits", "b")
    | _prefixed(Unit.BITS, "byte", "bytes", "B", times=8)
    | {"Kb": Decimal(1000), "KB": Decimal(8000)}
    | _BINARY_BYTES,
    Unit.HERTZ: _prefixed(Unit.HERTZ, "Hz"),
    Unit.SECONDS: _prefixed(Unit.SECONDS, "s", "sec", "second", "seconds")
    | {"us": Decimal("1e-6"), "min": Decimal(60), "h": Decimal(3600), "d": Decimal(86400)},
    Unit.JOULES: _prefixed(Unit.JOULES, "J", "joule", "joules") | {"uJ": Decimal("1e-6")},
    Unit.WATTS: _prefixed(Unit.WATTS, "W"),
    Unit.NONE: {},
}


def unit_factor(name: str, unit: Unit) -> Decimal:
    """SI units in one `name`. Letter case is free unless it decides the meaning, as in Mb and MB."""
    name = unicodedata.normalize("NFKC", name).strip()
    factors = FACTORS[unit]
    if not name or name in factors:
        return factors.get(name, Decimal(1))
    alike = {factor: known for known, factor in factors.items() if known.lower() == name.lower()}
    if len(alike) > 1:
        meanings = " or ".join(alike.values())
        raise InputError(f"the unit {quoted(name)} could mean {meanings}: write one of them")
    if not alike:
        raise InputError(f"{quoted(name)} is not a unit that fits here; write it like {EXAMPLES[unit]}")
    return next(iter(alike))


def parse_quantity(text: str, unit: Unit) -> float:
    """The SI value of `text`, a number with or without a unit. Raises InputError for anything else."""
    clean = unicodedata.normalize("NFKC", text[: _LONGEST_TEXT + 1]).replace("−", "-").strip()
    match = _QUANTITY.fullmatch(clean) if len(text) <= _LONGEST_TEXT else None
    if match is None:
        raise InputError(f"{quoted(text)} is not a number; write it like {EXAMPLES[unit]}")
    if match[2].startswith(","):
        raise InputError(f"{quoted(text)} has a comma; use a decimal point and no thousands separators")
    # Decimal keeps "20ms" equal to 0.02, which matters at I·w/f = τ.
    value = float(Decimal(match[1]) * unit_factor(match[2], unit))
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is too large")
    return value + 0.0


def format_quantity(value: float, unit: Unit, digits: int = 3) -> str:
    """`value` for a reader, such as "812 MHz". With 17 digits, `parse_quantity` gives it back exactly."""
    number = Decimal(repr(float(f"{value:.{digits}g}")))
    prefix, power = "", 0
    if unit is not Unit.NONE and number:
        fitting = [item for item in _PREFIXES[unit].items() if 0 <= number.adjusted() - item[1] < 3]
        prefix, power = fitting[0] if fitting else ("", 0)
    scaled = number.scaleb(-power).normalize()
    text = f"{scaled:f}" if -5 < scaled.adjusted() < 7 else f"{scaled:e}".replace("e+", "e")
    return f"{text} {prefix}{unit.value}".strip()


def readable_unit(value: float, unit: Unit, digits: int = 3) -> tuple[str, float]:
    """The unit in which `value` is written, such as MHz, and its size in SI units."""
    name = format_quantity(value, unit, digits).rpartition(" ")[2]
    return name, float(FACTORS[unit][name])


def with_shown_unit(typed: str, shown: float, unit: Unit) -> str:
    """What a text means when it is typed into a box that showed `shown`.

    A bare number is in the unit on show, unless SI lands nearer to `shown`. Explore's `parseTyped` agrees.
    """
    try:
        number = parse_quantity(typed, Unit.NONE)
    except InputError:
        return typed
    if unit is Unit.NONE or min(number, shown) <= 0:
        return typed
    name, size = readable_unit(shown, unit, 17)
    apart = math.log(number) - math.log(shown)
    return typed.strip() + name if abs(apart + math.log(size)) < abs(apart) else typed


def format_bytes(bits: float) -> str:
    """Such as "2.5 MB"."""
    return format_quantity(bits / 8, Unit.BITS).replace("bit", "B")


def format_hz(value: float, digits: int = 3) -> str:
    """A bandwidth. It stays in MHz, as carriers do, so that GHz always means a CPU's speed."""
    rounded = float(f"{value:.{digits}g}")
    if 1e9 <= abs(rounded) < MOST_IN_MHZ:
        return f"{rounded / 1e6:,.15g} MHz"
    return format_quantity(value, Unit.HERTZ, digits)


def bandwidth_unit(value_hz: float) -> tuple[str, float]:
    """The unit in which `format_hz` writes `value_hz`, and its size in Hz."""
    return readable_unit(min(value_hz, 1e6) if value_hz < MOST_IN_MHZ else value_hz, Unit.HERTZ)


def format_percent(share: float, decimals: int = 1) -> str:
    return f"{round(100 * share, decimals) + 0.0:.{decimals}f} %"

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mecdash import InputError
from mecdash.model.units import Unit, format_hz, format_quantity, parse_quantity, with_shown_unit

seeded = settings(derandomize=True, max_examples=400, deadline=None, database=None)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("225Mbit", Unit.BITS, 225e6),
        ("28MB", Unit.BITS, 224e6),
        ("28 Mb", Unit.BITS, 28e6),
        ("2 KiB", Unit.BITS, 16384),
        ("3 MBIT", Unit.BITS, 3e6),
        ("110ghz", Unit.HERTZ, 110e9),
        ("2.4\u00a0GHz", Unit.HERTZ, 2.4e9),
        (" 20ms ", Unit.SECONDS, 0.02),
        ("5 µs", Unit.SECONDS, 5e-6),
        ("2mJ", Unit.JOULES, 0.002),
        ("2MJ", Unit.JOULES, 2e6),
        ("1.7e3", Unit.JOULES, 1700),
        ("1E−27", Unit.NONE, 1e-27),
    ],
)
def test_reads_quantities(text, unit, value):
    assert parse_quantity(text, unit) == value


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("28mb", Unit.BITS, "could mean Mb or MB"),
        ("2mj", Unit.JOULES, "could mean mJ or MJ"),
        ("1,500", Unit.JOULES, "comma"),
        ("5 GHz", Unit.BITS, "not a unit that fits"),
        ("nan", Unit.NONE, "not a number"),
        ("1e999", Unit.NONE, "too large"),
    ],
)
def test_says_what_is_wrong(text, unit, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, unit)


@seeded
@given(st.text() | st.text("0123456789.,eE+- kMGbitBHzsJ"), st.sampled_from(Unit))
def test_any_text_gives_a_number_or_a_message(text, unit):
    try:
        assert math.isfinite(parse_quantity(text, unit))
    except InputError as error:
        assert 0 < len(str(error)) < 500


@seeded
@given(st.floats(0, 1e50), st.sampled_from(Unit))
def test_full_precision_text_reads_back_exactly(value, unit):
    assert parse_quantity(format_quantity(value, unit, 17), unit) == value


def test_rounding_carries_into_the_next_prefix():
    assert format_quantity(999.7e6, Unit.HERTZ) == "1 GHz"


def test_a_bandwidth_is_never_in_the_ghz_of_a_cpu():
    assert [format_hz(hz) for hz in (812e6, 999.7e6, 18.66e9, -2e9, 2e12)] == [
        "812 MHz",
        "1,000 MHz",
        "18,700 MHz",
        "-2,000 MHz",
        "2 THz",
    ]


@pytest.mark.parametrize(
    ("typed", "shown", "unit", "meant"),
    [
        ("90", 110e9, Unit.HERTZ, "90GHz"),
        (" 2.5 ", 110e9, Unit.HERTZ, "2.5GHz"),
        ("9e10", 110e9, Unit.HERTZ, "9e10"),
        ("90 MHz", 110e9, Unit.HERTZ, "90 MHz"),
        ("10", 0.02, Unit.SECONDS, "10ms"),
        ("0.05", 0.02, Unit.SECONDS, "0.05"),
        ("1700", 1700, Unit.JOULES, "1700"),
        ("2x", 3e6, Unit.BITS, "2x"),
        ("0", 3e6, Unit.BITS, "0"),
        ("5", 0, Unit.BITS, "5"),
        ("5", 3, Unit.NONE, "5"),
    ],
)
def test_a_bare_number_takes_the_unit_on_show_unless_si_lands_nearer(typed, shown, unit, meant):
    assert with_shown_unit(typed, shown, unit) == meant

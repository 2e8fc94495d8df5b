"""A log's slot or time column as numbers. Whole nanoseconds keep 0.3 s in slot 3 when slots last 0.1 s."""

import contextlib
import dataclasses
import datetime
import re
from typing import NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mecdash.files.notes import Kind
from mecdash.files.tables.columns import Column, Field
from mecdash.files.tables.numbers import matches, with_decimal_points
from mecdash.files.tables.table import Reading, Table
from mecdash.model.arrays import Bools, Floats, Ints
from mecdash.model.errors import Advice, InputError, prefixed, quoted

_NS = 10**9
_DAY_NS = 86_400 * _NS
_MOST_NS = 9e18
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?"
_DATE_LIKE = r":|^\d+[-/.]\w+[-/.]\d{2,4}($|[T _-]\d)"
# Rarer spellings, and how to write them so that `_MOMENT` fits.
_RESPELLINGS = {
    r"^(\d+[-/.]\w+[-/.]\d{2,4})[T _-](\d\d?)[.h_-](\d\d)[.m_-](\d\d)": r"\1 \2:\3:\4",  # 2019.12.16_13.40.04
    r"^(\pL{3} +\pL{3} +\d\d?) (\d\d:\S+(?: \S+)?) (\d{4})$": r"\1 \3 \2",  # Thu Apr 17 09:30:00 CEST 2025
    r"(:\d\d\S* ?\w*[+-]\d\d:?\d\d) ?[(\[]?[\pL/_ ]+[)\]]?$": r"\1",  # 09:30:00 +0200 CEST
}
# Hours from UTC, for the names that have one meaning. CST, IST and BST have several.
_ZONE_HOURS = {
    name: hours
    for hours, names in {
        -10: "HST", -9: "AKST", -8: "PST AKDT", -7: "MST PDT", -6: "MDT", -5: "EST", -4: "EDT", -3: "BRT",
        0: "Z UT UTC GMT WET WEZ", 1: "CET MEZ MET WEST WESZ WAT", 2: "CEST MESZ MEST EET OEZ SAST CAT",
        3: "EEST OESZ MSK EAT", 5: "PKT", 7: "WIB", 8: "HKT SGT AWST", 9: "JST KST", 9.5: "ACST",
        10: "AEST", 10.5: "ACDT", 11: "AEDT", 12: "NZST", 13: "NZDT",
    }.items()
    for name in names.split()
}  # fmt: skip
_MOMENT = (
    r"(?i)^\[?(?:(?P<date>.{6,30}?)[T\s:,_]+)??(?P<hour>[01]?\d|2[0-4]):(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-6]\d(?:[.,]\d+)?))?\s*(?P<half>[AP]M)?\s*"
    r"(?P<zone>(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|[A-Z]{1,5}|[A-Z]+/[A-Z_/]+)?\]?$"
)
_MOMENT_START = (
    r"(?i)^\W*((mon|tue|wed|thu|fri|sat|sun|jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)\pL*\W+){0,2}"
    r"(\d\d?:\d\d|\d+[-/. ]+\w+[-/.,: ]+\d|\d\d?,? \d{4})"
)
_MIDNIGHT = r"[T ](0?0:00(:00(\.0+)?)?|12:00:00 AM)$"
DAY_ZERO = r"^(1899-12-3[01]|19(00|04|70)-01-01)[T ]"
_COMPACT = (
    r"^(?P<year>19[7-9]\d|20\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>0[1-9]|[12]\d|3[01])"
    r"(?:[T _-]?(?P<hour>[01]\d|2[0-3])(?:(?P<minute>[0-5]\d)"
    r"(?:(?P<second>[0-5]\d)(?:[.,](?P<fraction>\d{1,9}))?)?)?(?P<zone>Z|[+-]\d{4})?)?$"
)
_CLEAR_DATES = ("%Y %m %d", "%Y%m%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_ORDERED_DATES = {True: ("%d %m %Y", "%d %m %y"), False: ("%m %d %Y", "%m %d %y")}
_DAY_NUMBERS = (33_000, 55_000)
"""The years 1990 to 2050 as a spreadsheet's serial day numbers."""
_EPOCH_UNITS = ((1e17, "ns"), (1e14, "us"), (1e11, "ms"), (0, "s"))


@dataclasses.dataclass
class FileTimes:
    """One file's times, and what it leaves for the log's other files to settle."""

    name: str
    time_ns: Ints = dataclasses.field(default_factory=lambda: np.empty(0, np.int64))
    by_order: dict[bool, Ints] = dataclasses.field(default_factory=dict)
    """If the order of day and month matters, the times for each value of `day_first` that fits."""
    cells: "TimeCells | None" = None
    """Kept if both orders fit, for a message."""
    is_local: bool = False
    """Whether they are dates without a known offset from UTC."""
    offsets_minutes: frozenset[int] = frozenset()
    unclear_zone: str = ""


@dataclasses.dataclass(frozen=True)
class TimeCells:
    """The trimmed, non-empty cells of one column, with what a message needs to point at one."""

    cells: pa.Array
    rows: Ints
    column: Column
    table: Table
    reading: Reading
    found: FileTimes = dataclasses.field(default_factory=lambda: FileTimes(""))
    """Filled in while the cells are parsed."""

    def slots(self) -> Ints:
        cells = self._plain_numbers()
        with contextlib.suppress(pa.ArrowInvalid):
            slots = pc.cast(cells, pa.int64()).to_numpy()
            if np.abs(slots.astype(float)).max() < 2**62:
                return slots
        not_whole = Advice(
            "is not a whole slot number; for times, give a slot length and choose this column as time",
            "--column time=NAME --slot T",
        )
        self.require(matches(cells, f"^{_NUMBER}$"), not_whole)
        values = _floats(cells)
        self.require(np.abs(values) < 2**53, "is too large for a slot number")
        self.require(values == np.floor(values), not_whole)
        return values.astype(np.int64)

    def times(self, field: Field, dates: pa.Array | None = None) -> FileTimes:
        """`dates` are the cells of a separate date column, if there is one."""
        found = self.found
        found.name, found.time_ns = self.table.name, self._nanoseconds(field, dates)
        found.by_order = dict.fromkeys(found.by_order, found.time_ns)
        if len(found.by_order) == 2:
            month_first = dataclasses.replace(
                self, reading=dataclasses.replace(self.reading, day_first=False)
            )
            found.by_order[False], found.cells = month_first._nanoseconds(field, dates), self
        found.is_local &= not self.table.is_utc
        return found

    def _nanoseconds(self, field: Field, dates: pa.Array | None) -> Ints:
        if dates is not None:
            # A program that meets an empty cell turns a column of whole numbers into floats.
            cells, dates = (
                pc.replace_substring_regex(each, r"^(\d+)\.0$", r"\1") for each in (self.cells, dates)
            )
            return dataclasses.replace(self, cells=cells)._on_dates(field, dates)
        if (spelled := self._spelled_out(field)) is not None:
            return dataclasses.replace(self, cells=spelled)._from_dates()
        is_date = (
            matches(self.cells[:1], _DATE_LIKE)[0] and not matches(self.cells[:1], r"^\d{1,3}(\.\d{3})+$")[0]
        )
        return self._from_dates() if is_date else self._from_numbers(field)

    def _has_unit(self, field: Field) -> bool:
        return bool(self.column.unit_name) and self.column.unit_name.lower() not in field.plain_units

    def _spelled_out(self, field: Field) -> pa.Array | None:
        """Compact times such as 20250314235958 in ISO 8601's long form, or None for any other kind."""
        if self._has_unit(field) or not all(
            matches(each, _COMPACT).all() for each in (self.cells[:1], self.cells)
        ):
            return None
        part = pc.extract_regex(self.cells, _COMPACT).field
        hour, minute, second = (pc.utf8_lpad(part(name), 2, "0") for name in ("hour", "minute", "second"))
        self._note(f"holds dates and times without separators, such as {quoted(self.cells[0].as_py())}")
        return pc.binary_join_element_wise(
            part("year"), "-", part("month"), "-", part("day"), "T", hour, ":", minute, ":", second, ".",
            pc.utf8_rpad(part("fraction"), 1, "0"), part("zone"), "",
        )  # fmt: skip

    def _on_dates(self, field: Field, dates: pa.Array) -> Ints:
        # A spreadsheet gives a date the time 00:00, and a time of day its own day zero.
        if matches(dates[:1], _MIDNIGHT)[0]:
            dates = pc.replace_substring_regex(dates, _MIDNIGHT, "")
        if matches(self.cells[:1], r":|^\d\d?\.\d\d\.\d\d$")[0]:
            clock = self.cells
            if matches(clock[:1], DAY_ZERO)[0]:
                clock = pc.replace_substring_regex(clock, DAY_ZERO, "")
            return dataclasses.replace(
                self, cells=pc.binary_join_element_wise(dates, clock, " ")
            )._from_dates()
        if self._is_hhmmss(field):
            self._note("holds times of day as HHMMSS")
            clock = pc.replace_substring_regex(
                pc.utf8_lpad(self.cells, 6, "0"), r"^(..)(..)(..)$", r"\1:\2:\3"
            )
            return dataclasses.replace(self, cells=clock)._on_dates(field, dates)
        time_ns = self._from_numbers(field)
        if len(dates.unique()) == 1:
            return time_ns
        # Rising times that exceed a day are already continuous, so the dates add nothing.
        if time_ns.max() > _DAY_NS and (np.diff(time_ns) >= 0).all():
            return time_ns
        days = dataclasses.replace(self, cells=dates)._days(dates)
        if (np.diff(days[np.lexsort((days, time_ns))]) >= 0).all():
            return time_ns
        self.require(
            time_ns <= _DAY_NS, "is not a time of day, and starts again with the date; write it like 14:30:00"
        )
        self._note("counts from each date's midnight")
        return time_ns + days.astype(np.int64) * _DAY_NS

    def _is_hhmmss(self, field: Field) -> bool:
        """Whether 143000 means 14:30:00. A count of seconds would soon end in 60 to 99."""
        if (
            self._has_unit(field)
            or not matches(pc.utf8_lpad(self.cells, 6, "0"), r"^([01]\d|2[0-3])[0-5]\d[0-5]\d$").all()
        ):
            return False
        values = _floats(self.cells)
        is_padded = matches(self.cells, r"^0\d{5}$").any()
        return bool(
            is_padded or values.max() > 86_400 or (values.max() > 100 and len(np.unique(values % 100)) >= 20)
        )

    def _note(self, what: str) -> None:
        line = f"{self.table.name}: column {quoted(self.column.header)} {what}"
        if line not in self.table.notes.assumed:
            self.table.notes.assumed.append(line)

    def _plain_numbers(self) -> pa.Array:
        header = self.column.header
        return with_decimal_points({header: self.cells}, self.rows, self.table, self.reading.decimal)[header]

    def _from_numbers(self, field: Field) -> Ints:
        cells, unit_names = self._plain_numbers(), pa.array([""])
        codes = np.zeros(len(cells), dtype=np.int32)
        if not matches(cells, f"^{_NUMBER}$").all():
            self.require(
                matches(cells, rf"^{_NUMBER}\s*\pL*$"), "is not a number, and not every time is a date"
            )
            units = pc.replace_substring_regex(cells, rf"^{_NUMBER}\s*", "").dictionary_encode()
            cells = pc.replace_substring_regex(cells, r"\s*\pL+$", "")
            unit_names, codes = units.dictionary, units.indices.to_numpy()
        values = _floats(cells)
        factors = []
        for code, name in enumerate(unit_names.to_pylist()):
            unit_name = name or self._unit_of_bare(values, field)
            try:
                factors.append(float(field.factor(unit_name) * _NS))
            except InputError as error:
                self._refuse(int((codes == code).argmax()), f"is not a time: {error}")
        ns_per_unit = np.array(factors)[codes]
        self.require(np.abs(values) < _MOST_NS / ns_per_unit, "is too large for a time")
        if min(factors) >= 1:
            with contextlib.suppress(pa.ArrowInvalid):
                return pc.cast(cells, pa.int64()).to_numpy() * ns_per_unit.astype(np.int64)
        # A float holds an epoch time to about a microsecond; the digits beyond that are noise.
        step_ns = 1000 if np.abs(values * ns_per_unit).max() > 1e15 else 1
        return np.round(values * (ns_per_unit / step_ns)).astype(np.int64) * step_ns

    def _unit_of_bare(self, values: Floats, field: Field) -> str:
        if self._has_unit(field):
            return self.column.unit_name
        if _DAY_NUMBERS[0] < values.min() and values.max() < _DAY_NUMBERS[1]:
            self.require(
                ~matches(self.cells, r"[.,]\d{5}"),
                "could be seconds or a spreadsheet's day number; "
                "name the column 'time (s)', or format it as dates",
            )
        typical = abs(values[len(values) // 2])
        name = next(name for least, name in _EPOCH_UNITS if typical >= least)
        self._note(f"counts in {name}; another unit can go in its header, as in 'time (ms)'")
        return name

    def _from_dates(self) -> Ints:
        for iso in (pa.timestamp("ns"), pa.timestamp("ns", "UTC")):
            with contextlib.suppress(pa.ArrowInvalid):
                self.cells[:1].cast(iso)
                time_ns = self.cells.cast(iso).cast(pa.int64()).to_numpy()
                ends = [self.cells[index].as_py()[10:] for index in (0, -1)] if iso.tz else []
                self.found.is_local = not iso.tz
                self.found.offsets_minutes = frozenset(_zone_minutes(end) or 0 for end in ends)
                return time_ns
        # Parse each distinct time once, since a busy log repeats them.
        encoded = self.cells.dictionary_encode()
        codes = encoded.indices.to_numpy()
        firsts = np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))
        distinct = dataclasses.replace(self, cells=encoded.dictionary, rows=self.rows[firsts])
        return distinct._from_any_dates()[codes]

    def _from_any_dates(self) -> Ints:
        cells = pc.replace_substring_regex(self.cells, r"[\x{a0}\x{202f}]", " ")
        for pattern, respelled in _RESPELLINGS.items():
            if matches(cells[:1], pattern)[0]:
                cells = pc.replace_substring_regex(cells, pattern, respelled)
        self.require(
            ~matches(cells[:1], r"^\d\d:\d\d[.,]\d+$"),
            "has lost its date and hour, as in a spreadsheet's mm:ss.0; "
            "format the column as yyyy-mm-dd hh:mm:ss.000 and save it again",
        )
        parts = pc.extract_regex(pc.replace_substring_regex(cells, r"^([^:]+)$", r"\1 00:00"), _MOMENT)
        self.require(
            parts.is_valid().to_numpy(zero_copy_only=False), "is not a time such as 2024-05-31T14:30:00Z"
        )
        for part, noun in (("zone", "time zone"), ("date", "date")):
            present = matches(parts.field(part), ".")
            self.require(present == present[0], f"differs from the first row: only one of them has a {noun}")
        hour, half = _floats(parts.field("hour")), parts.field("half")
        hour = np.where(matches(half, "."), hour % 12 + 12 * matches(half, "(?i)p"), hour)
        second = _floats(pc.replace_substring(pc.utf8_lpad(parts.field("second"), 1, "0"), ",", "."))
        minutes = hour * 60 + _floats(parts.field("minute")) - self._offsets_minutes(parts.field("zone"))
        if present[0]:
            minutes += self._days(parts.field("date")) * 1440
        else:
            steps = np.abs(np.diff(minutes, prepend=minutes[0]))
            self.require(steps < 20 * 60, "seems to be on another day; add the date to each time")
        return minutes.astype(np.int64) * 60 * _NS + np.round(second * _NS).astype(np.int64)

    def _offsets_minutes(self, zones: pa.Array) -> Ints:
        """A name with several meanings is harmless if every row has it."""
        encoded = zones.dictionary_encode()
        names, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
        offsets = [_zone_minutes(name) for name in names]
        if offsets == [None]:
            self.found.is_local, self.found.unclear_zone = True, names[0]
            if names[0]:
                text = (
                    f"the zone {quoted(names[0])} has no single offset, so its times were taken as written."
                )
                self.table.notes.warn(Kind.ZONE, f"{self.table.name}: {text}")
            return np.zeros(len(codes), np.int64)
        is_known = np.array([offset is not None for offset in offsets])
        self.require(is_known[codes], "has a zone whose name has no single meaning; write it like +01:00")
        self.found.offsets_minutes = frozenset(offset or 0 for offset in offsets)
        return np.array(offsets)[codes]

    def _days(self, dates: pa.Array) -> Floats:
        """Days since 1970. If day and month could come in either order, `found` gets the orders that fit."""
        encoded = dates.dictionary_encode()
        texts, codes = encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
        orders = [True, False] if self.reading.day_first is None else [self.reading.day_first]
        if self.reading.day_first is None and re.fullmatch(r"\d+\.\d+\.\d+", texts[0]):
            orders = [True]
        readings = [_day_numbers(texts, day_first) for day_first in orders]
        valid = {
            order: days for order, days in zip(orders, readings, strict=True) if not np.isnan(days).any()
        }
        if not valid:
            nearest = min(readings, key=lambda days: np.isnan(days).sum())
            self.require(~np.isnan(nearest)[codes], "has no date that can be read; write it like 2024-05-31")
        if not np.array_equal(readings[0], readings[-1]):
            self.found.by_order = dict.fromkeys(valid, self.found.time_ns)
        return next(iter(valid.values()))[codes]

    def require(self, holds: Bools, fault: str) -> None:
        if not holds.all():
            self._refuse(int(holds.argmin()), fault)

    def _refuse(self, index: int, fault: str) -> NoReturn:
        cell = quoted(self.cells[index].as_py())
        raise InputError(
            prefixed(f"row {self.rows[index]}, column {quoted(self.column.header)}: {cell} ", fault)
        )


def _floats(cells: pa.Array) -> Floats:
    return pc.cast(cells, pa.float64()).to_numpy()


def are_timeless(cells: pa.Array) -> Bools:
    """Which cells hold other text than a number or, in a column of dates or times of day, than those."""
    is_moment = matches(cells, _MOMENT_START) & ~matches(cells, r"\d:\d\d.*\s\pL{3,}\W+\pL{3,}")
    return ~(is_moment if is_moment.mean() > 0.5 else matches(cells, r"^\W*\d"))


def _zone_minutes(zone: str) -> int | None:
    """The offset from UTC that ends `zone`, or that it names."""
    if offset := re.search(r"([+-])(\d\d?)(?::?(\d\d))?$", zone):
        return int(f"{offset[1]}1") * (60 * int(offset[2]) + int(offset[3] or 0))
    return round(60 * _ZONE_HOURS[zone.upper()]) if zone.upper() in _ZONE_HOURS else None


def _day_numbers(texts: list[str], day_first: bool) -> Floats:
    """Days since 1970. The first unreadable date and all after it are NaN."""
    days = np.full(len(texts), np.nan)
    for index, text in enumerate(texts):
        words = " ".join(
            re.findall(r"[^\W_]+", re.sub(r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", "", text))
        )
        for pattern in _CLEAR_DATES + _ORDERED_DATES[day_first]:
            with contextlib.suppress(ValueError):
                date = datetime.datetime.strptime(words, pattern)
                if 1800 < date.year < 2200:
                    days[index] = (date - datetime.datetime(1970, 1, 1)).days
                    break
        else:
            break
    return days

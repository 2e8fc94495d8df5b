"""A table, whatever the form of its file: a header, a preview, and the cells below, batch by batch."""

import dataclasses
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from mecdash.files.exports import FORMULA_STARTS
from mecdash.files.notes import Kind, Notes, counted, some_names
from mecdash.files.tables.columns import FIELD_NAMES, LOG, Column, Layout, find_columns, rival_of
from mecdash.model.arrays import Ints
from mecdash.model.channels import CQI_TABLES
from mecdash.model.errors import Advice, InputError, quoted, refuse_unknown
from mecdash.model.limits import MAX_LOG_ROWS

NO_VALUE = frozenset({"", "-", "–", "—", "na", "nan", "n/a", "#n/a", "null", "none"})
ROW_LIMIT = f"it is past the limit of {MAX_LOG_ROWS:,} rows"
SIZES, KEEPING, JOINS = ("output", "input", "ignore"), ("drop", "keep"), ("together", "in-turn")
HEAD_ROWS = 60

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_SAMPLE_ROWS = 2_000

Batch = tuple[Ints, list[Sequence[str]]]
"""Row numbers, and the raw cells of each column that was asked for."""


@dataclasses.dataclass(frozen=True)
class Reading:
    """A user's answers to what a file leaves open. By default each is detected."""

    columns: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """Field name → header, a number that counts from 1, or "" for no column."""
    encoding: str | None = None
    decimal: str | None = None
    day_first: bool | None = None
    sheet: str | None = None
    failed: str | None = None
    """What to do with a log's failed requests."""
    sizes: str | None = None
    """What a log's size column gives."""
    join: str | None = None
    """Whether a log's files cover the same time, or follow each other."""
    cqi_table: int | None = None
    """The table of 3GPP TS 38.214 that a CQI refers to; 1 unless given."""
    non_downloads: str | None = None
    """What to do with rows that fetched no object, such as redirects and uploads."""
    optional: frozenset[str] = frozenset()
    """The answers, and the fields of `columns`, that were meant for another file and may not fit."""

    def __post_init__(self) -> None:
        refuse_unknown(self.columns, FIELD_NAMES, "columns has no field")
        object.__setattr__(self, "columns", {name: str(header) for name, header in self.columns.items()})
        choices = {
            "decimal": (".", ","),
            "day_first": (True, False),
            "failed": KEEPING,
            "non_downloads": KEEPING,
            "sizes": SIZES,
            "join": JOINS,
            "cqi_table": tuple(CQI_TABLES),
        }
        for name, allowed in choices.items():
            if (value := getattr(self, name)) not in (None, *allowed):
                raise InputError(f"{name} must be {' or '.join(map(repr, allowed))}, not {quoted(value)}")

    def answers(self) -> dict[str, Any]:
        """The choices that hold for any use of a log, as keywords of `replay` and `compare`."""
        given = vars(self) | {"sizes": None, "optional": None}
        return {name: value for name, value in given.items() if value not in (None, {})}

    def after(self, earlier: "Reading") -> "Reading":
        """This reading with `earlier`'s answers, as optional ones, wherever this gives none."""
        taken = {name: value for name, value in earlier.answers().items() if getattr(self, name) is None}
        columns = {
            field: name
            for field, name in earlier.columns.items()
            if field not in self.columns and (not name or name not in self.columns.values())
        }
        if self.columns.keys() & {"slot", "time"}:
            columns = {field: name for field, name in columns.items() if field not in ("slot", "time")}
        optional = self.optional.union(taken, columns)
        return dataclasses.replace(self, **taken, columns=columns | dict(self.columns), optional=optional)

    def fitted_to(self, table: "Table") -> "Reading":
        """This reading with the columns that the table's form implies, less optional ones it lacks."""
        columns = {
            field: name
            for field, name in self.columns.items()
            if field not in self.optional or table.has_column(name)
        }
        return dataclasses.replace(self, columns={**table.implied, **columns})


@dataclasses.dataclass(frozen=True)
class Table:
    """Rows are numbered as a spreadsheet shows them. Messages leave the file's name to the caller."""

    name: str
    layout: Layout
    header: list[str]
    batches: Callable[[Sequence[int], Notes], Iterator[Batch]]
    """Takes column indices. Once it has ended, the notes account for every line that it did not give."""
    header_row: int = 0
    """0 if the header is not a row of the file."""
    separator: str | None = None
    """None unless it is delimited text, in which numbers follow a locale."""
    is_machine_log: bool = False
    """A program wrote it and nobody has filtered it, so its sizes and statuses are used by default."""
    notes: Notes = dataclasses.field(default_factory=Notes)
    is_utc: bool = False
    """Whether its form says that times without a zone are in UTC."""
    implied: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """The columns that its form settles, as in `Reading.columns`."""

    @cached_property
    def sample(self) -> list[list[str]]:
        """Each column's first cells. An error only ends the sample; the full read raises it."""
        columns: list[list[str]] = [[] for _ in self.header]
        try:
            for _, batch in self.batches(range(len(columns)), Notes()):
                for column, cells in zip(columns, batch, strict=True):
                    column += map(clean, cells[: _SAMPLE_ROWS - len(column)])
                if len(columns[0]) >= min(_SAMPLE_ROWS, 100_000 // len(columns)):
                    break
        except InputError:
            pass
        return columns

    @property
    def preview(self) -> list[list[str]]:
        return [list(row) for row in zip(*(column[:HEAD_ROWS] for column in self.sample), strict=True)]

    def has_column(self, name: str) -> bool:
        """Whether a column has this header or number. The empty name chooses none, and suits every table."""
        return name.casefold() in ("", *map(str.casefold, self.header), *numbered(len(self.header)))

    def columns(
        self,
        chosen: Mapping[str, str],
        required: Sequence[str],
        unfit: frozenset[tuple[str, int]] = frozenset(),
    ) -> dict[str, Column]:
        """Each field's column. `unfit` lists (field, column index) pairs that the cells have ruled out."""
        found = find_columns(self.header, self.layout, chosen, unfit)
        for name in (name for name in required if name not in found):
            raise InputError(self._lacking(name))
        for field in (field for field in self.layout if field.name in found and field.name not in chosen):
            if field.is_essential and (rival := rival_of(self.header, field, found[field.name], unfit)):
                both = f"{quoted(found[field.name].header)} and {quoted(rival)}"
                place = f"row {self.header_row}: " if self.header_row else ""
                raise InputError(
                    Advice(
                        f"{place}two columns, {both}, both mean {field.name}; rename one, or choose it",
                        f"--column {field.name}=NAME",
                    )
                )
        return found

    def _lacking(self, name: str) -> Advice:
        if self.header == numbered(len(self.header)):
            cause, fix, flag = (
                "there is no header row",
                f"name a column '{name}' in one, or choose its number",
                "N",
            )
        else:
            place = f" (row {self.header_row})" if self.header_row else ""
            cause = f"no column for {name} among {some_names(self.header)}{place}"
            fix, flag = f"name one '{name}' in a header row, or choose it", "NAME"
        if name == "device" and self.layout is LOG:
            text = f"{cause}; to read it as one device, choose none. Otherwise {fix}"
            return Advice(text, f"--column device= or --column device={flag}", Kind.NO_DEVICE)
        return Advice(f"{cause}; {fix}", f"--column {name}={flag}")

    def chunks(self, columns: Mapping[str, Column]) -> Iterator[Batch]:
        """The cells of `columns`, some thousand rows at a time."""
        used = [column.index for column in columns.values()]
        if unused := [
            cell or f"column {i + 1}"
            for i, cell in enumerate(self.header)
            if i not in used and (cell or any(self.sample[i]))
        ]:
            self.notes.left_out.append(
                f"{self.name}: {counted(len(unused), 'unused column')}: {some_names(unused)}"
            )
        return self.batches(used, self.notes)


def are_few(strays: int, rows: int) -> bool:
    """Whether so many odd rows can be left out. More would mean that the table is misread."""
    return 0 < strays <= min(max(5, rows / 20), rows / 4)


def numbered(width: int) -> list[str]:
    """The header of a file that has none."""
    return [str(number + 1) for number in range(width)]


def clean(cell: str) -> str:
    """A cell without stray spaces, invisible marks, or the apostrophe that exports put before = + - @."""
    text = cell.strip() if cell.isascii() else _INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).strip()
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text

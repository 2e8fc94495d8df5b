"""A dropped file, or the files of one log, with how they are to be read."""

import contextlib
import dataclasses
import uuid

from mecdash.files.columns import Column, find_columns
from mecdash.files.forms import open_table, parquet
from mecdash.files.forms.workbook import ZIP_START
from mecdash.files.kinds import LAYOUTS
from mecdash.files.log_columns import log_columns
from mecdash.files.source import Source, blamed_on
from mecdash.files.table import Reading, Table
from mecdash.model.errors import InputError

# Larger files are read in a worker, where they stall no other visitor. A workbook is slow for its size.
_QUICK_TEXT_BYTES = 1_000_000
_QUICK_WORKBOOK_BYTES = 50_000


@dataclasses.dataclass
class Upload:
    """A file in one role. Any change makes a new Upload, so `id` can key what is derived from it."""

    source: Source
    kind: str
    reading: Reading = dataclasses.field(default_factory=Reading)
    more: tuple[Source, ...] = ()
    """Further files of the same log."""
    id: str = dataclasses.field(init=False, default_factory=lambda: uuid.uuid4().hex)
    _table: Table | None = dataclasses.field(init=False, default=None)

    @property
    def sources(self) -> list[Source]:
        return [self.source, *self.more]

    @property
    def names(self) -> str:
        return self.source.name + (f" and {len(self.more)} more" if self.more else "")

    @property
    def is_quick_to_read(self) -> bool:
        contents = [source.data for source in self.sources]
        # A small Parquet file may hold millions of rows.
        if any(data.startswith(parquet.START) for data in contents):
            return False
        is_workbook = any(data.startswith(ZIP_START) for data in contents)
        return sum(map(len, contents)) <= (_QUICK_WORKBOOK_BYTES if is_workbook else _QUICK_TEXT_BYTES)

    def table(self) -> Table:
        if self._table is None:
            with blamed_on(self.source.name):
                self._table = open_table(self.source, LAYOUTS[self.kind], self.reading)
        return self._table

    def columns(self) -> dict[str, Column]:
        """Those that are found, even if some are missing."""
        found = find_columns(self.table().header, LAYOUTS[self.kind], self.reading.columns)
        with contextlib.suppress(InputError):
            if self.kind == "log":
                found |= log_columns(self.table(), self.reading, prefer_time=False)
        return found

    def continues(self, other: "Upload") -> bool:
        """Whether the two could be files of one log."""
        if {self.kind, other.kind} != {"log"}:
            return False
        return self.table().header == other.table().header or all(
            {"device", "task"} <= each.columns().keys() for each in (self, other)
        )

    def first_names(self, noun: str) -> set[str]:
        """The devices or tasks in the first rows of a table."""
        column = self.columns().get(noun)
        return {row[column.index] for row in self.table().preview} if column else set()

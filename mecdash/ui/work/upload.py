"""A dropped file, or the files of one log, with how they are to be read."""

import contextlib
import dataclasses
import functools
import uuid
from typing import Any, NamedTuple

from mecdash.files.logs.column_choice import log_columns
from mecdash.files.saved.scenario_file import parse_scenario
from mecdash.files.source import Source, blamed_on
from mecdash.files.tables.addresses import first_address
from mecdash.files.tables.columns import Column, find_columns
from mecdash.files.tables.forms import open_table, parquet
from mecdash.files.tables.forms.workbook import ZIP_START
from mecdash.files.tables.kinds import LAYOUTS, kinds_of
from mecdash.files.tables.table import Reading, Table
from mecdash.model.errors import InputError
from mecdash.model.limits import MAX_FILE_BYTES

KIND_LABELS = {"scenario": "scenario", "log": "request log", "devices": "device table", "tasks": "task table"}

# Larger files are read in a worker, where they stall no other visitor. A workbook is slow for its size.
_QUICK_TEXT_BYTES = 1_000_000
_QUICK_WORKBOOK_BYTES = 50_000


class Outline(NamedTuple):
    """What a table's first rows show."""

    fields: frozenset[str]
    devices: frozenset[str]


@dataclasses.dataclass(frozen=True, eq=False)
class Upload:
    """A file in one role. Any change makes a new Upload, so `id` can key what is derived from it."""

    source: Source
    kind: str
    reading: Reading = dataclasses.field(default_factory=Reading)
    more: tuple[Source, ...] = ()
    """Further files of the same log."""
    id: str = dataclasses.field(init=False, default_factory=lambda: uuid.uuid4().hex)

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
        """The file as a table. It is not cached, since it may be several times the size of the file."""
        with blamed_on(self.source.name):
            return open_table(self.source, LAYOUTS[self.kind], self.reading)

    def columns(self, table: Table) -> dict[str, Column]:
        """The columns that are recognised, even if required ones are missing."""
        found = find_columns(table.header, table.layout, self.reading.columns)
        with contextlib.suppress(InputError):
            if self.kind == "log":
                return log_columns(table, self.reading.fitted_to(table), prefer_time=False)
        return found

    @functools.cached_property
    def outline(self) -> Outline:
        table = self.table()
        found = self.columns(table)
        devices = (
            row[found[key].index] for key in {"device", "forwarded"} & {*found} for row in table.preview
        )
        return Outline(frozenset(found), frozenset(first_address(name) or name for name in devices))

    def continues(self, other: "Upload") -> bool:
        """Whether the two could be files of one log."""
        if {self.kind, other.kind} != {"log"}:
            return False
        tables = self.table(), other.table()
        return tables[0].header == tables[1].header or all(
            {"device", "task"} <= self.columns(table).keys() for table in tables
        )

    def reread(self, **changes: Any) -> "Upload":
        return dataclasses.replace(self, reading=dataclasses.replace(self.reading, **changes))

    def joined(self, *sources: Source) -> "Upload":
        if sum(len(each.data) for each in (*self.sources, *sources)) > MAX_FILE_BYTES:
            raise InputError(
                f"{sources[0].name} was not used: "
                f"the page takes {MAX_FILE_BYTES // 10**6} MB of a log, unpacked."
            )
        return dataclasses.replace(self, more=(*self.more, *sources))


def sort_by_kind(sources: list[Source]) -> tuple[dict[str, Upload], list[str]]:
    """Each file in its role, and a reason for each that has none."""
    files: dict[str, Upload] = {}
    refusals = []
    for source in sources:
        try:
            unpacked = source.unpacked()
            for kind in kinds_of(unpacked):
                upload = Upload(unpacked, kind)
                if kind == "scenario" and upload.is_quick_to_read:
                    parse_scenario(unpacked)  # Any other JSON file must not hold up the rest of the drop.
                if (first := files.setdefault(kind, upload)) is upload:
                    continue
                if not upload.continues(first):
                    raise InputError(
                        f"{source.name} was not used: {first.source.name} is the {KIND_LABELS[kind]}."
                    )
                files[kind] = first.joined(unpacked)
        except InputError as error:
            refusals.append(str(error))
    return files, refusals

"""Whether several files are one log, and whether their slots run side by side or one after another."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pyarrow as pa

from mecdash.files.logs.rows import LogRows
from mecdash.files.notes import Kind, Notes, some_names
from mecdash.model.arrays import Ints
from mecdash.model.errors import Advice, InputError

TOGETHER_FLAG, IN_TURN_FLAG = "--join together", "--join in-turn"

_DAY_NS = 86_400 * 10**9
# Times below this count from the start of a recording; larger ones count from 1970.
_FIRST_DATE_NS = 365 * _DAY_NS


def check_related(files: Sequence[LogRows]) -> None:
    """Refuse files that have nothing to do with the first, directly or through others."""
    first, *apart = (_File(rows, rows.when) for rows in files)
    linked = [first]
    for file in linked:
        related = [other for other in apart if file.is_related(other)]
        linked += related
        apart = [other for other in apart if other not in related]
    if apart:
        raise InputError(
            Advice(
                f"{apart[0].rows.name} and {first.rows.name} seem to be unrelated logs: they share no task. "
                "Read one at a time, or say that they are one log",
                TOGETHER_FLAG,
                Kind.UNRELATED,
            )
        )


def slot_shifts(files: Sequence[LogRows], slot: Ints, join: str | None, notes: Notes) -> Ints:
    """What to add to each row's slot, so that a file which counts anew follows those before it."""
    sizes = [len(rows.row) for rows in files]
    periods: list[list[_File]] = []
    restarted, beside = [], []
    for file in map(_File, files, np.split(slot, np.cumsum(sizes)[:-1])):
        rivals = [other for other in periods[-1] if file.overlaps(other)] if periods and not join else []
        if restarts := any(map(file.collides, rivals)):
            restarted.append(file.rows.name)
        elif rivals:
            beside.append(file.rows.name)
        if restarts or not periods or join == "in-turn" or not file.rows.columns.keys() & {"slot", "time"}:
            periods.append([])
        periods[-1].append(file)
    if restarted:
        text = f"the slots start again in {some_names(restarted)}, so the files follow each other as given"
        notes.assumed.append(Advice(f"{text}; if they cover the same time, say so", TOGETHER_FLAG))
    if beside:
        text = f"{some_names(beside)} and the files before cover the same time, as their slots overlap"
        notes.assumed.append(Advice(f"{text}; if they follow each other, say so", IN_TURN_FLAG))
    shifts: list[int] = []
    free_slot = min(file.first for file in periods[0])
    for period in periods:
        shifts += [free_slot - min(file.first for file in period)] * len(period)
        free_slot = max(file.last for file in period) + shifts[-1] + 1
    return np.repeat(shifts, sizes)


class _File:
    def __init__(self, rows: LogRows, when: Ints) -> None:
        self.rows, self.when, self.first, self.last = rows, when, int(when.min()), int(when.max())
        self.is_dated = "time" in rows.columns and rows.when[0] > _FIRST_DATE_NS

    @cached_property
    def devices(self) -> set[int]:
        return set(np.unique(self.rows.device).tolist())

    @cached_property
    def tasks(self) -> set[int]:
        return set(np.unique(self.rows.task).tolist())

    def is_related(self, other: "_File") -> bool:
        """Related files share a task, or else the task column's name and a device or adjoining times."""
        if not self.tasks.isdisjoint(other.tasks):
            return True
        gap = max(self.first - other.last, other.first - self.last)
        is_continued = 0 <= gap <= _DAY_NS if "time" in self.rows.columns else gap > 0
        return self.rows.columns["task"].header == other.rows.columns["task"].header and (
            is_continued or not self.devices.isdisjoint(other.devices)
        )

    def overlaps(self, other: "_File") -> bool:
        """Whether two undated files share most of the shorter one's slots."""
        common = min(self.last, other.last) - max(self.first, other.first) + 1
        shorter = min(self.last - self.first, other.last - other.first) + 1
        return not self.is_dated and 2 * common > shorter and (common > 1 or self.first == other.first)

    def collides(self, other: "_File") -> bool:
        """Whether a device asks in one slot of both, other than in rows that were exported twice."""
        if self.devices.isdisjoint(other.devices):
            return False
        first, last = max(self.first, other.first), min(self.last, other.last)
        own, others = (file.requests(first, last) for file in (self, other))
        is_copy = not all(
            a.join(b, a.column_names, join_type="left anti") for a, b in ((own, others), (others, own))
        )
        return not is_copy and bool(own.join(others, ["slot", "device"], join_type="left semi"))

    def requests(self, first: int, last: int) -> pa.Table:
        table = pa.table({"slot": self.when, "device": self.rows.device, "task": self.rows.task})
        return table.filter((first <= self.when) & (self.when <= last))

"""One clock for all the files of a log: one order of day and month, and one zone where a file names none."""

from collections.abc import Sequence

import numpy as np

from mecdash.files.logs.times import FileTimes
from mecdash.files.notes import Kind, Notes, some_names
from mecdash.files.source import blamed_on
from mecdash.model.arrays import Ints
from mecdash.model.errors import Advice, InputError

_MINUTE_NS = 60 * 10**9


def on_one_clock(files: Sequence[FileTimes], notes: Notes) -> list[Ints]:
    """Each file's times in nanoseconds."""
    day_first, offset_ns = _day_first(files, notes), _local_offset_minutes(files, notes) * _MINUTE_NS
    times = [each.by_order.get(day_first, each.time_ns) for each in files]
    return [time - offset_ns if each.is_local else time for each, time in zip(files, times, strict=True)]


def _day_first(files: Sequence[FileTimes], notes: Notes) -> bool:
    """The order that fits every file. If both do, they must give the same gaps between all rows."""
    undecided = [each for each in files if len(each.by_order) == 2]
    decided = {order: each.name for each in files if len(each.by_order) == 1 for order in each.by_order}
    if len(decided) == 2:
        raise InputError(
            f"{decided[True]} has the day first and {decided[False]} the month; "
            "write the dates of one log alike, best like 2024-05-31"
        )
    for order, name in decided.items():
        if undecided:
            names = some_names([each.name for each in undecided])
            notes.assumed.append(f"the {'day' if order else 'month'} comes first in {names}, as in {name}")
        return order
    # Beside a file whose dates are clear, even an equal shift of all rows matters.
    usual_ns = None if len(undecided) == len(files) else 0
    for each in undecided:
        shift_ns = each.by_order[True] - each.by_order[False]
        usual_ns = shift_ns[0] if usual_ns is None else usual_ns
        assert each.cells
        with blamed_on(each.name):
            text = "could have the day or the month first; write it like 2024-05-31, or choose the order"
            each.cells.require(np.equal(shift_ns, usual_ns), Advice(text, "--dates"))
    return True


def _local_offset_minutes(files: Sequence[FileTimes], notes: Notes) -> int:
    """The offset from UTC of the files that give none: that of the others."""
    local, zoned = ([each for each in files if each.is_local == wanted] for wanted in (True, False))
    if len(unclear := sorted({each.unclear_zone for each in local} - {""})) > 1:
        raise InputError(
            f"{local[0].name}: the log has the zones {some_names(unclear)}; write them like +01:00"
        )
    if not (local and zoned):
        return 0
    names = some_names([each.name for each in local])
    if len(offsets := {minutes for each in zoned for minutes in each.offsets_minutes} or {0}) > 1:
        raise InputError(
            f"{names}: the times have no zone, and the log's other files have several; add theirs"
        )
    minutes = offsets.pop()
    zone = f"UTC{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
    notes.warn(
        Kind.ZONE, f"The times in {names} have no zone, and were taken as {zone} like {zoned[0].name}."
    )
    return minutes

"""The names of a log's devices or tasks, as integer codes."""

import re
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from mecdash.files.notes import Notes, some_names
from mecdash.model.arrays import Ints
from mecdash.model.errors import InputError, quoted
from mecdash.model.limits import MAX_LOG_NAMES

Spelling = Callable[[Any], str]
"""From a raw cell, or a tuple of them, to a name; "" for none."""


class Names:
    """Gives each name an integer code as it appears. A cell without a name gets −1."""

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self._codes: dict[str, int] = {}
        self._of_cell: dict[Spelling, dict[Hashable, int]] = {}

    def codes(self, cells: Sequence[Hashable], rows: Ints, spelling: Spelling) -> Ints:
        of_cell = self._of_cell.setdefault(spelling, {})
        # With ports, a few names can have millions of spellings.
        if len(of_cell) > MAX_LOG_NAMES:
            of_cell.clear()
        for cell in set(cells).difference(of_cell):
            name = spelling(cell)
            if "\n" in name or "\r" in name:
                raise InputError(
                    f"row {rows[cells.index(cell)]}: "
                    f"{quoted(name.strip(chr(0)))} spans lines; is a quotation mark not closed?"
                )
            of_cell[cell] = self._codes.setdefault(name, len(self._codes)) if name else -1
        if len(self._codes) > MAX_LOG_NAMES:
            raise InputError(
                f"by row {rows[-1]} it is past the limit of {MAX_LOG_NAMES:,} {self._noun}s in a log"
            )
        return np.fromiter(map(of_cell.__getitem__, cells), np.int32, len(cells))

    def name(self, code: int) -> str:
        return list(self._codes)[code]

    def merged(self, codes: Ints, notes: Notes, respelled: Callable[[list[str]], list[str]] = list) -> Ints:
        """`codes`, after the changes that need all names in use. Names that become equal share a code.

        Ids such as 1 and 1.0 are one, since some programs turn whole numbers into floats.
        """
        used, old = np.flatnonzero(np.bincount(codes)), list(self._codes)
        names = respelled([old[code] for code in used.tolist()])
        present = set(names)
        if twins := {
            name for name in names if name[-2:] == ".0" and name[:-2].isdigit() and name[:-2] in present
        }:
            notes.assumed.append(
                f"a {self._noun} is the same with and without its .0: {some_names(sorted(twins))}"
            )
        self._codes, self._of_cell, new = {}, {}, np.zeros(len(old), codes.dtype)
        new[used] = [
            self._codes.setdefault(name[:-2] if name in twins else name, len(self._codes)) for name in names
        ]
        return new[codes]

    def sorted(self, codes: Ints) -> tuple[tuple[str, ...], Ints]:
        """The names in use, with d2 before d10, and `codes` as indices into them."""
        names = list(self._codes)
        used = sorted(np.flatnonzero(np.bincount(codes)).tolist(), key=lambda code: _natural(names[code]))
        position = np.zeros(len(names), dtype=np.int64)
        position[used] = np.arange(len(used))
        return tuple(names[code] for code in used), position[codes]


def _natural(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name

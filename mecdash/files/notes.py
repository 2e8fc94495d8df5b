"""What an import has to tell its user, so that nothing is assumed or dropped silently."""

import dataclasses
import enum
from collections import Counter
from collections.abc import Sequence

from mecdash.model.arrays import Ints
from mecdash.model.errors import Advice, Message, kind_of, quoted

_MOST_LISTED = 5


class Kind(enum.StrEnum):
    """What a warning or a refusal is about."""

    ALL_FAILED = enum.auto()
    ALL_UPLOADS = enum.auto()
    BAD_SIZE = enum.auto()
    CHANNELS = enum.auto()
    COLUMN = enum.auto()
    ENCODING = enum.auto()
    FAILED_COUNTED = enum.auto()
    IDLE = enum.auto()
    NAMES = enum.auto()
    NO_DEVICE = enum.auto()
    NO_DOWNLOADS = enum.auto()
    NO_TIME = enum.auto()
    QUERIES = enum.auto()
    RANGES = enum.auto()
    REPEATS = enum.auto()
    SAME_TIMES = enum.auto()
    SIZES_UNUSED = enum.auto()
    SLOT_ASSUMED = enum.auto()
    SLOT_DIFFERS = enum.auto()
    SLOT_UNSUITED = enum.auto()
    STRAY_LINES = enum.auto()
    TOO_SHORT = enum.auto()
    UNITS = enum.auto()
    UNMATCHED = enum.auto()
    UNRELATED = enum.auto()
    ZONE = enum.auto()


@dataclasses.dataclass
class Notes:
    read: list[str] = dataclasses.field(default_factory=list)
    assumed: list[str] = dataclasses.field(default_factory=list)
    left_out: list[str] = dataclasses.field(default_factory=list)
    warnings: list[str] = dataclasses.field(default_factory=list)

    def __add__(self, other: "Notes") -> "Notes":
        return Notes(**{kind: lines + getattr(other, kind) for kind, lines in vars(self).items()})

    def warn(self, kind: Kind, text: str, flag: str = "") -> None:
        """Add a warning once. `flag` is the command-line flag that would settle it."""
        if (warning := Advice(text, flag, kind) if flag else Message(text, kind)) not in self.warnings:
            self.warnings.append(warning)

    def warnings_but(self, *kinds: Kind) -> list[str]:
        return [warning for warning in self.warnings if kind_of(warning) not in kinds]

    def sections(self) -> list[tuple[str, list[str]]]:
        """(heading, lines) for each kind that has any."""
        headings = ("Read", "Assumed", "Left out", "Warning")
        return [
            (heading, lines) for heading, lines in zip(headings, vars(self).values(), strict=True) if lines
        ]


class RowTally:
    """Counts odd rows by what they hold, such as comments, and keeps the first few row numbers of each."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, bool], list[int]] = {}
        self._counts = Counter[str]()

    def add(self, content: str, number: int, *, is_read: bool = False) -> None:
        self._counts[content] += 1
        if self._counts[content] <= _MOST_LISTED:
            self._rows.setdefault((content, is_read), []).append(number)

    def count(self, content: str) -> int:
        return self._counts[content]

    def report(self, name: str, notes: Notes) -> None:
        for (content, is_read), rows in self._rows.items():
            place = some_rows(rows, self._counts[content])
            if is_read:
                notes.assumed.append(f"{name}: there is {content} in {place}")
            elif content == "nothing":
                notes.read.append(f"{name}: empty {place}")
            else:
                notes.left_out.append(f"{name}: {content} in {place}")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_names(names: Sequence[str]) -> str:
    return _some([quoted(name) for name in names[:_MOST_LISTED]], len(names))


def some_rows(numbers: Sequence[int] | Ints, count: int | None = None) -> str:
    count = len(numbers) if count is None else count
    listed = _some([str(number) for number in numbers[:_MOST_LISTED]], count)
    return f"row {listed}" if count == 1 else f"rows {listed}"


def _some(shown: list[str], count: int) -> str:
    return ", ".join(shown) + (f" and {count - len(shown):,} more" if count > len(shown) else "")

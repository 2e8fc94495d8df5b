"""What an import has to tell its user, so that nothing is assumed or dropped silently."""

import dataclasses
from collections.abc import Sequence

from mecdash.model.errors import quoted

_MOST_LISTED = 5


@dataclasses.dataclass
class Notes:
    read: list[str] = dataclasses.field(default_factory=list)
    assumed: list[str] = dataclasses.field(default_factory=list)
    left_out: list[str] = dataclasses.field(default_factory=list)
    warnings: list[str] = dataclasses.field(default_factory=list)

    def __add__(self, other: "Notes") -> "Notes":
        return Notes(**{kind: lines + getattr(other, kind) for kind, lines in vars(self).items()})

    def sections(self) -> list[tuple[str, list[str]]]:
        """(heading, lines) for each kind that has any."""
        headings = ("Read", "Assumed", "Left out", "Warning")
        return [
            (heading, lines) for heading, lines in zip(headings, vars(self).values(), strict=True) if lines
        ]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some_names(names: Sequence[str]) -> str:
    return _some([quoted(name) for name in names[:_MOST_LISTED]], len(names))


def some_rows(numbers: Sequence[int]) -> str:
    listed = _some([str(number) for number in numbers[:_MOST_LISTED]], len(numbers))
    return f"row {listed}" if len(numbers) == 1 else f"rows {listed}"


def _some(shown: list[str], count: int) -> str:
    return ", ".join(shown) + (f" and {count - len(shown):,} more" if count > len(shown) else "")

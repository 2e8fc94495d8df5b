"""A value with the changes that led to it, each of which can be undone and redone."""

import dataclasses
from typing import Generic, TypeVar

Value = TypeVar("Value")

MOST_STEPS = 100


@dataclasses.dataclass(frozen=True)
class History(Generic[Value]):
    steps: tuple[tuple[str, Value], ...]
    """(what was done, the value after it), from the oldest."""
    place: int = 0

    @property
    def present(self) -> Value:
        return self.steps[self.place][1]

    @property
    def to_undo(self) -> str | None:
        return self.steps[self.place][0] if self.place else None

    @property
    def to_redo(self) -> str | None:
        return self.steps[self.place + 1][0] if self.place + 1 < len(self.steps) else None

    def after(self, label: str, value: Value) -> "History[Value]":
        if value == self.present:
            return self
        steps = (*self.steps[: self.place + 1], (label, value))[-MOST_STEPS - 1 :]
        return History(steps, len(steps) - 1)

    def moved(self, by: int) -> "History[Value]":
        return History(self.steps, min(max(self.place + by, 0), len(self.steps) - 1))

    def without_oldest(self) -> "History[Value]":
        return History(self.steps[1:], self.place - 1) if self.place else self

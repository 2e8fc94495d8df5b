"""The numbers of one of the paper's figures."""

import dataclasses
from collections.abc import Sequence
from typing import Literal

from mecdash.model.setting import PARAMETERS, Setting

Role = Literal["result", "best", "guide"]
"""A guide is a line to compare against, which no plan need reach."""


@dataclasses.dataclass(frozen=True)
class Curve:
    name: str
    x: Sequence[float]
    y: Sequence[float]
    role: Role = "result"
    method: str | None = None


@dataclasses.dataclass(frozen=True)
class PaperFigure:
    number: int
    title: str
    x_title: str
    y_title: str
    x_range: tuple[float, float]
    curves: list[Curve]
    summary: str
    setting: Setting
    """A point of the figure, for opening it in Explore."""
    along: str
    """The parameter on the x axis."""
    symmetric: bool
    conditions: str
    """What is held fixed and what is assumed. Every export says it."""

    @property
    def caption(self) -> str:
        return f"{self.summary} {self.conditions}"


def conditions(setting: Setting, held: Sequence[str], more: str, assumed: str) -> str:
    """A caption's conditions: the values of the parameters `held`, then the texts `more` and `assumed`."""
    values = (f"{PARAMETERS[name].symbol} = {PARAMETERS[name].format(setting.value(name))}" for name in held)
    return f"Held fixed: {' · '.join([*values, more])}. Assumed: {assumed}."

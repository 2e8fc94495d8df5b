"""One slow computation, which can be cached and sent to another process."""

import dataclasses
from collections.abc import Callable, Hashable, Mapping
from typing import Any


@dataclasses.dataclass(frozen=True)
class Piece:
    function: Callable[..., Any]
    args: tuple[Hashable, ...] = ()

    def compute(self) -> Any:
        return self.function(*self.args)


Answers = Mapping[Piece, Any]

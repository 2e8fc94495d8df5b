"""What an answer depends on, and the parts in which the browser gets it."""

from collections.abc import Mapping
from typing import NamedTuple

from mecdash.explore.protocol.messages import FitAnswer
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.view.state import View
from mecdash.model.cell import CELL_KEYS
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario


class FitKey(NamedTuple):
    view: View
    cell_texts: tuple[str, ...]
    """As the browser spells them, since it compares texts."""
    data: str
    is_rough: bool = False
    with_changes: bool = True

    @classmethod
    def of(cls, view: View, query: Mapping[str, str], own: Scenario | None) -> "FitKey":
        texts = {**view.cell.texts(), **query}
        data = own.fingerprint if own and view.mode == "data" else ""
        return cls(
            View(view.setting, view.mode, cell=view.cell), tuple(texts[key] for key in CELL_KEYS), data
        )

    def add(self, parts: Parts, kind: str, content: object, version: object) -> None:
        options = dict(zip(CELL_KEYS, self.cell_texts, strict=True), mode=self.view.mode)
        parts.add(kind, content, self.view.values(), options, (self.data, version))

    def add_answer(self, parts: Parts, answer: FitAnswer) -> None:
        self.add(
            parts,
            "fit",
            answer,
            (answer["is_rough"], answer["is_whole"], len(answer["slots"]), len(answer["changes"])),
        )

    def add_failure(self, parts: Parts, error: InputError) -> None:
        self.add(parts, "fit-failure", str(error), str(error))

"""A visitor's files and all that they have chosen, as one value. Every change gives a new one."""

import dataclasses
from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from mecdash.explore.view.state import View
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
from mecdash.ui.work.packed import Packed

# Every page imports this module, and only one needs the file readers.
if TYPE_CHECKING:
    from mecdash.files.importing.examples import Example
    from mecdash.ui.work.upload import Upload

LOG_BOXES = ("slot", "keep-devices", "keep-tasks")
"""What is typed about the log, and not about the setting."""
COLUMNS = {
    "cache": "cache_bits",
    "energy": "energy_j",
    "cpu": "cpu_hz",
    "efficiency": "spectral_efficiency",
    "input": "input_bits",
    "alpha": "output_bits",
    "cycles-per-bit": "cycles_per_bit",
}
"""Parameter → the scenario's column that it sets."""
_COLUMN_OF_FIELD = {"snr_db": "spectral_efficiency", "cqi": "spectral_efficiency", "alpha": "output_bits"}
_ENTRY_BYTES = 300


class Pin(NamedTuple):
    view: View
    scenario: Packed[Scenario]


@dataclasses.dataclass(frozen=True)
class Workspace:
    files: Mapping[str, "Upload"] = dataclasses.field(default_factory=dict)
    """By kind."""
    example: "Example | None" = None
    typed: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """The text in each parameter's box, if changed."""
    edits: Mapping[tuple[str, str], float] = dataclasses.field(default_factory=dict)
    """(scenario column, device or task name) → SI value."""
    controls: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    """What the checks' controls say, if changed."""
    asked: frozenset[Hashable] = frozenset()
    """The keys of the answers for which a check's button was pressed."""
    pin: Pin | None = None
    earlier: "Workspace | None" = None
    """As it was before some of the visitor's own files were displaced."""
    continues: bool = False
    """Whether the last files joined what was there, instead of starting afresh."""

    def replace(self, **changes: Any) -> "Workspace":
        return dataclasses.replace(self, **changes)

    @property
    def name(self) -> str:
        if self.example:
            return f"{self.example.title} (synthetic)"
        return (self.files.get("scenario") or self.files["log"]).source.name

    @property
    def displaced(self) -> dict[str, "Upload"]:
        files = self.earlier.files if self.earlier else {}
        in_use = {id(source) for upload in self.files.values() for source in upload.sources}
        return {kind: upload for kind, upload in files.items() if id(upload.source) not in in_use}

    def typing(self, texts: Mapping[str, str]) -> "Workspace":
        """The last change wins: a value for all replaces the edits in its column."""
        columns = {COLUMNS.get(name) for name, text in texts.items() if text.strip()}
        edits = {cell: value for cell, value in self.edits.items() if cell[0] not in columns}
        return self.replace(typed={**self.typed, **texts}, edits=edits)

    def editing(self, edits: Mapping[tuple[str, str], float]) -> "Workspace":
        return self.replace(edits={**self.edits, **edits})

    def giving(self, name: str, value: float, *, factor: bool) -> "Workspace":
        """Give all this value, or this multiple of what each has now, typed and edited values included."""
        parameter = PARAMETERS[name]
        if not factor:
            return self.typing({name: parameter.format(value, 12)})
        typed, is_factor = parameter.parse_change(self.typed.get(name, "").strip() or "1x")
        text = f"{typed * value:.12g}x" if is_factor else parameter.format(typed * value, 12)
        edits = {cell: old * value for cell, old in self.edits.items() if cell[0] == COLUMNS[name]}
        return self.typing({name: text}).editing(edits)

    def without_changes(self) -> "Workspace":
        return self.replace(typed=self._typed(about_log=True), edits={})

    def with_file(self, kind: str, upload: "Upload | None") -> "Workspace":
        """The file of this kind read in another way, perhaps as another kind, or removed."""
        files = {each: old for each, old in self.files.items() if each != kind}
        return self.replace(files=files | ({upload.kind: upload} if upload else {}))

    def taking(self, offer: "Workspace", device_names: Collection[str] | None) -> "Workspace":
        """This workspace with the offer's files. Present files stay only if they seem to belong with them.

        `device_names` are those of this workspace's scenario, if it gives one.
        """
        continues = offer.continues or self._belongs_with(offer, device_names)
        base = self if continues else self.replace(files={}, typed={}, edits={}, example=offer.example)
        columns = {
            _COLUMN_OF_FIELD.get(field, field)
            for kind in offer.files.keys() & {"devices", "tasks"}
            for field in offer.files[kind].outline.fields
        }
        taken = base.replace(
            files={**base.files, **offer.files},
            typed={name: text for name, text in base.typed.items() if COLUMNS.get(name) not in columns}
            | dict(offer.typed),
            edits={cell: value for cell, value in base.edits.items() if cell[0] not in columns},
        )
        displacing = taken.replace(earlier=self.replace(earlier=None), continues=continues)
        return displacing if displacing.displaced and not self.example else taken

    def _belongs_with(self, offer: "Workspace", device_names: Collection[str] | None) -> bool:
        if offer.example or "scenario" in offer.files:
            return False
        if (log := offer.files.get("log")) is None:
            return True
        return not self.example and (device_names is None or not log.outline.devices.isdisjoint(device_names))

    def brought_back(self) -> "Workspace":
        """The displaced files in use again, with the values typed since, and the tables if they belong."""
        if not (earlier := self.earlier):
            return self
        if self.continues:
            back = self.replace(files={**self.files, **self.displaced})
        else:
            back = self.replace(files=earlier.files, typed=earlier.typed, edits=earlier.edits, example=None)
            back = back.typing(self._typed(about_log=False))
        return back.replace(earlier=None if self.example else self.replace(earlier=None))

    def replaying(self, scenario: "Upload") -> "Workspace":
        """This workspace with a scenario file in place of its tables and changes, to replay the log."""
        files = {"scenario": scenario, "log": self.files["log"]}
        return self.without_changes().replace(files=files, continues=False)

    def _typed(self, *, about_log: bool) -> dict[str, str]:
        return {name: text for name, text in self.typed.items() if (name in LOG_BOXES) == about_log}


def size_bytes(spaces: Iterable[Workspace]) -> int:
    """What they hold together. A file or a pin that several share counts once."""
    contents: dict[int, int] = {}
    entries = 0
    for space in (each for step in spaces for each in (step, step.earlier) if each):
        entries += len(space.typed) + len(space.edits) + len(space.controls) + len(space.asked)
        for upload in space.files.values():
            contents |= {id(source.data): len(source.data) for source in upload.sources}
        if space.pin:
            contents[id(space.pin.scenario)] = len(space.pin.scenario)
    return sum(contents.values()) + _ENTRY_BYTES * entries

"""One visitor's files, and all that they have changed. It outlives the page's widgets."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import streamlit as st

from mecdash.checks.check import Answer
from mecdash.files.examples import Example
from mecdash.files.kinds import kinds_of
from mecdash.files.scenario_file import parse_scenario, scenario_bytes
from mecdash.files.source import Source
from mecdash.model.errors import InputError
from mecdash.model.limits import MAX_FILE_BYTES
from mecdash.model.scenario import Scenario
from mecdash.ui import kept, session
from mecdash.ui.data.upload import Upload

_Value = TypeVar("_Value")

KIND_LABELS = {"scenario": "scenario", "log": "request log", "devices": "device table", "tasks": "task table"}
LOG_BOXES = ("slot", "keep-devices", "keep-tasks")
"""What is typed about the log, and not about the setting."""


@dataclasses.dataclass(frozen=True)
class Replaced:
    """The visitor's own files and changes as they were before others took their place."""

    names: list[str]
    """Of the files that are gone."""
    files: dict[str, Upload]
    typed: dict[str, str]
    edits: dict[tuple[str, str], float]
    scenario: Scenario | None
    """What the files gave, if a new log has come that its plan could be replayed on."""


@dataclasses.dataclass
class Workspace:
    files: dict[str, Upload] = dataclasses.field(default_factory=dict)
    """By kind."""
    example: Example | None = None
    typed: dict[str, str] = dataclasses.field(default_factory=dict)
    """The text in each parameter's box, if changed."""
    edits: dict[tuple[str, str], float] = dataclasses.field(default_factory=dict)
    """(scenario column, device or task name) → SI value."""
    answers: dict[str, tuple[object, Answer]] = dataclasses.field(default_factory=dict)
    """Check → (the key of the data that it is about, its last answer), for the report."""
    values: dict[str, dict[str, Any]] = dataclasses.field(default_factory=dict)
    """Check → what its controls last said."""
    asked: dict[str, object] = dataclasses.field(default_factory=dict)
    """Check → what its button was last pressed for."""
    notices: list[str] = dataclasses.field(default_factory=list)
    """Files that the last drop could not use, and why."""
    cache: dict[str, tuple[Any, Any]] = dataclasses.field(default_factory=dict)
    """Slot → (key, value) of what was last derived."""
    replaced: Replaced | None = None
    tab: str | None = None
    generation: int = 0
    """Part of the widgets' keys, so that raising it resets them."""

    @property
    def name(self) -> str:
        if self.example:
            return f"{self.example.title} (synthetic)"
        return (self.files.get("scenario") or self.files["log"]).source.name

    def cached(self, slot: str, key: object, make: Callable[[], _Value]) -> _Value:
        if slot not in self.cache or self.cache[slot][0] != key:
            self.cache[slot] = key, make()
        return self.cache[slot][1]

    def clear(self) -> None:
        self.files, self.example, self.notices, self.cache = {}, None, [], {}
        self.replaced = None
        self.undo_changes()
        session.clear_loaded()

    def start_over(self) -> None:
        self.clear()
        session.unpin()

    def remove(self, kind: str) -> None:
        """Removing the only file brings back those that it displaced."""
        del self.files[kind]
        if self.files:
            return
        if self.replaced:
            self.bring_back()
        else:
            self.clear()

    def bring_back(self) -> None:
        if replaced := self.replaced:
            self.clear()
            self.files, self.typed, self.edits = replaced.files, replaced.typed, replaced.edits

    def replay_earlier_plan(self) -> None:
        """Keep the scenario from before the new log came, so that the log is only replayed."""
        if self.replaced and self.replaced.scenario and "log" in self.files:
            name = f"the scenario from {self.replaced.files['log'].source.name}"
            scenario = Upload(Source(name, scenario_bytes(self.replaced.scenario)), "scenario")
            self.files = {"scenario": scenario, "log": self.files["log"]}
            self.replaced = dataclasses.replace(self.replaced, scenario=None)
            self.undo_changes()

    def join_logs(self) -> None:
        """Read the log that was displaced and the new one as one."""
        if self.replaced:
            new = self.files["log"]
            self.bring_back()
            self.files["log"] = dataclasses.replace(
                self.files["log"], more=(*self.files["log"].more, *new.sources)
            )

    def type_in(self, texts: dict[str, str]) -> None:
        self.typed |= texts
        self.generation += 1

    def undo_changes(self) -> None:
        self.typed = {name: text for name, text in self.typed.items() if name in LOG_BOXES and self.files}
        self.edits = {}
        self.generation += 1

    def load_example(self, example: Example) -> None:
        with self._keeping_replaced():
            self.clear()
            self.add(example.files())
        self.example = example
        if example.slot_s:
            self.typed["slot"] = f"{example.slot_s} s"

    def add(self, sources: list[Source]) -> None:
        """Give each file its role. Earlier files stay only if they seem to belong with the new ones."""
        new: dict[str, Upload] = {}
        notices = []
        for source in sources:
            try:
                unpacked = source.unpacked()
                for kind in kinds_of(unpacked):
                    upload = Upload(unpacked, kind)
                    if kind == "scenario" and upload.is_quick_to_read:
                        parse_scenario(unpacked)  # Any other JSON file must not displace what is loaded.
                    if (first := new.setdefault(kind, upload)) is not upload and upload.continues(first):
                        if sum(len(each.data) for each in (*first.sources, unpacked)) > MAX_FILE_BYTES:
                            raise InputError(
                                f"{source.name} was not used: "
                                f"the page takes {MAX_FILE_BYTES // 10**6} MB of a log, unpacked."
                            )
                        new[kind] = dataclasses.replace(first, more=(*first.more, unpacked))
                    elif first is not upload:
                        raise InputError(
                            f"{source.name} was not used: {new[kind].source.name} is the {KIND_LABELS[kind]}."
                        )
            except InputError as error:
                notices.append(str(error))
        with self._keeping_replaced():
            if "scenario" in new or ("log" in new and not self._belongs(new["log"])):
                self.clear()
            self.files |= new
        self.example = self.example if "log" not in new else None
        self.notices = notices
        self.generation += 1

    @contextlib.contextmanager
    def _keeping_replaced(self) -> Iterator[None]:
        """If the block displaces any of the visitor's own files, keep a way back to them."""
        files, typed, edits = {} if self.example else dict(self.files), dict(self.typed), dict(self.edits)
        replaced, scenario = self.replaced, session.loaded_scenario()
        yield
        gone = [old.source.name for kind, old in files.items() if self.files.get(kind) is not old]
        # Files that gave no scenario must not push out earlier ones that did.
        if gone and (scenario is not None or replaced is None):
            # `clear` forgets the scenario, so one that is still loaded has the new log's devices.
            is_new_log = "scenario" not in files and self.files.get("log") is not files.get("log")
            replayable = scenario if is_new_log and session.loaded() else None
            replaced = Replaced(list(dict.fromkeys(gone)), files, typed, edits, replayable)
        self.replaced = replaced

    def _belongs(self, log: Upload) -> bool:
        """Whether a new log names the devices of what is loaded. Tables that wait for a log take any."""
        if self.example or not (self.files.keys() & {"log", "scenario"}):
            return not self.example
        loaded = session.loaded_scenario()
        return loaded is None or not log.first_names("device").isdisjoint(loaded.device_names)


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = _own_copy(kept.restored().get("workspace") or Workspace())
        # Loading it afresh also puts it on the sliders.
        session.clear_loaded()
    return st.session_state["workspace"]


def keep_for_a_reload(space: Workspace) -> bool:
    """Says whether there is room."""
    loaded = session.loaded()
    size_bytes = sum(len(source.data) for upload in space.files.values() for source in upload.sources)
    size_bytes += loaded.scenario.popularity.nbytes if loaded else 0
    # A scenario's derived tables are several times its size, and a copy has none.
    bare = loaded and dataclasses.replace(loaded, scenario=loaded.scenario.replace())
    return kept.keep({"workspace": _own_copy(space), "loaded": bare} if space.files else {}, size_bytes)


def _own_copy(space: Workspace) -> Workspace:
    """The files and the changes, without what is derived from them.

    Two tabs must share nothing that changes.
    """
    files = {kind: dataclasses.replace(upload) for kind, upload in space.files.items()}
    return Workspace(files, space.example, dict(space.typed), dict(space.edits), tab=space.tab)

"""One visitor's files, and all that they have changed. It outlives the page's widgets."""

import contextlib
import dataclasses
import uuid
from collections.abc import Iterator
from typing import Any

import streamlit as st

from mecdash.checks.check import Answer
from mecdash.files.columns import find_columns
from mecdash.files.examples import Example
from mecdash.files.kinds import LAYOUTS, kinds_of
from mecdash.files.scenario_file import parse_scenario, scenario_bytes
from mecdash.files.source import Source, blamed_on
from mecdash.files.table import Reading, Table, open_table
from mecdash.files.workbook import ZIP_START
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.ui import session

KIND_LABELS = {"scenario": "scenario", "log": "request log", "devices": "device table", "tasks": "task table"}

# Larger files are read in a worker, where they stall no other visitor. A workbook is slow for its size.
_QUICK_TEXT_BYTES = 1_000_000
_QUICK_WORKBOOK_BYTES = 50_000


@dataclasses.dataclass
class Upload:
    """A file in one role. Any change makes a new Upload, so `id` can key what is derived from it."""

    source: Source
    kind: str
    reading: Reading = dataclasses.field(default_factory=Reading)
    id: str = dataclasses.field(init=False, default_factory=lambda: uuid.uuid4().hex)
    _table: Table | None = dataclasses.field(init=False, default=None)

    @property
    def is_quick_to_read(self) -> bool:
        data = self.source.data
        return len(data) <= (_QUICK_WORKBOOK_BYTES if data.startswith(ZIP_START) else _QUICK_TEXT_BYTES)

    def table(self) -> Table:
        if self._table is None:
            with blamed_on(self.source.name):
                self._table = open_table(self.source, LAYOUTS[self.kind], self.reading)
        return self._table

    def first_names(self, noun: str) -> set[str]:
        """The devices or tasks in the first rows of a table."""
        column = find_columns(self.table().header, LAYOUTS[self.kind], self.reading.columns).get(noun)
        return {row[column.index] for row in self.table().preview} if column else set()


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

    def undo_changes(self) -> None:
        self.typed = {name: text for name, text in self.typed.items() if name == "slot" and self.files}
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
                    if new.setdefault(kind, upload) is not upload:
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
    return st.session_state.setdefault("workspace", Workspace())

"""From a request log, its tables and a few assumed values to a scenario."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mecdash.files.fact_table import Facts
from mecdash.files.notes import Notes, counted, some_names
from mecdash.files.request_log import RequestLog
from mecdash.model.arrays import Floats
from mecdash.model.errors import InputError, quoted
from mecdash.model.physics import spectral_efficiency
from mecdash.model.scenario import Scenario
from mecdash.model.setting import ASSUMED, PARAMETERS


@dataclasses.dataclass(frozen=True, eq=False)
class Imported:
    scenario: Scenario
    log: RequestLog
    notes: Notes
    filled: dict[str, float]
    """The parameters that the tables left open somewhere, with the value that filled the gaps."""

    def to_json(self) -> dict[str, Any]:
        return {
            "devices": self.scenario.devices,
            "tasks": self.scenario.tasks,
            "slots": self.log.requests.slots,
            "requests": len(self.log.requests),
            "repeat_requests": self.log.repeats,
            "incomplete_rows": self.log.incomplete,
            **dataclasses.asdict(self.notes),
        }


def build_scenario(
    log: RequestLog,
    devices: Facts | None = None,
    tasks: Facts | None = None,
    values: Mapping[str, float] | None = None,
) -> Imported:
    """What the tables lack comes from `values`, by parameter name, or else from `ASSUMED`."""
    notes = sum((facts.notes for facts in (devices, tasks) if facts), log.notes + Notes())
    filler = _Filler(values or {}, notes)
    device = _Lookup(devices, log.device_names, "device", notes)
    task = _Lookup(tasks, log.task_names, "task", notes)

    efficiency, snr_db = device.column("spectral_efficiency"), device.column("snr_db")
    from_snr = device.fallback("spectral_efficiency", "snr_db")
    efficiency[from_snr] = spectral_efficiency(snr_db[from_snr])
    if from_snr.any():
        notes.assumed.append(
            f"spectral efficiency is log2(1 + SNR) for {counted(int(from_snr.sum()), 'device')}"
        )
    input_bits = filler.fill("input", task.column("input_bits"), task)
    output_bits = task.column("output_bits")
    task.fallback("output_bits", "alpha")
    alpha = filler.fill("alpha", np.where(np.isnan(output_bits), task.column("alpha"), 1.0), task)
    scenario = Scenario(
        input_bits=input_bits,
        output_bits=np.where(np.isnan(output_bits), alpha * input_bits, output_bits),
        cycles_per_bit=filler.fill("cycles-per-bit", task.column("cycles_per_bit"), task),
        cache_bits=filler.fill("cache", device.column("cache_bits"), device),
        cpu_hz=filler.fill("cpu", device.column("cpu_hz"), device),
        energy_j=filler.fill("energy", device.column("energy_j"), device),
        spectral_efficiency=filler.fill("efficiency", efficiency, device),
        deadline_s=1.0,
        mu=0.0,
        popularity=log.requests.popularity(len(log.device_names), len(log.task_names)),
        device_names=log.device_names,
        task_names=log.task_names,
    )
    for name in (name for name in ASSUMED if name not in filler.tabled):
        scenario = PARAMETERS[name].varied(scenario, filler.value(name))
    if unused := [name for name in values or {} if name not in filler.filled]:
        notes.left_out.append(f"the given {', '.join(unused)}, because the tables leave no gap to fill")
    if log.size_column and tasks is None and "input" not in (values or {}):
        notes.warnings.append(
            f"{log.name}: column {quoted(log.size_column)} was not used, so every task has the default size. "
            "Sizes are read from a task table, with a row for each task."
        )
    return Imported(scenario, log, notes, filler.filled)


class _Lookup:
    """A table's rows in the order of the log's names. Letter case matters only where it tells names apart."""

    def __init__(self, facts: Facts | None, names: Sequence[str], noun: str, notes: Notes) -> None:
        self.names, self.noun, self._facts, self._notes = names, noun, facts, notes
        if facts is None:
            return
        exact = {name: row for row, name in enumerate(facts.names)}
        in_log = set(names)
        folded = {name.casefold(): row for name, row in exact.items() if name not in in_log}
        self._rows = np.array([exact.get(name, folded.get(name.casefold(), -1)) for name in names])
        if (self._rows < 0).all():
            raise InputError(
                f"{facts.name}: "
                f"none of its {noun}s ({some_names(facts.names)}) is in the log ({some_names(names)})"
            )
        if loose := [
            name for name, row in zip(names, self._rows, strict=True) if row >= 0 and name not in exact
        ]:
            notes.assumed.append(
                f"{facts.name}: apart from letter case, it has the log's {some_names(loose)}"
            )
        used = set(self._rows.tolist())
        if idle := [name for name, row in exact.items() if row not in used]:
            notes.left_out.append(
                f"{facts.name}: {counted(len(idle), noun)} without a request: {some_names(idle)}"
            )

    def column(self, field: str) -> Floats:
        """NaN where the table has no value."""
        if self._facts is None or field not in self._facts.columns:
            return np.full(len(self.names), np.nan)
        return np.where(self._rows >= 0, self._facts.columns[field][self._rows], np.nan)

    def fallback(self, field: str, substitute: str) -> np.ndarray:
        """Where only `substitute` is given. Where both are, `field` wins, with a note."""
        given, substituted = (~np.isnan(self.column(name)) for name in (field, substitute))
        if self._facts and (both := int((given & substituted).sum())):
            self._notes.left_out.append(
                f"{self._facts.name}: {substitute} of {counted(both, self.noun)}, "
                f"because {field} is given too"
            )
        return substituted & ~given


@dataclasses.dataclass
class _Filler:
    given: Mapping[str, float]
    notes: Notes
    filled: dict[str, float] = dataclasses.field(default_factory=dict)
    tabled: set[str] = dataclasses.field(default_factory=set)
    """The parameters that a table can give."""

    def value(self, name: str, whom: str = "") -> float:
        parameter = PARAMETERS[name]
        value = self.filled[name] = parameter.checked(self.given.get(name, ASSUMED[name]))
        origin = "as given" if name in self.given else "a default, not from your data"
        self.notes.assumed.append(f"{name} {parameter.format(value, 6)}{whom} ({origin})")
        return value

    def fill(self, name: str, column: Floats, lookup: _Lookup) -> Floats:
        self.tabled.add(name)
        gaps = np.isnan(column)
        if not gaps.any():
            return column
        lacking = [lookup.names[index] for index in np.flatnonzero(gaps).tolist()]
        whom = (
            f"every {lookup.noun}"
            if gaps.all()
            else f"{counted(len(lacking), lookup.noun)} that the table lacks it for, {some_names(lacking)}"
        )
        return np.where(gaps, self.value(name, f" for {whom}"), column)

"""From a request log, its tables and a few assumed values to a scenario."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mecdash.files.importing.fact_table import Facts
from mecdash.files.logs.busiest import check_fits
from mecdash.files.logs.request_log import RequestLog
from mecdash.files.logs.urls import find_urls
from mecdash.files.logs.warnings import slot_sentence
from mecdash.files.notes import Kind, Notes, counted, some_names
from mecdash.model.arrays import Floats
from mecdash.model.errors import Advice, InputError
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
    check_fits(log)
    notes = sum((facts.notes for facts in (devices, tasks) if facts), log.notes + Notes())
    filler = _Filler(values or {}, notes)
    device = _Lookup(devices, log.device_names, "device", notes)
    task = _Lookup(tasks, log.task_names, "task", notes)

    efficiency = _efficiency(device, log, notes)
    input_bits, output_bits = task.column("input_bits"), task.column("output_bits")
    task.fallback("output_bits", "alpha")
    alpha = filler.fill("alpha", np.where(np.isnan(output_bits), task.column("alpha"), 1.0), task)
    if log.size_bits is not None:
        input_bits = _with_logged_sizes(log, input_bits, np.isnan(output_bits), alpha, filler)
    input_bits = filler.fill("input", input_bits, task)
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
    if tasks is not None or "input" in (values or {}):
        notes.warnings = notes.warnings_but(Kind.SIZES_UNUSED)
    slot = {"slot": slot_sentence(log.slot_s)} if log.slot_s else {}
    scenario = scenario.replace(assumed=filler.stated | slot, reading=log.reading or None)
    return Imported(scenario, log, notes, filler.filled)


def _efficiency(device: "_Lookup", log: RequestLog, notes: Notes) -> Floats:
    """Each device's efficiency: the table's own, else its CQI or SNR, else the log's channels, else NaN."""
    efficiency = device.column("spectral_efficiency")
    from_cqi = device.fallback("spectral_efficiency", "cqi")
    from_snr = device.fallback("spectral_efficiency", "snr_db") & device.fallback("cqi", "snr_db")
    efficiency[from_cqi] = device.column("cqi")[from_cqi]
    efficiency[from_snr] = spectral_efficiency(device.column("snr_db")[from_snr])
    if count := int(from_snr.sum()):
        notes.assumed.append(f"spectral efficiency is log2(1 + SNR) for {counted(count, 'device')}")
    if (logged := log.requests.efficiency) is not None:
        usable = log.requests.only(~np.isnan(logged) & np.isnan(efficiency)[log.requests.device])
        efficiency = usable.mean_efficiency(efficiency)
        if count := len(np.unique(usable.device)):
            whom = counted(count, "device")
            notes.assumed.append(
                f"spectral efficiency is the harmonic mean of the logged channels for {whom}"
            )
        if lacking := int(np.isnan(logged).sum()):
            notes.assumed.append(f"the device's channel for {counted(lacking, 'request')} without one")
    return efficiency


def _with_logged_sizes(
    log: RequestLog, input_bits: Floats, lacks_output: np.ndarray, alpha: Floats, filler: "_Filler"
) -> Floats:
    """`input_bits`, with the log's sizes for the tasks that the task table gives no size for."""
    assert log.size_bits is not None
    is_output = log.sizes == "output"
    is_used = np.isnan(input_bits) & ~np.isnan(log.size_bits) & (lacks_output | (not is_output))
    if count := int(is_used.sum()):
        other = "input" if is_output else "output"
        filler.stated["sizes"] = (
            f"the largest logged size is the {log.sizes} size of {counted(count, 'task')}"
        )
        filler.notes.assumed.append(
            Advice(f"{filler.stated['sizes']}; to take it as the {other} size, say so", f"--sizes {other}")
        )
    return np.where(is_used, log.size_bits / (alpha if is_output else 1), input_bits)


class _Lookup:
    """A table's rows in the order of the log's names. Letter case matters only where it tells names apart."""

    def __init__(self, facts: Facts | None, names: Sequence[str], noun: str, notes: Notes) -> None:
        self.names, self.noun, self._facts, self._notes = names, noun, facts, notes
        if facts is None:
            return
        exact = {name: row for row, name in enumerate(facts.names)}
        in_log = set(names)
        folded = {_folded(name): row for name, row in exact.items() if name not in in_log}
        self._rows = np.array([exact.get(name, folded.get(_folded(name), -1)) for name in names])
        lacking = [name for name, row in zip(names, self._rows, strict=True) if row < 0 and noun == "task"]
        if alike := find_urls(facts.names, lacking):
            self._rows = np.array([alike.get(name, row) for name, row in zip(names, self._rows, strict=True)])
        if (self._rows < 0).all():
            raise InputError(
                f"{facts.name}: "
                f"none of its {noun}s ({some_names(facts.names)}) is in the log ({some_names(names)})"
            )
        if loose := [
            name for name, row in zip(names, self._rows, strict=True) if row >= 0 and name not in exact
        ]:
            notes.assumed.append(
                f"{facts.name}: apart from letter case, a .0 or a host, it has the log's {some_names(loose)}"
            )
        used = set(self._rows.tolist())
        if idle := [name for name, row in exact.items() if row not in used]:
            notes.left_out.append(
                f"{facts.name}: {counted(len(idle), noun)} without a request: {some_names(idle)}"
            )

    def column(self, field: str) -> Floats:
        """The field's value for each name in the log; NaN where the table has none."""
        if self._facts is None or field not in self._facts.columns:
            return np.full(len(self.names), np.nan)
        return np.where(self._rows >= 0, self._facts.columns[field][self._rows], np.nan)

    def fallback(self, field: str, substitute: str) -> np.ndarray:
        """A mask of the rows that have `substitute` but not `field`. Rows that have both get a note."""
        given, substituted = (~np.isnan(self.column(name)) for name in (field, substitute))
        if self._facts and (both := int((given & substituted).sum())):
            self._notes.left_out.append(
                f"{self._facts.name}: {substitute} of {counted(both, self.noun)}, "
                f"because {field} is given too"
            )
        return substituted & ~given


def _folded(name: str) -> str:
    return name[:-2] if name.endswith(".0") and name[:-2].isdigit() else name.casefold()


@dataclasses.dataclass
class _Filler:
    """Fills the gaps in the tables with given or default values, and notes each."""

    given: Mapping[str, float]
    notes: Notes
    filled: dict[str, float] = dataclasses.field(default_factory=dict)
    stated: dict[str, str] = dataclasses.field(default_factory=dict)
    tabled: set[str] = dataclasses.field(default_factory=set)
    """The parameters that a table can give."""

    def value(self, name: str, whom: str = "") -> float:
        parameter = PARAMETERS[name]
        value = self.filled[name] = parameter.checked(self.given.get(name, ASSUMED[name]))
        origin = "as given" if name in self.given else "a default, not from your data"
        self.stated[name] = f"{name} {parameter.format(value, 6)}{whom} ({origin})"
        self.notes.assumed.append(self.stated[name])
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
            else f"{counted(len(lacking), lookup.noun)} that the files lack it for, {some_names(lacking)}"
        )
        return np.where(gaps, self.value(name, f" for {whom}"), column)

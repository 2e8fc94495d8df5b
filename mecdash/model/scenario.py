"""Devices, tasks and who asks for what."""

import dataclasses
import hashlib
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mecdash.model import physics
from mecdash.model.arrays import Bools, Floats
from mecdash.model.errors import InputError, quoted, strict_keywords
from mecdash.model.limits import LARGEST_QUANTITY, SMALLEST_QUANTITY, check_size, range_fault

TASK_COLUMNS = ("input_bits", "output_bits", "cycles_per_bit")
DEVICE_COLUMNS = ("cache_bits", "energy_j", "cpu_hz", "spectral_efficiency")
MAY_BE_ZERO = frozenset({"cache_bits", "energy_j", "cycles_per_bit", "mu"})

# Files hold rounded probabilities, and a long row adds their errors up.
_ROW_SUM_SLACK = 1e-4


@dataclasses.dataclass(frozen=True, eq=False, init=False, repr=False)
class Scenario:
    """K devices, F tasks and one edge server, in SI units. Checked when built, then read-only.

    Task columns have shape (F,) and device columns (K,); a single number stands for all.

    Args:
        deadline_s: τ, within which a request must be served.
        mu: μ, in J·s² per cycle: a cycle takes μ·f² joules.
        input_bits: I, by task.
        output_bits: O, by task.
        cycles_per_bit: w, by task.
        cache_bits: C, by device.
        energy_j: Ē, the mean for computing in a slot, by device.
        cpu_hz: f, by device.
        spectral_efficiency: In bit/s/Hz, by device.
        popularity: The chance that device k asks for task f in a slot, shape (K, F). A row sums to at most 1.
        task_names: By default t1, t2, …
        device_names: By default d1, d2, …
        assumed: By parameter, a sentence on what an import assumed. It changes no result and no comparison.
        reading: How an import read its log: `slot_s` and the reading keywords of `replay`, which are then the
            defaults for any log that is served. It changes no comparison.

    >>> phone = Scenario(deadline_s=0.02, mu=1e-28, input_bits=[4e5, 8e5], output_bits=1.6e6,
    ...                  cycles_per_bit=10, cache_bits=1e6, energy_j=2e-3, cpu_hz=2.4e9,
    ...                  spectral_efficiency=2, popularity=[[0.7, 0.3]])
    >>> phone.replace(cache_bits=2e6).cache_bits.tolist()
    [2000000.0]
    """

    deadline_s: float
    mu: float
    input_bits: Floats
    output_bits: Floats
    cycles_per_bit: Floats
    cache_bits: Floats
    energy_j: Floats
    cpu_hz: Floats
    spectral_efficiency: Floats
    popularity: Floats
    task_names: tuple[str, ...]
    device_names: tuple[str, ...]
    assumed: Mapping[str, str] | None
    reading: Mapping[str, Any] | None

    @strict_keywords
    def __init__(
        self,
        *,
        deadline_s: float,
        mu: float,
        input_bits: ArrayLike,
        output_bits: ArrayLike,
        cycles_per_bit: ArrayLike,
        cache_bits: ArrayLike,
        energy_j: ArrayLike,
        cpu_hz: ArrayLike,
        spectral_efficiency: ArrayLike,
        popularity: ArrayLike,
        task_names: Sequence[str] | None = None,
        device_names: Sequence[str] | None = None,
        assumed: Mapping[str, str] | None = None,
        reading: Mapping[str, Any] | None = None,
    ) -> None:
        chances = _numbers("popularity", popularity)
        if chances.ndim != 2:
            raise InputError("popularity needs a row per device and a column per task")
        check_size(*chances.shape)
        devices = _names("device", device_names, chances.shape[0])
        tasks = _names("task", task_names, chances.shape[1])
        _check_popularity(chances, devices, tasks)
        fields: dict[str, Any] = {"popularity": chances, "device_names": devices, "task_names": tasks}
        for name, values in zip(TASK_COLUMNS, (input_bits, output_bits, cycles_per_bit), strict=True):
            fields[name] = _column(name, values, "task", tasks)
        device_values = cache_bits, energy_j, cpu_hz, spectral_efficiency
        for name, values in zip(DEVICE_COLUMNS, device_values, strict=True):
            fields[name] = _column(name, values, "device", devices)
        fields |= {"deadline_s": _scalar("deadline_s", deadline_s), "mu": _scalar("mu", mu)}
        if assumed is not None and not (
            isinstance(assumed, Mapping)
            and all(isinstance(text, str) for pair in assumed.items() for text in pair)
        ):
            raise InputError("assumed must give a sentence for each name")
        if not isinstance(reading, Mapping | None):
            raise InputError("reading must give a value for each keyword")
        fields["reading"] = None if reading is None else dict(reading)
        self.__dict__.update(fields, assumed=None if assumed is None else dict(assumed))

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with some fields changed, checked again."""
        return Scenario(**{**self._fields(), **changes})

    def _fields(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def __reduce__(self) -> tuple[Any, ...]:
        # Derived tables are several times the size of the data, so they stay out of pickles.
        return _rebuild, (self._fields(),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"Scenario({self.devices} devices, {self.tasks} tasks)"

    @property
    def devices(self) -> int:
        return len(self.device_names)

    @property
    def tasks(self) -> int:
        return len(self.task_names)

    @cached_property
    def fingerprint(self) -> str:
        """A digest of every value and name, for use as a cache key."""
        digest = hashlib.sha256()
        for value in (value for name, value in self._fields().items() if name not in ("assumed", "reading")):
            digest.update(value.tobytes() if isinstance(value, np.ndarray) else ascii(value).encode())
        return digest.hexdigest()

    @cached_property
    def hz_per_bps(self) -> Floats:
        """Each device's channel cost c = 1 / spectral efficiency, shape (K,)."""
        return _frozen(1 / self.spectral_efficiency)

    @cached_property
    def output_rate_bps(self) -> Floats:
        """R4, the rate that delivers an output within the deadline, shape (F,)."""
        return _frozen(physics.output_rate_bps(self.output_bits, self.deadline_s))

    @cached_property
    def input_rate_bps(self) -> Floats:
        """R3, the rate that delivers an input in time to compute it, shape (K, F); infinite if none does."""
        return _frozen(physics.input_rate_bps(self.input_bits, self._compute_seconds(), self.deadline_s))

    @cached_property
    def can_compute(self) -> Bools:
        """Where route 2 is allowed, shape (K, F)."""
        return _frozen(physics.meets_deadline(self._compute_seconds(), self.deadline_s))

    @cached_property
    def can_download_input(self) -> Bools:
        """Where route 3 is allowed, shape (K, F)."""
        return _frozen(np.isfinite(self.input_rate_bps))

    @cached_property
    def request_energy_j(self) -> Floats:
        """The energy of computing task f once on device k, shape (K, F)."""
        joules = physics.compute_joules(self.mu, self.input_bits, self.cycles_per_bit, self.cpu_hz[:, None])
        return _frozen(joules)

    @cached_property
    def mean_energy_j(self) -> Floats:
        """P·μ·I·w·f², what routes 2 and 3 take from the energy budget, shape (K, F)."""
        return _frozen(self.popularity * self.request_energy_j)

    def _compute_seconds(self) -> Floats:
        return physics.compute_seconds(self.input_bits, self.cycles_per_bit, self.cpu_hz[:, None])


def busiest(scenario: Scenario, devices: int | None = None, tasks: int | None = None) -> dict[str, Any]:
    """The changes for `replace` that keep only so many of the busiest devices and tasks, in their order."""
    rows, columns = (
        np.sort(np.argsort(-scenario.popularity.sum(axis=axis).round(12), kind="stable")[:count])
        for axis, count in ((1, devices), (0, tasks))
    )
    return {
        "popularity": scenario.popularity[np.ix_(rows, columns)],
        "device_names": [scenario.device_names[k] for k in rows],
        "task_names": [scenario.task_names[f] for f in columns],
        **{name: getattr(scenario, name)[rows] for name in DEVICE_COLUMNS},
        **{name: getattr(scenario, name)[columns] for name in TASK_COLUMNS},
    }


def _rebuild(fields: dict[str, Any]) -> Scenario:
    return Scenario(**fields)


def _frozen(values: np.ndarray) -> np.ndarray:
    values.flags.writeable = False
    return values


def _numbers(name: str, values: ArrayLike) -> Floats:
    try:
        return _frozen(np.array(values, dtype=float, order="C"))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold only numbers, in rows of one length") from None


def _scalar(name: str, value: float) -> float:
    number = _numbers(name, value)
    if number.ndim:
        raise InputError(f"{name} must be one number")
    if fault := range_fault(float(number), zero_allowed=name in MAY_BE_ZERO):
        raise InputError(f"{name} {fault}")
    return float(number)


def _names(noun: str, names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"{noun[0]}{number}" for number in range(1, count + 1))
    if len(names) != count:
        raise InputError(f"popularity covers {count} {noun}s, but {len(names)} are listed")
    texts = tuple(map(str, names))
    if len(set(texts)) < count:
        raise InputError(f"two {noun}s are named {quoted(Counter(texts).most_common(1)[0][0])}")
    return texts


def _column(name: str, values: ArrayLike, noun: str, names: tuple[str, ...]) -> Floats:
    column = _numbers(name, values)
    if column.ndim == 0:
        column = _frozen(np.full(len(names), column))
    if column.shape != (len(names),):
        raise InputError(f"{name} needs one value per {noun} ({len(names)}), not {column.size}")
    for index in np.flatnonzero(~((column >= SMALLEST_QUANTITY) & (column <= LARGEST_QUANTITY))):
        if fault := range_fault(column[index], zero_allowed=name in MAY_BE_ZERO):
            raise InputError(f"{noun} {quoted(names[index])}: {name} {fault}")
    return column


def _check_popularity(chances: Floats, devices: tuple[str, ...], tasks: tuple[str, ...]) -> None:
    outside = ~((chances >= 0) & (chances <= 1))
    if outside.any():
        device, task = np.argwhere(outside)[0]
        raise InputError(
            f"popularity of task {quoted(tasks[task])} on device {quoted(devices[device])} "
            f"must lie between 0 and 1, not {chances[device, task]:g}"
        )
    sums = chances.sum(axis=1)
    if sums.max() > 1 + _ROW_SUM_SLACK:
        raise InputError(
            f"popularity of device {quoted(devices[int(sums.argmax())])} sums to {sums.max():g}; "
            "a device asks for at most one task a slot, so its row sums to at most 1"
        )

"""A log that is too large for a scenario, cut to its busiest devices and tasks."""

import dataclasses

import numpy as np

from mecdash.files.logs import warnings as log_warnings
from mecdash.files.logs.request_log import RequestLog
from mecdash.files.notes import Kind, Notes, counted
from mecdash.model.arrays import Bools, Ints
from mecdash.model.errors import InputError
from mecdash.model.limits import MAX_DEVICES, MAX_PAIRS, MAX_TASKS, check_size
from mecdash.model.units import format_percent


class TooManyNamesError(InputError):
    """Its args: message, devices and tasks that would fit, their share of the requests, and the cause."""

    def __str__(self) -> str:
        return self.message


def check_fits(log: RequestLog) -> None:
    try:
        check_size(len(log.device_names), len(log.task_names))
    except InputError as error:
        device, task = _ranks(log.requests.device), _ranks(log.requests.task)
        counts = {min(count, len(log.device_names)) for count in (50, 100, 200, 500, 1_000, MAX_DEVICES)}
        options = [
            (count, min(MAX_PAIRS // count, MAX_TASKS, len(log.task_names))) for count in sorted(counts)
        ]
        shares = [float(((device < k) & (task < f)).mean()) for k, f in options]
        devices, tasks = options[int(np.argmax(shares))]
        raise TooManyNamesError(
            f"{log.name}: {error}. --keep-devices {devices} --keep-tasks {tasks} would keep the busiest, "
            f"with {format_percent(max(shares))} of the requests",
            devices,
            tasks,
            max(shares),
            f"{log.name}: {error}.",
        ) from None


def keep_busiest(log: RequestLog, devices: int | None, tasks: int | None) -> RequestLog:
    """Devices and tasks are ranked by their requests in the whole log; ties go by name."""
    old = log.requests
    kept: Bools = (_ranks(old.device) < (devices or np.inf)) & (_ranks(old.task) < (tasks or np.inf))
    if kept.all():
        return log
    if not kept.any():
        raise InputError(
            f"{log.name}: its busiest devices never ask for its busiest tasks; keep more of either"
        )
    (used_devices, device), (used_tasks, task) = (
        np.unique(each[kept], return_inverse=True) for each in (old.device, old.task)
    )
    requests = dataclasses.replace(old.only(kept), device=device, task=task)
    line = (
        f"{log.name}: {format_percent(1 - kept.mean())} of the requests "
        f"({len(old) - len(requests):,}), to keep "
        f"the busiest: {len(used_devices):,} of {counted(len(log.device_names), 'device')} and "
        f"{len(used_tasks):,} of "
        f"{counted(len(log.task_names), 'task')}, with {format_percent(kept.mean())} of the requests"
    )
    if len(used_devices) < min(devices or 0, len(log.device_names)) or len(used_tasks) < min(
        tasks or 0, len(log.task_names)
    ):
        line += "; others of the busiest have no request among these"
    warnings = log.notes.warnings_but(Kind.TOO_SHORT)
    warnings += filter(None, [log_warnings.shortness_warning(requests)])
    return dataclasses.replace(
        log,
        device_names=tuple(log.device_names[index] for index in used_devices),
        task_names=tuple(log.task_names[index] for index in used_tasks),
        requests=requests,
        size_bits=None if log.size_bits is None else log.size_bits[used_tasks],
        notes=Notes(log.notes.read, log.notes.assumed, [line, *log.notes.left_out], warnings),
    )


def _ranks(numbers: Ints) -> Ints:
    """For each request, the rank of its device or task, where 0 is the busiest."""
    return np.argsort(np.argsort(-np.bincount(numbers), kind="stable"))[numbers]

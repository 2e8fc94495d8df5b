"""A log's requests by the devices and tasks of a scenario."""

import dataclasses

import numpy as np

from mecdash.files.logs.request_log import RequestLog
from mecdash.files.logs.urls import find_urls
from mecdash.files.logs.warnings import slot_sentence, slot_text
from mecdash.files.notes import Kind, Notes, counted, some_names
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests

_MOST_REQUESTS = 0.8
_FEW_REQUESTS, _NEARLY_IDLE = 100, 0.05


def match_log(scenario: Scenario, log: RequestLog) -> tuple[Requests, list[str]]:
    """The log's requests by the scenario's indices, and notes on all that are left out."""
    indices, left_out = [], list(log.notes.left_out)
    for noun, known, names, asked in (
        ("device", scenario.device_names, log.device_names, log.requests.device),
        ("task", scenario.task_names, log.task_names, log.requests.task),
    ):
        position = {name: index for index, name in enumerate(known)}
        if noun == "task" and (alike := find_urls(known, [each for each in names if each not in position])):
            position |= alike
            left_out.append(f"{log.name}: any host in {some_names([*alike])}, to match the scenario's tasks")
        indices.append(np.array([position.get(name, -1) for name in names])[asked])
        unknown = [name for name in names if name not in position]
        if len(unknown) == len(names):
            raise InputError(
                f"{log.name}: none of its {noun}s ({some_names(names)}) "
                f"is in the scenario ({some_names(known)})"
            )
        if unknown:
            lost = counted(int((indices[-1] < 0).sum()), "request")
            left_out.append(
                f"{log.name}: {lost} with {counted(len(unknown), noun)} "
                f"that the scenario lacks: {some_names(unknown)}"
            )
    device, task = indices
    matched = dataclasses.replace(log.requests, device=device, task=task).only((device >= 0) & (task >= 0))
    if (logged := matched.efficiency) is not None:
        filled = np.where(np.isnan(logged), scenario.spectral_efficiency[matched.device], logged)
        matched = dataclasses.replace(matched, efficiency=filled)
    return matched, left_out


def split_log(name: str, requests: Requests, fit: float) -> tuple[Requests, Requests]:
    """The first `fit` of the slots, to learn from, and the rest."""
    cut = round(requests.slots * fit)
    seen, unseen = requests.between(0, cut), requests.between(cut, requests.slots)
    if not (len(seen) and len(unseen)):
        raise InputError(
            f"{name} is too short to split after slot {cut:,} of {requests.slots:,}: both parts need requests"
        )
    return seen, unseen


def lopsided_split(seen: Requests, unseen: Requests) -> str:
    """A warning if one part is nearly idle, as when a stray row lies far from the others in time."""
    for part, other, which in ((seen, unseen, "to learn from"), (unseen, seen, "that are scored")):
        if len(part) < _FEW_REQUESTS and len(part) / part.slots < _NEARLY_IDLE * len(other) / other.slots:
            return (
                f"The {part.slots:,} slots {which} hold only {len(part):,} of the "
                f"{len(part) + len(other):,} requests. If a row's time lies far from the others, remove it; "
                "otherwise learn from another share of the log."
            )
    return ""


def log_warnings(scenario: Scenario, log: RequestLog, matched: Requests) -> list[str]:
    """Why a figure from serving this log may mislead. They belong beside the figure."""
    served, logged = len(matched), len(log.requests)
    found = Notes()
    imported = (scenario.assumed or {}).get("slot")
    if imported and log.slot_s and imported != slot_sentence(log.slot_s):
        text = f"In the scenario {imported}, but in the log {slot_text(log.slot_s)}. Use one length for both."
        found.warn(Kind.SLOT_DIFFERS, text)
    if served < _MOST_REQUESTS * logged:
        found.warn(
            Kind.UNMATCHED,
            f"Only {served:,} of the log's {logged:,} requests are served, so every bandwidth is too "
            "low. The others have a device or a task that the scenario lacks; "
            "import this log, or keep more of it.",
        )
    found.warnings += log.notes.warnings_but(Kind.TOO_SHORT, Kind.SIZES_UNUSED)
    if log.requests.efficiency is not None:
        lacking = int(np.isnan(log.requests.efficiency).sum())
        found.warn(
            Kind.CHANNELS,
            f"Each request has the channel that {log.name} gives for it, not its device's in the scenario"
            + (f", but for {counted(lacking, 'request')} without one." if lacking else "."),
        )
    return found.warnings

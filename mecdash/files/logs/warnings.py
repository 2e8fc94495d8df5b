"""Signs that an answer from a log would mean little, each with its remedy."""

import re
from collections.abc import Sequence

import numpy as np

from mecdash.files.notes import Kind, Notes, counted, some_names
from mecdash.files.tables.addresses import DOMAIN, first_address
from mecdash.files.tables.table import NO_VALUE
from mecdash.model.arrays import Ints
from mecdash.model.errors import Message
from mecdash.model.limits import MAX_LOG_NAMES
from mecdash.model.slots import Requests
from mecdash.model.units import Unit, format_percent, format_quantity

_FEW_REQUESTS_PER_DEVICE = 30
_MANY_NEW_REQUESTS = 0.2
_MANY_REPEATS = 0.2
_FEW_BUSY_SLOTS = 0.05
_ROUNDED_ID = re.compile(r"\d([.,]\d{1,9})?[Ee]\+\d\d")
_LONG_UNITS = {"d": 86_400, "h": 3_600, "min": 60}
_ROUND_LENGTHS_S = (
    *(step * 10.0**power for power in range(-3, 1) for step in (1, 2, 5)),
    *(10, 20, 30, 60, 120, 300, 600, 1_800, 3_600, 7_200, 21_600, 43_200),
    *(days * 86_400 for days in (1, 7, 30, 365)),
)


def slot_text(slot_s: float) -> str:
    whole = (f"{slot_s // size:.0f} {unit}" for unit, size in _LONG_UNITS.items() if not slot_s % size)
    return next(whole, format_quantity(slot_s, Unit.SECONDS, 6))


def slot_sentence(slot_s: float) -> str:
    return f"a slot lasts {slot_text(slot_s)}"


def suggested_slot_s(time_ns: Ints, device: Ints) -> float | None:
    """A round length that three quarters of the gaps between a device's requests exceed."""
    return _fitting_length_s(_gaps_ns(time_ns, device))


def _gaps_ns(time_ns: Ints, device: Ints) -> Ints:
    order = np.lexsort((time_ns, device))
    return np.diff(time_ns[order])[np.diff(device[order]) == 0]


def _fitting_length_s(gaps_ns: Ints) -> float | None:
    if not (gaps_ns > 0).any():
        return None
    usual_s = np.quantile(gaps_ns[gaps_ns > 0], 0.25, method="lower") / 1e9
    return max((each for each in _ROUND_LENGTHS_S if each <= 1.05 * usual_s), default=_ROUND_LENGTHS_S[0])


def about_slots(
    requests: Requests, repeats: int, when: Ints, device: Ints, slot_s: float | None, notes: Notes
) -> float | None:
    """Warn, and give a better slot length if there is one. `when` and `device` include the repeats."""
    repeat_share, busy = repeats / len(when), np.count_nonzero(np.diff(requests.slot)) + 1
    is_idle, better_s = busy < _FEW_BUSY_SLOTS * requests.slots, None
    if repeat_share > _MANY_REPEATS or is_idle:
        gaps_ns = _gaps_ns(when, device)
        fitting_s = _fitting_length_s(gaps_ns) if slot_s else None
    if repeat_share > _MANY_REPEATS:
        lost = f"{format_percent(repeat_share, 0)} of the requests were left out as repeats."
        if slot_s is None:
            remedy = "The model allows a device one request in a slot; times would allow shorter slots."
            notes.warn(Kind.REPEATS, f"{lost} {remedy}")
        elif 2 * np.count_nonzero(gaps_ns == 0) > repeats:
            text = (
                f"{lost} Most share their timestamp, so no slot length would keep them. "
                "To give each request a slot of its own, go by the order of the rows"
            )
            notes.warn(Kind.SAME_TIMES, text, "--column time=")
        elif fitting_s and fitting_s < slot_s:
            better_s = fitting_s
            notes.warn(
                Kind.SLOT_UNSUITED, f"{lost} Shorter slots would keep more: try {slot_text(better_s)}."
            )
        else:
            notes.warn(Kind.REPEATS, f"{lost} Shorter slots would keep more.")
    if (gap := np.diff(requests.slot, prepend=0).max()) > max(100, 0.9 * requests.slots):
        text = f"One gap of {gap:,} idle slots fills most of the log and lowers every popularity."
        notes.warn(Kind.IDLE, f"{text} Is a time wrong?")
    elif is_idle:
        kind, remedy = Kind.IDLE, "Cut the log to a busy period, or read the peak."
        if slot_s and fitting_s and fitting_s > slot_s:
            better_s, kind = fitting_s, Kind.SLOT_UNSUITED
            remedy = f"Its own gaps suggest slots of {slot_text(fitting_s)}."
        notes.warn(
            kind,
            f"The log is nearly all idle: only {busy:,} of its {requests.slots:,} slots have a request, "
            f"so a mean bandwidth says little. {remedy}",
        )
    return better_s


def about_names(name: str, devices: Sequence[str], tasks: Sequence[str], requests: int, notes: Notes) -> None:
    for noun, names in (("device", devices), ("task", tasks)):
        if rounded := [each for each in names if _ROUNDED_ID.fullmatch(each)]:
            notes.warn(
                Kind.NAMES,
                f"{name}: a spreadsheet seems to have rounded long ids, as in {some_names(rounded)}, "
                f"so different {noun}s count as one. Export the log again, with that column as text.",
            )
        # "NA" or "null" may be a real name, so such rows are kept.
        if blanks := [each for each in names if each.lower() in NO_VALUE]:
            notes.warn(
                Kind.NAMES,
                f"{name}: {some_names(blanks)} counted as {counted(len(blanks), noun)}. "
                "If that marks a missing value, empty those cells, and their rows will be left out.",
            )
        if alike := len(names) - len(set(map(str.casefold, names))):
            notes.assumed.append(
                f"{name}: {noun} names that differ only in letter case are different {noun}s ({alike:,} such)"
            )
        if noun == "task" and 2 * len({each.partition("?")[0] for each in names}) < len(names):
            text = (
                f"{name}: most tasks differ only after a '?'. If that part only signs or counts requests, "
                "choose a column without it, such as a server log's 'path'"
            )
            notes.warn(Kind.QUERIES, text, "--column task=NAME")
        elif len(names) == requests >= 10:
            text = f"{name}: every request has a {noun} of its own. If that column only numbers the rows"
            notes.warn(Kind.COLUMN, f"{text}, choose another", f"--column {noun}=NAME")
    if stripped := [each for each in tasks if each.endswith("?") and "/" in each]:
        notes.warn(
            Kind.QUERIES,
            f"{name}: the query seems to have been stripped from {some_names(stripped)}, so different "
            "objects count as one task. Squid strips queries unless it is set to strip_query_terms off.",
        )
    if len(devices) == 1 and requests > 1 and (first_address(devices[0]) or DOMAIN.fullmatch(devices[0])):
        notes.warn(
            Kind.NAMES,
            f"{name}: every request comes from {some_names(devices)}. "
            "If that is a proxy or the server, log the client or X-Forwarded-For.",
        )


def new_request_share(seen: Requests, unseen: Requests) -> float:
    """The share of `unseen` that is for a task which its device never asked for in `seen`."""
    earlier, later = (part.device * MAX_LOG_NAMES + part.task for part in (seen, unseen))
    return float(np.isin(later, earlier, invert=True).mean()) if len(unseen) else 0.0


def shortness_warning(requests: Requests) -> str | None:
    """Why popularities counted from `requests` may not predict later traffic, or None."""
    typical = np.median(np.bincount(requests.device))
    middle = requests.slots // 2
    new = new_request_share(requests.between(0, middle), requests.between(middle, requests.slots))
    if typical < _FEW_REQUESTS_PER_DEVICE:
        reason = f"half of the devices make only {counted(int(np.ceil(typical)), 'request')} or fewer"
    elif new > _MANY_NEW_REQUESTS:
        reason = f"{format_percent(new, 0)} of the requests in its second half are new to their device"
    else:
        return None
    text = f"The log is too short to trust: {reason}. Expect a plan to do worse on new traffic."
    return Message(text, Kind.TOO_SHORT)

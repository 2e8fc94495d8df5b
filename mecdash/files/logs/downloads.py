"""Was it a download? A row's method and status tell whether the device was sent an object."""

import contextlib
import enum
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from mecdash.files.notes import Kind, counted, some_rows
from mecdash.files.tables.table import NO_VALUE, Reading, Table
from mecdash.model.arrays import Bools, Ints
from mecdash.model.errors import Advice, InputError


class Outcome(enum.IntFlag):
    """All that sets a row apart from a plain download."""

    NONE = 0
    FAILED = enum.auto()
    TUNNEL = enum.auto()
    UPLOAD = enum.auto()
    OTHER_METHOD = enum.auto()
    ABORTED = enum.auto()
    NOT_MODIFIED = enum.auto()
    REDIRECT = enum.auto()
    NO_CONTENT = enum.auto()
    FROM_CACHE = enum.auto()
    PARTIAL = enum.auto()


# A row is counted under the first that applies.
_NOT_DOWNLOADS = {
    Outcome.TUNNEL: ("tunnel", "CONNECT or status 101"),
    Outcome.UPLOAD: ("upload", "POST, PUT or PATCH"),
    Outcome.OTHER_METHOD: ("request", "HEAD, OPTIONS or another method that fetches no object"),
    Outcome.ABORTED: ("aborted request", "the answer was cut short or never sent"),
    Outcome.FROM_CACHE: ("answer", "taken from the browser's own cache"),
    Outcome.NOT_MODIFIED: ("answer", "status 304, not modified"),
    Outcome.REDIRECT: ("redirect", "status 3xx"),
    Outcome.NO_CONTENT: ("answer", "status 1xx, 204 or 205, no content"),
}
_METHODS = {"GET": Outcome.NONE, "CONNECT": Outcome.TUNNEL} | dict.fromkeys(
    ("POST", "PUT", "PATCH"), Outcome.UPLOAD
)
_STATUSES = {
    "101": Outcome.TUNNEL,
    "206": Outcome.PARTIAL,
    "304": Outcome.NOT_MODIFIED,
    "0|-1": Outcome.ABORTED,
    r"1\d\d|20[45]": Outcome.NO_CONTENT,
    r"3\d\d": Outcome.REDIRECT,
    r"[45]\d\d": Outcome.FAILED,
}
# As Squid, CloudFront, HAProxy and Envoy mark a transfer that broke off after its status was sent.
_BROKEN_OFF = re.compile(r"_ABORTED|ClientCommError|^[CcSs][DL]..$|\b[DU]C\b")


def outcomes(cells: Mapping[str, Sequence[str]], rows: int) -> np.ndarray:
    """Each row's `Outcome`, from those of the fields method, status and flags that `cells` has."""
    found = np.zeros(rows, np.int16)
    rules: dict[str, Callable[[str], Outcome]] = {
        "method": _of_method,
        "status": _of_status,
        "flags": _of_flags,
    }
    for field in rules.keys() & cells.keys():
        of_cell = {cell: int(rules[field](cell.strip())) for cell in set(cells[field])}
        if any(of_cell.values()):
            found |= np.fromiter(map(of_cell.__getitem__, cells[field]), np.int16, rows)
    return found


def _of_method(cell: str) -> Outcome:
    """The cell may be a whole request line."""
    method = cell.partition(" ")[0]
    is_method = method.isalpha() and method.lower() not in NO_VALUE
    return _METHODS.get(method.upper(), Outcome.OTHER_METHOD) if is_method else Outcome.NONE


def _of_status(cell: str) -> Outcome:
    code = cell.partition(" ")[0].replace(",", ".")
    with contextlib.suppress(ValueError):
        code = f"{float(code):g}"  # A spreadsheet may have saved 304 as 304.0 or 3.04E+02.
    return next((each for pattern, each in _STATUSES.items() if re.fullmatch(pattern, code)), Outcome.NONE)


def _of_flags(cell: str) -> Outcome:
    if cell in ("disk", "memory"):  # A HAR entry's `_fromCache`.
        return Outcome.FROM_CACHE
    return Outcome.ABORTED if _BROKEN_OFF.search(cell) else Outcome.NONE


def kept_rows(table: Table, outcome: Ints, rows: Ints, reading: Reading) -> Bools:
    """Which rows count as requests. The notes account for the others."""
    name, notes, is_kept = table.name, table.notes, np.ones(len(rows), bool)
    failed = reading.failed or ("drop" if table.is_machine_log or reading.columns.get("status") else "")
    if (has_failed := outcome & Outcome.FAILED > 0).any():
        found = f"{name}: {counted(int(has_failed.sum()), 'failed request')} (status 4xx or 5xx)"
        if failed == "drop":
            notes.left_out.append(f"{found}: {some_rows(rows[has_failed])}")
            is_kept = ~has_failed
        elif not failed:
            text = f"{found} counted like any other. To leave such out, say so"
            notes.warn(Kind.FAILED_COUNTED, text, "--failed drop")
    if not is_kept.any():
        text = "every request has failed (status 4xx or 5xx); to count them, say so"
        raise InputError(Advice(text, "--failed keep", Kind.ALL_FAILED))
    if not reading.non_downloads and (outcome[is_kept] & Outcome.UPLOAD).all():
        notes.warn(Kind.ALL_UPLOADS, f"{name}: every request is an upload. Each counts as a download here.")
    elif reading.non_downloads != "keep":
        for kind, (noun, why) in _NOT_DOWNLOADS.items():
            if (is_one := is_kept & (outcome & kind > 0)).any():
                notes.left_out.append(
                    f"{name}: {counted(int(is_one.sum()), noun)} ({why}): {some_rows(rows[is_one])}"
                )
                is_kept &= ~is_one
    if not is_kept.any():
        text = "no request is a download, by its method or status; to count them all the same, say so"
        raise InputError(Advice(text, "--non-downloads keep", Kind.NO_DOWNLOADS))
    if partial := np.count_nonzero(outcome[is_kept] & Outcome.PARTIAL):
        notes.warn(
            Kind.RANGES,
            f"{name}: {counted(int(partial), 'range request')} (status 206) counted as asking for the whole "
            "object, whose size is its largest logged answer. That overstates hits and multicasts; "
            "to tell parts apart, put the range into the task's name.",
        )
    return is_kept

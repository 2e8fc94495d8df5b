"""JSON objects as editors save them, and as mecdash writes them."""

import json
import re
from collections import Counter
from typing import Any

from mecdash.files.source import as_utf8
from mecdash.model.errors import InputError, quoted
from mecdash.model.limits import MAX_DEVICES, MAX_PAIRS, MAX_TASKS

FORMAT = 1

_MOST_RECORDS = 2 * (MAX_TASKS + MAX_DEVICES)
_MOST_VALUES = MAX_PAIRS + 5 * _MOST_RECORDS


def parse_object(data: bytes, kind: str) -> dict[str, Any]:
    """The JSON object in `data`, a file of the given kind, in a format that this version knows."""
    text, _ = as_utf8(data)
    if not re.match(rb"\s*\{", text):
        raise InputError(f"this is not a {kind} file: it must hold one JSON object, starting with {{")
    # Parsed JSON takes up to 30 times the memory of its text, so count before parsing.
    if text.count(b",") > _MOST_VALUES:
        raise InputError(f"it holds more values than the limit of {MAX_PAIRS:,} (device, task) pairs allows")
    if text.count(b"{") + text.count(b"[") > 2 * _MOST_RECORDS:
        raise InputError(f"it is past the limit of {MAX_DEVICES:,} devices or of {MAX_TASKS:,} tasks")
    try:
        content: dict[str, Any] = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("not usable JSON: it is nested too deeply, or a number is too long") from None
    _check_format(content.get("format", FORMAT))
    return content


def json_bytes(content: dict[str, Any]) -> bytes:
    """Strict JSON with one line per key, and per row of a table, so that files compare well."""

    def compact(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def spread(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], list | dict):
            return "[\n  " + ",\n  ".join(map(compact, value)) + "\n ]"
        return compact(value)

    lines = ",\n".join(f" {compact(key)}: {spread(value)}" for key, value in content.items())
    return f"{{\n{lines}\n}}\n".encode(errors="replace")


def _check_format(version: Any) -> None:
    if type(version) in (int, float) and version > FORMAT:
        raise InputError(
            f"format {quoted(version)} is newer than this mecdash reads (format {FORMAT}); upgrade mecdash"
        )
    if version != FORMAT or version is True:
        raise InputError(f"format must be the number {FORMAT}, not {quoted(version)}")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quoted(repeated)} appears twice in one object")
    return content

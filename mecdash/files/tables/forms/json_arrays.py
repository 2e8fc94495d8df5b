"""A JSON array of objects, bare or under a key as in a HAR file, read one object at a time."""

import io
import json
import re
from collections.abc import Iterator

from mecdash.files.tables.forms.lines import Lines
from mecdash.files.tables.table import ROW_LIMIT
from mecdash.model.errors import InputError
from mecdash.model.limits import MAX_LINE_BYTES, MAX_LOG_ROWS

# A browser's entries hold headers, cookies and stack traces, so they may be longer than a line.
_MOST_OBJECT_BYTES = 10 * MAX_LINE_BYTES
_BARE = re.compile(rb'\s*\[\s*(?=\{\s*")')
_UNDER_KEY = re.compile(
    rb'"(?i:entries|data|records|rows|items|results?|logs|events|requests|hits|value)"\s*:\s*\[\s*(?=\{)'
)
_INDENTED_OBJECTS = re.compile(rb"\n\},?\s*\n\{")
_SCENARIO_KEY = re.compile(rb'"(?:popularity|routes|deadline_s)"\s*:')
_HAR_BODY = re.compile(rb'"text"\s*:\s*"[^"\\]*+(?:\\.[^"\\]*+)*"')
_decode = json.JSONDecoder(parse_int=len, parse_float=len).raw_decode


def is_har(text: bytes) -> bool:
    return bool(re.match(rb'\s*\{\s*"log"\s*:\s*\{', text)) and b'"startedDateTime"' in text[:MAX_LINE_BYTES]


def array_start(text: bytes) -> tuple[int, bool] | None:
    """Where the first object starts, and whether its array is inside another object; or None."""
    if bare := _BARE.match(text):
        return bare.end(), False
    head = text[:_MOST_OBJECT_BYTES]
    if not re.match(rb"\s*\{", head) or (not is_har(text) and _SCENARIO_KEY.search(head)):
        return None
    if _INDENTED_OBJECTS.search(head):
        return 0, False
    found = _UNDER_KEY.search(head)
    return (found.end(), True) if found else None


def objects_of(text: bytes, start: int, is_inside: bool) -> Lines:
    """Each object's text, as if it were a line. Parsing the whole would take 30 times the file's memory."""
    if text.count(b"{") > MAX_LOG_ROWS:
        raise InputError(ROW_LIMIT)
    if is_har(text):
        text = text[:start] + _HAR_BODY.sub(b'"text": ""', memoryview(text)[start:])
    between = re.compile(r"[\s,]*" if is_inside else r"[\s,\[\]]*")

    def batches() -> Iterator[list[str]]:
        (raw := io.BytesIO(text)).seek(start)
        stream, rest, count = io.TextIOWrapper(raw, encoding="utf-8"), "", 0
        while more := stream.read(MAX_LINE_BYTES):
            objects, rest = _whole_objects(rest + more, between)
            if objects:
                yield objects
            count += len(objects)
            if rest.startswith("]"):
                return
            if len(rest) > _MOST_OBJECT_BYTES:
                raise InputError(
                    f"object {count + 1} is not valid JSON, "
                    f"or is past the limit of {_MOST_OBJECT_BYTES:,} bytes"
                )
        if rest or is_inside:
            raise InputError(f"object {count + 1} is not valid JSON, or the file is cut short")

    return batches


def _whole_objects(text: str, between: re.Pattern[str]) -> tuple[list[str], str]:
    """The values at the start of `text`, and the text from the first that is not whole."""
    objects, end = list[str](), 0
    while gap := between.match(text, end):
        try:
            end = _decode(text, gap.end())[1]
        except (ValueError, RecursionError):
            return objects, text[gap.end() :]
        objects.append(text[gap.end() : end])
    return objects, ""

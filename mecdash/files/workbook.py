"""The sheets of an .xlsx workbook as rows of text."""

import contextlib
import datetime
import functools
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from mecdash.files.source import check_bytes
from mecdash.model.errors import InputError

ZIP_START = b"PK\x03\x04"

_MOST_SHEET_ROWS = 1_048_576
_FORMULA_WITHOUT_VALUE = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_STREAMED_ROWS = 2000
# Anything but an ordinary cell in columns A to L. Searches that start with a fixed text are the quick ones.
_UNUSUAL_CELLS = (
    re.compile(rb'<c(?=[\s/>])(?! r="[A-L](?:10\d{5}|\d{1,6})"(?: s="\d+")?(?: t="(?!e")\w+")? ?/?>)'),
    re.compile(rb":c[\s/>]"),
    re.compile(rb"\x00"),
    _FORMULA_WITHOUT_VALUE,
)


class Workbook:
    def __init__(self, data: bytes) -> None:
        from openpyxl import load_workbook

        self._data = data
        with _as_input_error(), warnings.catch_warnings(action="ignore"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
            check_bytes("the workbook", sum(entry.file_size for entry in archive.infolist()))
            if not any(name.endswith("workbook.xml") for name in archive.namelist()):
                raise InputError(
                    "this zip archive is not an .xlsx workbook; unpack it, or save it as .xlsx or CSV"
                )
            # A formula that was never calculated is read as its text. Its value would be an empty cell.
            calculated = not _has_bare_formula(archive)
            self._book = load_workbook(
                io.BytesIO(data), read_only=True, data_only=calculated, keep_links=False
            )
        sheets = sorted(self._book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        self.sheet_names: list[str] = [sheet.title for sheet in sheets]

    def rows(self, sheet_name: str) -> Iterator[list[str]]:
        with _as_input_error():
            for number, row in enumerate(self._values(sheet_name), start=1):
                if number > _MOST_SHEET_ROWS:
                    raise InputError(f"the sheet is past the limit of {_MOST_SHEET_ROWS:,} rows")
                yield [value if type(value) is str else _text(value) for value in row]

    def _values(self, sheet_name: str) -> Iterator[Sequence[Any]]:
        """openpyxl streams, so a header comes at once. calamine is ten times as fast, but loads the sheet."""
        sheet = self._book[sheet_name]
        # Some programs declare a wrong extent, which would cut rows off.
        sheet.reset_dimensions()
        streamed = sheet.iter_rows(values_only=True)
        yield from itertools.islice(streamed, _STREAMED_ROWS)
        if (row := next(streamed, None)) is None:
            return
        yield row
        if self._is_ordinary(sheet._worksheet_path):
            from python_calamine import CalamineWorkbook

            loaded = CalamineWorkbook.from_filelike(io.BytesIO(self._data)).get_sheet_by_name(sheet_name)
            if loaded.start is not None:
                rest, margin = itertools.islice(loaded.iter_rows(), _STREAMED_ROWS + 1, None), loaded.start[1]
                yield from ([""] * margin + row for row in rest) if margin else rest
        else:
            yield from streamed

    def _is_ordinary(self, path: str) -> bool:
        """calamine reads an error as an empty cell, and allocates every cell up to the farthest one."""
        xml = zipfile.ZipFile(io.BytesIO(self._data)).read(path)
        return not any(pattern.search(xml) for pattern in _UNUSUAL_CELLS)


def has_several_sheets(path: str) -> bool:
    """Judged from the archive's list of files alone. A pipe is left unread, and faults to the reader."""
    with contextlib.suppress(InputError), _as_input_error():
        if Path(path).is_file():
            check_bytes(path, Path(path).stat().st_size)
            with zipfile.ZipFile(path) as archive:
                return sum("worksheets/" in name and name.endswith(".xml") for name in archive.namelist()) > 1
    return False


def _has_bare_formula(archive: zipfile.ZipFile) -> bool:
    for name in (name for name in archive.namelist() if "worksheets/" in name):
        with archive.open(name) as part:
            if _FORMULA_WITHOUT_VALUE.search(part.read(1 << 24)):
                return True
    return False


@functools.lru_cache(maxsize=1024, typed=True)
def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e19:
        return str(int(value))
    if type(value) is datetime.date:
        return f"{value} 00:00:00"
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()} s"
    return "" if value is None else str(value)


@contextlib.contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception:
        # A damaged workbook surfaces as any of a dozen exceptions from zipfile, the XML parser and openpyxl.
        raise InputError("the workbook is damaged or cut short; save it again as .xlsx or CSV") from None

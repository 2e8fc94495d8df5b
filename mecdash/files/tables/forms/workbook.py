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

from mecdash.files.notes import RowTally
from mecdash.files.source import check_bytes
from mecdash.model.errors import InputError

ZIP_START = b"PK\x03\x04"

_MOST_SHEET_ROWS = 1_048_576
_FORMULA_WITHOUT_VALUE = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RICH_TEXT = re.compile(rb"r>(?<=[/:]r>)")
# More than the sample of a table reads, which would otherwise load the whole sheet once more.
_STREAMED_ROWS = 2200
# Anything but an ordinary cell in columns A to L. Each starts with a literal, which is fast.
_UNUSUAL_CELLS = (
    re.compile(rb'<c(?=[\s/>])(?! r="[A-L](?:10\d{5}|\d{1,6})"(?: s="\d+")?(?: t="(?![ed]")\w+")? ?/?>)'),
    re.compile(rb":c[\s/>]"),
    re.compile(rb"<v>-?\d{16,}<"),
    _RICH_TEXT,
    re.compile(rb"\x00"),
    _FORMULA_WITHOUT_VALUE,
)


class Workbook:
    def __init__(self, data: bytes) -> None:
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
            self._book = _opened(data, calculated)
        sheets = sorted(self._book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
        self.sheet_names: list[str] = [sheet.title for sheet in sheets]

    def rows(self, sheet_name: str, tally: RowTally | None = None) -> Iterator[list[str]]:
        """`tally` is unused: it makes the signature that of the reader of delimited text."""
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
        streamed = (list(map(_unescaped, row)) for row in sheet.iter_rows(values_only=True))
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
        """Whether calamine would read the sheet as openpyxl does, apart from spaces around a cell.

        It empties an error, leaves an ISO date as text, rounds a long number, trims each run of a rich text,
        and allocates every cell up to the farthest one.
        """
        archive = zipfile.ZipFile(io.BytesIO(self._data))
        strings = (archive.read(name) for name in archive.namelist() if "sharedstrings" in name.lower())
        xml = archive.read(path)
        return not (any(map(_RICH_TEXT.search, strings)) or any(each.search(xml) for each in _UNUSUAL_CELLS))


def _opened(data: bytes, calculated: bool) -> Any:
    from openpyxl.cell.text import Text
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
    from openpyxl.xml.functions import iterparse

    class Reader(ExcelReader):
        def read_strings(self) -> None:
            # openpyxl strips _x005F_, an escaped underscore, which makes the other escapes ambiguous.
            if (part := self.package.find(SHARED_STRINGS)) is not None:
                for _, node in iterparse(self.archive.open(part.PartName[1:])):
                    if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                        self.shared_strings.append(Text.from_tree(node).content)
                        node.clear()

    reader = Reader(io.BytesIO(data), read_only=True, data_only=calculated, keep_links=False)
    reader.read()
    return reader.wb


def _unescaped(value: Any) -> Any:
    """ECMA-376 writes a character that XML cannot hold as _xHHHH_."""
    if type(value) is not str or "_x" not in value:
        return value
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def has_several_sheets(path: str) -> bool:
    """Judged from the archive's list of files alone. False for a pipe or a damaged file."""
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

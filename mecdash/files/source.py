"""A file that a user brought, from disk or from an upload, and its text in whatever encoding."""

import bz2
import codecs
import contextlib
import dataclasses
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mecdash.files import code_pages
from mecdash.files.atomic import FilePath
from mecdash.model.errors import InputError, prefixed, quoted
from mecdash.model.limits import MAX_FILE_BYTES

if TYPE_CHECKING:
    import pandas as pd


def _open_zstd(file: io.BytesIO) -> Any:
    import pyarrow as pa

    return pa.CompressedInputStream(pa.BufferReader(file.getvalue()), "zstd")


# Name → how such a file starts, and what opens it as a stream.
_PACKINGS: dict[str, tuple[bytes, Callable[[io.BytesIO], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bz2": (rb"BZh[1-9](?:1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
    "zstd": (rb"\x28\xb5\x2f\xfd|[P-_]\*M\x18", _open_zstd),
}
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as .xlsx or CSV",
    b"PK\x03\x04": "a workbook or a zip archive, not text",
    b"%PDF": "a PDF, not a data file",
    b"PAR1": "a Parquet file, not text",
}


@dataclasses.dataclass(frozen=True)
class Source:
    """A file's name, for messages, and its content."""

    name: str
    data: bytes = dataclasses.field(repr=False)

    @classmethod
    def read(cls, path: FilePath) -> "Source":
        try:
            with Path(path).open("rb") as file:
                check_bytes(str(path), Path(path).stat().st_size)
                # A pipe has no size, so the read is bounded too.
                data = file.read(MAX_FILE_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror or error}") from None
        return cls(str(path), data).unpacked()

    @classmethod
    def of_frame(cls, frame: "pd.DataFrame") -> "Source":
        """The DataFrame as CSV, so that the same rules apply. An index with a name of its own is a column."""
        named = [name for name in frame.index.names if name is not None and name not in frame.columns]
        frame = frame.reset_index(named or None, drop=not named)
        for name in frame.select_dtypes("timedelta"):
            frame[name] = frame[name].dt.total_seconds().map("{} s".format, na_action="ignore")
        return cls("the DataFrame", frame.to_csv(index=False).encode(errors="replace")).unpacked()

    def unpacked(self) -> "Source":
        """The same file without its compression, if it is within the size limit."""
        check_bytes(self.name, len(self.data))
        packing = next((name for name, (start, _) in _PACKINGS.items() if re.match(start, self.data)), None)
        if packing is None:
            return self
        parts, size = [], 0
        try:
            with _PACKINGS[packing][1](io.BytesIO(self.data)) as file:
                while part := file.read(1 << 22):
                    check_bytes(self.name, size := size + len(part))
                    parts.append(part)
        except (OSError, EOFError, zlib.error, lzma.LZMAError):
            raise InputError(f"{self.name}: the {packing} file is damaged or cut short") from None
        except MemoryError:
            # An xz header may ask for a dictionary of gigabytes.
            raise InputError(f"{self.name}: there is too little memory to unpack it") from None
        return Source(self.name, b"".join(parts))


def check_bytes(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name} is past the limit of {MAX_FILE_BYTES // 10**6} MB a file, unpacked")


@contextlib.contextmanager
def blamed_on(place: str) -> Iterator[None]:
    """Put `place` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(prefixed(f"{place}: ", error.message)) from None


def as_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, str | None]:
    """`data` as UTF-8 without a byte-order mark, and the code page if one had to be guessed."""
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"this is {what}")
    if data.startswith(bytes(4)):
        data = data.lstrip(b"\x00")
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    chosen, guessed = marked or _unmarked_utf16(data), None
    if not chosen and not _is_utf8(data):
        chosen = encoding or ("utf-8" if _is_mostly_utf8(data) else (guessed := code_pages.guess(data)))
    if chosen:
        try:
            data = data.decode(chosen).lstrip("\ufeff").encode()
        except LookupError:
            raise InputError(f"there is no encoding {quoted(chosen)}; try cp1252 or cp1251") from None
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"line {line} is not valid {chosen} text; save the file as UTF-8") from None
    # DOS ends a text with Ctrl-Z, and some loggers pad theirs with zeros.
    data = data.rstrip(b"\x1a\x00")
    if b"\x00" in data:
        line = data.count(b"\n", 0, data.index(b"\x00")) + 1
        raise InputError(f"line {line} holds a zero byte, so this is a binary or a damaged file, not text")
    if not data or data.isspace():
        raise InputError("the file is empty")
    return data, guessed


def has_code_page(data: bytes) -> bool:
    """Whether it is text in none of Unicode's encodings."""
    is_marked = data.startswith(tuple(mark for mark, _ in _BYTE_ORDER_MARKS))
    return not (is_marked or _unmarked_utf16(data) or _is_utf8(data))


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _is_mostly_utf8(data: bytes) -> bool:
    """UTF-8 with a few invalid bytes. Read as a code page, all its valid accents would be garbled."""
    text = data[:1_000_000].decode(errors="replace")
    faults = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) - faults >= 2 * faults > 0


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) <= len(head) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None

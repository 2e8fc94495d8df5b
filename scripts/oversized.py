"""Files just past each limit, written without ever being held in memory. Tests and benchmarks share them."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq

HEADER = b"slot,device,task\n"
MEGABYTE = 10**6


def _sparse(file: BinaryIO) -> None:
    file.write(HEADER)
    file.truncate(200 * MEGABYTE + 1)


def _packed(pack: Callable[[bytes], bytes]) -> Callable[[BinaryIO], object]:
    # The streams in such a file add up, so one is compressed and then repeated.
    return lambda file: file.write(pack(HEADER) + pack(b"0,d,t\n" * 100_000) * 4000)


def _workbook(file: BinaryIO) -> None:
    buffer = io.BytesIO()
    openpyxl.Workbook().save(buffer)
    with (
        zipfile.ZipFile(buffer) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            with new.open(name, "w") as part:
                part.writelines([b"<row/>" * MEGABYTE] * 34 if "sheet1" in name else [old.read(name)])


def _rows(file: BinaryIO) -> None:
    file.writelines([HEADER, *[b"0,d,t\n" * MEGABYTE] * 10, b"0,d,t\n"])


def _names(devices: int, tasks: int) -> Callable[[BinaryIO], None]:
    def write(file: BinaryIO) -> None:
        file.write(HEADER)
        file.writelines(b"%d,d%d,t%d\n" % (n, n % devices, n % tasks) for n in range(max(devices, tasks)))

    return write


def _scenario(file: BinaryIO) -> None:
    file.writelines([b'{"popularity": [[', *[b"0," * MEGABYTE] * 60, b"0]]}"])


def _repeated(head: bytes, line: bytes, count: int) -> Callable[[BinaryIO], None]:
    return lambda file: file.writelines([gzip.compress(head), gzip.compress(line * (count // 100), 1) * 100])


def _one_line(head: bytes) -> Callable[[BinaryIO], None]:
    return lambda file: file.writelines([head, *[b"[" * MEGABYTE] * 50])


def _parquet(rows: int, url_bytes: int, **options: Any) -> Callable[[BinaryIO], None]:
    """A few kB on disk."""

    def write(file: BinaryIO) -> None:
        zeros = pa.repeat(0, min(rows, 100_001))
        url = pa.DictionaryArray.from_arrays(zeros, ["u" * url_bytes])
        part = pa.table({"slot": zeros, "device": zeros, "url": url.dictionary_decode() if options else url})
        with pq.ParquetWriter(file, part.schema, compression="zstd", store_schema=False, **options) as writer:
            for _ in range(-(-rows // len(part))):
                writer.write_table(part)

    return write


_WEB_LINE = b'h - - [14/Mar/2025:23:59:58 +0000] "GET / HTTP/1.1" 200 1\n'
_SQUID_LINE = b"1741996798.121 35 h TCP_MISS/200 1 GET / - NONE/- -\n"
_W3C_HEAD, _ZEEK_HEAD = b"#Fields: slot c-ip cs-uri\n", b"#fields\tslot\tid.orig_h\turi\n"
_JSON_LINE = b'{"slot":0,"device":1,"task":1}\n'
_DELTA = {"use_dictionary": False, "column_encoding": {"url": "DELTA_BYTE_ARRAY"}}

OVERSIZED = {
    "bytes.csv": (_sparse, "200 MB"),
    "bytes.csv.gz": (_packed(gzip.compress), "200 MB"),
    "bytes.csv.bz2": (_packed(bz2.compress), "200 MB"),
    "bytes.csv.xz": (_packed(lzma.compress), "200 MB"),
    "bytes.csv.zst": (_packed(lambda data: pa.compress(data, "zstd", asbytes=True)), "200 MB"),
    "bytes.xlsx": (_workbook, "200 MB"),
    "rows.csv": (_rows, "10,000,000 rows"),
    "line.csv": (lambda file: file.writelines([HEADER, *[b"," * MEGABYTE] * 50]), "500,000 bytes"),
    "devices.csv": (_names(2001, 1), "2,000 devices"),
    "tasks.csv": (_names(1, 100_001), "100,000 tasks"),
    "pairs.csv": (_names(2000, 2501), "5,000,000 (device, task) pairs"),
    "bytes.log.gz": (_repeated(b"", _WEB_LINE, 4 * MEGABYTE), "200 MB"),
    "bytes.jsonl.gz": (_repeated(b"", _JSON_LINE, 7 * MEGABYTE), "200 MB"),
    "bytes.parquet": (_parquet(MEGABYTE, 400_000), "200 MB"),
    "delta.parquet": (_parquet(600, 400_000, **_DELTA), "200 MB"),
    "rows.w3c.gz": (_repeated(_W3C_HEAD, b"0 d t\n", 10 * MEGABYTE + 100), "10,000,000 rows"),
    "rows.jsonl.gz": (_repeated(_JSON_LINE, b"{}\n", 10 * MEGABYTE), "10,000,000 rows"),
    "rows.parquet": (_parquet(10 * MEGABYTE + 1, 1), "10,000,000 rows"),
    "line.log": (_one_line(_WEB_LINE), "500,000 bytes"),
    "line.squid": (_one_line(_SQUID_LINE), "500,000 bytes"),
    "line.zeek": (_one_line(_ZEEK_HEAD), "500,000 bytes"),
    "line.jsonl": (_one_line(_JSON_LINE), "500,000 bytes"),
    "line.parquet": (_parquet(100_000, 20 * MEGABYTE), "500,000 bytes"),
    "rows.array.gz": (_repeated(b"[" + _JSON_LINE, b",{}", 10 * MEGABYTE + 100), "10,000,000 rows"),
    "object.array": (_one_line(b'[{"a": '), "5,000,000 bytes"),
    "pairs.json": (_scenario, "5,000,000 (device, task) pairs"),
}
"""File name → (what writes it, the limit that the refusal must name)."""

# Only what is allocated counts: reserved address space, as threads take it, depends on the number of cores.
CAPPED_MAIN = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))
from mecdash.cli import main
sys.exit(main())
"""


def write_oversized(folder: Path, name: str) -> list[str]:
    """Write one file, and return the arguments of the command that reads it."""
    path = folder / name
    with path.open("wb") as file:
        OVERSIZED[name][0](file)
    return ["solve", str(path)] if name.endswith(".json") else ["import", str(path), "-o", f"{path}.json"]

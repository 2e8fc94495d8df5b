"""Files just past each limit, written without ever being held in memory. Tests and benchmarks share them."""

import gzip
import io
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

import openpyxl

HEADER = b"slot,device,task\n"
MEGABYTE = 10**6


def _sparse(file: BinaryIO) -> None:
    file.write(HEADER)
    file.truncate(200 * MEGABYTE + 1)


def _gzip(file: BinaryIO) -> None:
    # Members of a gzip file add up, so one is compressed and then repeated.
    file.write(gzip.compress(HEADER) + gzip.compress(b"0,d,t\n" * MEGABYTE) * 400)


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


OVERSIZED = {
    "bytes.csv": (_sparse, "200 MB"),
    "bytes.csv.gz": (_gzip, "200 MB"),
    "bytes.xlsx": (_workbook, "200 MB"),
    "rows.csv": (_rows, "10,000,000 rows"),
    "line.csv": (lambda file: file.writelines([HEADER, *[b"," * MEGABYTE] * 50]), "500,000 bytes"),
    "devices.csv": (_names(2001, 1), "2,000 devices"),
    "tasks.csv": (_names(1, 100_001), "100,000 tasks"),
    "pairs.csv": (_names(2000, 2501), "5,000,000 (device, task) pairs"),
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

"""Writing a file so that a reader, or a crash, finds the old content or the new and never a part."""

import os
import re
import secrets
import shutil
import sys
from pathlib import Path

from mecdash.model.errors import InputError

FilePath = str | os.PathLike[str]


def is_stream(path: FilePath) -> bool:
    """Whether `path` is a pipe, a device or an open descriptor, which is written to and never replaced."""
    return _descriptor(path) is not None or (Path(path).exists() and not Path(path).is_file())


def _descriptor(path: FilePath) -> int | None:
    """The descriptor that `path` names, such as 1 for /dev/stdout. resolve() would follow links past it."""
    link = Path(path).absolute()
    for _ in range(40):
        link = link.parent.resolve() / link.name
        if found := re.fullmatch(rf"/(?:dev|proc/{os.getpid()})/fd/(\d+)", link.as_posix()):
            return int(found[1])
        if not link.is_symlink():
            break
        link = link.parent / link.readlink()
    return None


def append(path: FilePath, data: bytes) -> None:
    """Append to a file and sync it to disk, or write to a stream."""
    descriptor = _descriptor(path)
    sys.stdout.flush()
    with open(path if descriptor is None else descriptor, "ab", closefd=descriptor is None) as file:
        file.write(data)
        file.flush()
        if not is_stream(path):
            os.fsync(file.fileno())


def check_writable(path: FilePath) -> None:
    """Refuse a bad output path before the work that would fill it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder; give a file name")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def writable_folder(path: FilePath) -> Path:
    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(f"cannot write to {path}: it is a file; give a folder") from None
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None
    check_writable(folder / "any")
    return folder


def write_atomically(path: FilePath, content: bytes | str) -> None:
    """Replace the file at `path` in one step. Text is written as UTF-8."""
    check_writable(path)
    data = content.encode(errors="replace") if isinstance(content, str) else content
    target = Path(path)
    try:
        if is_stream(path):
            append(path, data)
        else:
            _replace(target.resolve(), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".mecdash-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)

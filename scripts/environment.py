"""Makes the project's virtual environment. It must run on old Pythons, with the standard library alone."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_VENV = ROOT / ".venv"
BIN = _VENV / ("Scripts" if os.name == "nt" else "bin")

_LEAST_VERSION = (3, 11)
# The versions for which every dependency has a wheel come first.
_NAMES = (*(f"python3.{minor}" for minor in (13, 12, 11, 14, 15)), "python3", "python")


def prepare(*, with_checks: bool) -> None:
    """Install into .venv unless it is up to date, so that later starts need no network."""
    declared = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    digest = hashlib.sha256(declared + os.fsencode(ROOT)).hexdigest()
    stamp = _VENV / ("installed-checks" if with_checks else "installed")
    if stamp.exists() and stamp.read_text() == digest:
        return
    if not any(BIN.glob("pip*")):
        run(suitable_python(), "-m", "venv", "--clear", _VENV)
    print("Installing into .venv. This takes a minute or two, once.", flush=True)
    # An older wheel is better than a newer release that would need a compiler.
    # The checks import a fraction of the modules, and byte-compiling all would take half the time.
    project = ("--no-compile", "--editable", ".[dev]") if with_checks else ("--editable", ".")
    run(BIN / "python", "-m", "pip", "install", "--quiet", "--prefer-binary", *project)
    for path in (stamp, _VENV / "installed"):
        path.write_text(digest)


def suitable_python() -> str:
    """This Python if it is new enough, or else one on the path that is."""
    if sys.version_info >= _LEAST_VERSION:
        return sys.executable
    probe = f"import sys; sys.exit(sys.version_info < {_LEAST_VERSION})"
    for path in (shutil.which(name, path=folder) for name in _NAMES for folder in os.get_exec_path()):
        if path and subprocess.run([path, "-c", probe], capture_output=True, check=False).returncode == 0:
            return path
    sys.exit(
        f"mecdash needs Python 3.11 or later. This is {sys.version.split()[0]}, and the path has none. "
        "Install one from python.org, then run this again."
    )


def succeeds(*command: str | Path) -> bool:
    return subprocess.run(list(map(str, command)), cwd=ROOT, check=False).returncode == 0


def run(*command: str | Path) -> None:
    if not succeeds(*command):
        sys.exit(f"This failed: {' '.join(map(str, command))}")

"""Makes the project's virtual environment, with the standard library alone."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_VENV = ROOT / ".venv"
BIN = _VENV / ("Scripts" if os.name == "nt" else "bin")


def prepare(*, with_checks: bool) -> None:
    """Install into .venv unless it is up to date, so that later starts need no network."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"mecdash needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    declared = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    digest = hashlib.sha256(declared + os.fsencode(ROOT)).hexdigest()
    stamp = _VENV / ("installed-checks" if with_checks else "installed")
    if stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing into .venv. This takes a minute or two, once.", flush=True)
    if not any(BIN.glob("pip*")):
        run(sys.executable, "-m", "venv", "--clear", _VENV)
    run(BIN / "python", "-m", "pip", "install", "--quiet", "--editable", ".[dev]" if with_checks else ".")
    for path in (stamp, _VENV / "installed"):
        path.write_text(digest)


def succeeds(*command: str | Path) -> bool:
    return subprocess.run(command, cwd=ROOT, check=False).returncode == 0


def run(*command: str | Path) -> None:
    if not succeeds(*command):
        sys.exit(f"This failed: {' '.join(map(str, command))}")

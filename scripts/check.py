"""Make the environment if need be, and run every check. Arguments go to pytest.

With --quick, run only the tests that need no browser and are not marked slow.
"""

import os
import shutil
import subprocess
import sys

from environment import BIN, ROOT, prepare, succeeds

_LINTERS = (
    ("ruff", "check"),
    ("ruff", "format", "--check"),
    ("mypy",),
    ("lint-imports",),
    ("deno", "check", "--quiet", "mecdash/explore/web"),
    ("deno", "lint"),
    ("deno", "fmt", "--check"),
)
_HAS_CHROMIUM = "from scripts.harness import chromium_path; raise SystemExit(not chromium_path())"


def _install_chromium() -> bool:
    """The system's package where we may install one, else Playwright's own build."""
    if shutil.which("apt-get") and os.geteuid() == 0:
        succeeds("apt-get", "update", "-qq")
        # The headless shell opens a page in a third less CPU time.
        for package in ("chromium-headless-shell", "chromium"):
            if succeeds("apt-get", "install", "-qq", "--yes", "--no-install-recommends", package):
                return True
    return succeeds(BIN / "playwright", "install", "chromium")


def main() -> None:
    # Hundreds of short processes start, and none should compile its imports again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ.update(DENO_NO_UPDATE_CHECK="1", DEBIAN_FRONTEND="noninteractive")
    # The test processes fill every core, and numpy's idle threads would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # With huge pages, which glibc uses only when asked, the Python tests take about 5 % less.
    os.environ.setdefault("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")
    is_quick = "--quick" in sys.argv
    tests = ["pytest", "--numprocesses=logical", *(word for word in sys.argv[1:] if word != "--quick")]
    if is_quick:
        tests += ["-m", "not browser and not slow"]
    prepare(with_checks=True)
    # On a new machine this compiles the kernels beside the linters, and not once in each test process.
    with subprocess.Popen([BIN / "python", "-m", "scripts.compile_kernels"], cwd=ROOT):
        if not (is_quick or succeeds(BIN / "python", "-c", _HAS_CHROMIUM) or _install_chromium()):
            sys.exit("The browser tests need Chromium. Install it, or set MECDASH_CHROMIUM to its path.")
        failed = [" ".join(linter) for linter in _LINTERS if not _passes(*linter)]
    if not _passes(*tests):
        failed.append("pytest")
    sys.exit(f"\nFailed: {', '.join(failed)}" if failed else 0)


def _passes(tool: str, *arguments: str) -> bool:
    print(f"\n== {' '.join([tool, *arguments])}", flush=True)
    return succeeds(BIN / tool, *arguments)


if __name__ == "__main__":
    main()

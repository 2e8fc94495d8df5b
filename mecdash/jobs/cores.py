"""How many cores this process may really use."""

import contextlib
import math
import os
from pathlib import Path


def usable_cores(root: Path = Path("/")) -> int:
    """The cores that it is allowed on, or fewer if a container's quota says so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *(math.ceil(quota) for quota in _quotas(root) if quota > 0)])


def usable_threads() -> int:
    """How many threads one solve may keep busy. Our workers and Dask's get OMP_NUM_THREADS=1."""
    allowed = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if allowed.isdecimal() and int(allowed) > 0:
        return min(int(allowed), usable_cores())
    return usable_cores()


def _quotas(root: Path) -> list[float]:
    """The CPU quotas, in cores, of this process's control group and its parents (cgroup v2 and v1)."""
    top, groups, quotas = root / "sys/fs/cgroup", [Path()], []
    with contextlib.suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            own = Path(line.partition(":/")[2])
            groups += [own, *own.parents]
    for group in set(groups):
        for paths in (
            [top / group / "cpu.max"],
            [top / "cpu" / group / name for name in ("cpu.cfs_quota_us", "cpu.cfs_period_us")],
        ):
            with contextlib.suppress(OSError, ValueError):
                quota, period = map(int, " ".join(path.read_text() for path in paths).split())
                quotas.append(quota / period)
    return quotas

"""On a new machine, `carrier-aware` is compiled in another process while this one compiles the rest."""

from mecdash.jobs import background
from mecdash.jobs.job import Job
from mecdash.model.setting import Setting
from mecdash.model.slots import draw_requests
from mecdash.solvers.planner import Planner
from mecdash.traffic.policies import CARRIER_AWARE, simulate_policy
from mecdash.traffic.simulator import Training


def compile_elsewhere() -> Job | None:
    """The job that leaves the kernel in numba's cache. None if it is there already, or cannot be kept."""
    from mecdash.solvers.compiled import NotCompiled, refusing_to_compile

    try:
        with refusing_to_compile():
            _serve_one_request()
    except NotCompiled as missing:
        return background.submit(_serve_one_request) if missing.cache_folder else None
    return None


def _serve_one_request(**_: object) -> None:
    scenario = Setting(0, 1, 0, alpha=1, devices=1, tasks=1).symmetric_scenario()
    requests = draw_requests(scenario, 1)
    simulate_policy(CARRIER_AWARE.name, Training(scenario, requests, Planner()), requests)

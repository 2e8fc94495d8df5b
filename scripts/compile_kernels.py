"""Compile the kernels of the solvers and of the policies side by side, unless they are cached."""

import multiprocessing

import mecdash
from mecdash.model.slots import draw_requests, with_repeats
from mecdash.solvers.planner import Planner
from mecdash.solvers.registry import BUILT_IN, DEFAULT, FAIR_BASELINE
from mecdash.traffic.policies import ADAPTIVE, serve
from mecdash.traffic.simulator import Training


def _compile_the_rest() -> None:
    scenario = mecdash.Setting(1.5e6, 2.4e9, 2e-3, 2, 3, 10, 0.75e6, mu=1e-28).symmetric_scenario()
    requests = with_repeats(draw_requests(scenario, 40), 0.7)
    serve(ADAPTIVE.name, Training.of(scenario, requests, Planner(FAIR_BASELINE.name)), requests)
    mecdash.capacity("devices=1", carrier="5g-20", solver=FAIR_BASELINE.name)
    BUILT_IN["cccp-admm"].load()


if __name__ == "__main__":
    (rest := multiprocessing.Process(target=_compile_the_rest)).start()
    DEFAULT.load()
    rest.join()

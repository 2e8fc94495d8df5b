"""Compile the solver's and the adaptive policy's kernels, unless they are cached."""

import mecdash
from mecdash.model.slots import draw_requests, with_repeats
from mecdash.solvers.planner import Planner
from mecdash.solvers.registry import DEFAULT
from mecdash.traffic.policies import ADAPTIVE, serve
from mecdash.traffic.simulation import Past

if __name__ == "__main__":
    DEFAULT.load()
    scenario = mecdash.Setting(1.5e6, 2.4e9, 2e-3, 2, 3, 10, 0.75e6, mu=1e-28).symmetric_scenario()
    requests = with_repeats(draw_requests(scenario, 40), 0.7)
    serve(ADAPTIVE.name, Past.of(scenario, requests, Planner()), requests)

"""Drawn slots under a policy, as the arrays that the animation plays."""

import numpy as np

from mecdash.explore.protocol.messages import SlotScript
from mecdash.model.plan import edge_only
from mecdash.model.scenario import Scenario
from mecdash.model.slots import draw_requests, transmissions, with_repeats
from mecdash.solvers.planner import Planner
from mecdash.solvers.result import Result
from mecdash.traffic.policies import PLAN, serve
from mecdash.traffic.simulator import Training

SLOTS = 2_000


def slot_script(
    scenario: Scenario, result: Result, seed: int, policy: str = PLAN.name, repeat_chance: float = 0.0
) -> SlotScript:
    """`result` is the fixed plan, which is played as the paper has it: its energy budget holds on average."""
    requests = with_repeats(draw_requests(scenario, SLOTS, seed), repeat_chance, seed)
    if policy == PLAN.name:
        routes = result.routes[requests.device, requests.task]
    else:
        past = with_repeats(draw_requests(scenario, SLOTS // 4, seed + 1), repeat_chance, seed + 1)
        routes = serve(policy, Training.of(scenario, past, Planner(seed=seed)), requests).routes
    sent = transmissions(scenario, routes, requests)
    by_edge = transmissions(scenario, edge_only(scenario), requests)
    edges = np.arange(SLOTS + 1)
    asked, task = np.unique(requests.task, return_inverse=True)
    return {
        "version": f"{scenario.fingerprint} {result.bandwidth_hz} {seed} {policy} {repeat_chance}",
        "devices": scenario.device_names,
        "tasks": [scenario.task_names[index] for index in asked],
        "requests": {
            "first": np.searchsorted(requests.slot, edges).tolist(),
            "device": requests.device.tolist(),
            "task": task.tolist(),
            "route": routes.tolist(),
        },
        "streams": {
            "first": np.searchsorted(sent.slot, edges).tolist(),
            "task": np.searchsorted(asked, sent.task).tolist(),
            "route": sent.route.tolist(),
            "hz": sent.hz.tolist(),
        },
        "multicast_hz": sent.multicast_hz.tolist(),
        "unicast_hz": sent.unicast_hz.tolist(),
        "mec_hz": by_edge.multicast_hz.tolist(),
        "mec_unicast_hz": by_edge.unicast_hz.tolist(),
        "mean_hz": (sent.multicast_hz.cumsum() / edges[1:]).tolist(),
        "expected_hz": result.bandwidth_hz,
        "is_plan": policy == PLAN.name,
    }

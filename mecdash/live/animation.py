"""Drawn slots under a policy, as the arrays that the animation plays."""

import numpy as np

from mecdash.live.messages import SlotScript
from mecdash.model.policy import edge_only
from mecdash.model.scenario import Scenario
from mecdash.model.slots import draw_requests, transmissions
from mecdash.solvers.result import Result

SLOTS = 2_000


def slot_script(scenario: Scenario, result: Result, seed: int) -> SlotScript:
    requests = draw_requests(scenario, SLOTS, seed)
    sent = transmissions(scenario, result.routes, requests)
    edges = np.arange(SLOTS + 1)
    asked, task = np.unique(requests.task, return_inverse=True)
    return {
        "version": f"{scenario.fingerprint} {result.bandwidth_hz} {seed}",
        "devices": scenario.device_names,
        "tasks": [scenario.task_names[index] for index in asked],
        "requests": {
            "first": np.searchsorted(requests.slot, edges).tolist(),
            "device": requests.device.tolist(),
            "task": task.tolist(),
            "route": result.routes[requests.device, requests.task].tolist(),
        },
        "streams": {
            "first": np.searchsorted(sent.slot, edges).tolist(),
            "task": np.searchsorted(asked, sent.task).tolist(),
            "route": sent.route.tolist(),
            "hz": sent.hz.tolist(),
        },
        "multicast_hz": sent.multicast_hz.tolist(),
        "unicast_hz": sent.unicast_hz.tolist(),
        "mec_hz": transmissions(scenario, edge_only(scenario), requests).multicast_hz.tolist(),
        "mean_hz": (sent.multicast_hz.cumsum() / edges[1:]).tolist(),
        "expected_hz": result.bandwidth_hz,
    }

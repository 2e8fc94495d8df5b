"""What one solver or one policy achieves on one instance, as the cells of a row."""

import time
from typing import Any

from mecdash.checks.venue import Venue
from mecdash.model.plan import edge_only, route_split
from mecdash.model.slots import draw_requests, transmissions, with_repeats
from mecdash.solvers.planner import Planner
from mecdash.solvers.result import remarks
from mecdash.traffic.cell.capacity import Question, find_capacities
from mecdash.traffic.cell.crowds import SCORED_SLOTS, WARM_UP_SLOTS
from mecdash.traffic.policies import PLAN, UNICAST, name_of, simulate_policy
from mecdash.traffic.simulation import Policy
from mecdash.traffic.simulator import Training

Cells = dict[str, Any]

RESULT_KEYS = ("status", "bandwidth_hz", "lower_bound_hz", "gap", "mec_hz", "unicast_hz")


def solved(venue: Venue, planner: Planner, *, with_capacity: bool) -> Cells:
    """A solver's capacity is that of the policy `plan` with its routes."""
    result = planner.plan(venue.scenario)
    cells = {key: getattr(result, key) for key in (*RESULT_KEYS, "seconds")}
    cells |= {f"n{route}": tasks for route, tasks in enumerate(route_split(result.routes).tolist(), start=1)}
    notes = [] if result.stop_reason == "finished" else [f"stopped by the {result.stop_reason}"]
    if result.bound_solver not in (None, result.solver):
        notes.append(f"the bound is {result.bound_solver}'s")
    if with_capacity:
        cells |= _capacity(venue, PLAN.name, planner, result.routes)
    return cells | {"note": "; ".join([*notes, *remarks(result)]) or None}


def simulated(
    venue: Venue, policy: str | Policy, planner: Planner, draw: int, *, with_capacity: bool
) -> Cells:
    """The requests follow from the instance, the seed and the draw, so every policy meets the same ones."""
    scenario, began = venue.scenario, time.perf_counter()
    seed, slots = planner.seed + draw, WARM_UP_SLOTS + SCORED_SLOTS
    requests = with_repeats(draw_requests(scenario, slots, seed), venue.repeat_chance, seed)
    scored = requests.between(WARM_UP_SLOTS, slots)
    training = Training(scenario, requests.between(0, WARM_UP_SLOTS), planner, venue.cell)
    sent = transmissions(scenario, simulate_policy(policy, training, scored).routes, scored)
    cells = {
        "status": "simulated",
        "bandwidth_hz": float((sent.unicast_hz if policy == UNICAST.name else sent.multicast_hz).mean()),
        "mec_hz": float(transmissions(scenario, edge_only(scenario), scored).multicast_hz.mean()),
        "unicast_hz": float(sent.unicast_hz.mean()),
        "seconds": time.perf_counter() - began,
    }
    return cells | (_capacity(venue, policy, planner, training.known_plan) if with_capacity else {})


def _capacity(venue: Venue, policy: str | Policy, planner: Planner, plan: Any) -> Cells:
    training = Training(
        venue.scenario, draw_requests(venue.scenario, 0), planner, venue.cell, known_plan=plan
    )
    question = Question(training, policies=[policy], repeat_chance=venue.repeat_chance)
    found = find_capacities(question, with_remedies=False)[0].policies[name_of(policy)]
    return {"capacity": found.capacity, "at_least": int(found.at_least)}

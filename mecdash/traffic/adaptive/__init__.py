"""`adaptive`: forecasts each device's next request, prices its energy, and routes a slot's requests together.

A few designs are validated on the training part, and the best serves the rest. docs/traffic.md explains them.
"""

import functools

import numpy as np

from mecdash.model.plan import INPUT_CACHED
from mecdash.solvers.planner import Planner
from mecdash.solvers.solve import solve
from mecdash.traffic import rules, simple
from mecdash.traffic.adaptive import caches, lookahead
from mecdash.traffic.adaptive.caches import DeviceStates
from mecdash.traffic.adaptive.forecast import (
    Forecast,
    counted,
    fitted_weights,
    new_forecast,
    seems_independent,
)
from mecdash.traffic.adaptive.lookahead import Learnt, Lookahead
from mecdash.traffic.adaptive.routing import serve_slots
from mecdash.traffic.adaptive.tuning import FROZEN, PATIENT, STICKY_REPEATS, USUAL, CacheWeights
from mecdash.traffic.kernels import register_compilables
from mecdash.traffic.repetition import excess_repeats
from mecdash.traffic.simulator import BuiltInPolicy, Simulator, Training, simulate

# Limits that keep a large log quick.
_MOST_VALIDATED_REQUESTS = 20_000
_MOST_POLISHED_PAIRS, _MOST_PLANNED_PAIRS = 5_000, 300_000

register_compilables()


def adaptive(simulator: Simulator) -> None:
    _best_design(simulator.training)(simulator)


def designs(training: Training) -> list[BuiltInPolicy]:
    """The one that suits the kind of log comes first."""
    past, scenario = training.requests, training.scenario
    is_sticky = excess_repeats(past) >= STICKY_REPEATS
    learnt = None
    # The learnt values and the frozen filling assume that what is cached stays valid.
    lasts = not training.cell.lifetime
    if lasts and is_sticky and lookahead.may_suit(scenario):
        learnt = lookahead.learnt_values(scenario, *_warmed_up(training, USUAL), training.planner.seed)
    found: list[BuiltInPolicy] = [
        functools.partial(run, weights=USUAL, learnt=learnt),
        functools.partial(run, weights=PATIENT),
    ]
    if lasts and not is_sticky and scenario.popularity.size <= _MOST_PLANNED_PAIRS:
        place = 0 if seems_independent(scenario.devices, scenario.tasks, past) else 2
        found.insert(place, functools.partial(run, weights=FROZEN))
    return [*found, simple.lru_compute]


def _best_design(training: Training) -> BuiltInPolicy:
    """The first, unless another beats it on the end of the training part."""
    past, rivals = training.requests, designs(training)
    cut = int(past.slot[max(len(past) // 2, len(past) - _MOST_VALIDATED_REQUESTS)])
    early, late = past.between(0, cut), past.between(cut, past.slots)
    if not len(early):
        return rivals[0]
    shorter = Training.of(training.scenario, early, Planner(seed=training.planner.seed), training.cell)
    loads = [simulate(design, shorter, late).load() for design in rivals]
    # Each design's lead over the first, less two standard errors that take slots as independent.
    gains = [
        (saved := loads[0].busy_hz - load.busy_hz).mean() - 2 * saved.std() / np.sqrt(len(saved))
        for load in loads
    ]
    return rivals[int(np.argmax(gains))]


def run(simulator: Simulator, weights: CacheWeights, learnt: Learnt | None = None) -> None:
    scenario = simulator.scenario
    warm, forecast = _warmed_up(simulator.training, weights)
    states, ahead = warm._replace(state=simulator.state), lookahead.new_lookahead(scenario.devices, learnt)
    states.device[:, caches.NEXT_PRICE] = states.device[:, caches.TYPICAL_PRICE]
    for device, cache_bits in enumerate(simulator.state.tables.cache_bits):
        if weights.frozen:
            items = warm.state.held[device, : warm.state.held_count[device]].tolist()
        elif learnt and learnt.members[device]:
            items = lookahead.start(ahead, warm, forecast, device, learnt.fillings)
        else:
            worth = caches.outlook(warm, forecast, device)
            items = caches.best_filling(
                worth, np.array([scenario.output_bits, scenario.input_bits]), cache_bits
            )
        states.device[device, caches.CURSOR] = 0
        for item in items:
            rules.keep(simulator.state, device, item)
    _serve(simulator, states, forecast, ahead)


def _serve(simulator: Simulator, states: DeviceStates, forecast: Forecast, ahead: Lookahead) -> None:
    requests = simulator.requests
    efficiency = requests.efficiency_in(simulator.scenario)
    order = np.lexsort((efficiency, requests.task, requests.slot))
    for _ in simulator.stretches():
        serve_slots(states, forecast, ahead, order, 1 / efficiency)


def _warmed_up(training: Training, weights: CacheWeights) -> tuple[DeviceStates, Forecast]:
    """Count the training part, and serve its end so that the prices settle."""
    scenario, past = training.scenario, training.requests
    shape = scenario.devices, scenario.tasks
    cut = int(past.slot[-_MOST_VALIDATED_REQUESTS]) if len(past) > _MOST_VALIDATED_REQUESTS else 0
    simulator = Simulator(training, past.between(cut, past.slots))
    states, mixture = caches.new_states(scenario, simulator.state, weights), fitted_weights(*shape, past)
    if weights.frozen:
        _fill_by_plan(training, states, counted(new_forecast(*shape, mixture), past))
    forecast = counted(new_forecast(*shape, mixture), past.between(0, cut))
    _serve(simulator, states, forecast, lookahead.new_lookahead(scenario.devices))
    return states, forecast


def _fill_by_plan(training: Training, states: DeviceStates, forecast: Forecast) -> None:
    """The solver's caches, for the popularities that the forecast expects."""
    scenario = training.scenario
    lasting = np.array([caches.outlook(states, forecast, k)[caches.LASTING] for k in range(scenario.devices)])
    expected = scenario.replace(
        popularity=(lasting * scenario.popularity.sum(axis=1, keepdims=True)).clip(max=1)
    )
    # On a large scenario, later rounds take most of the time and gain less than the forecast errs.
    rounds = 6 if scenario.popularity.size <= _MOST_POLISHED_PAIRS else 3
    routes = solve(expected, seed=training.planner.seed, iterations=rounds).routes
    for device, task in np.argwhere(routes <= INPUT_CACHED).tolist():
        rules.keep(states.state, device, 2 * task + int(routes[device, task]) - 1)

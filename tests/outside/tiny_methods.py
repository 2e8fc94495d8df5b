"""A researcher's package: some methods that work, and some that misbehave."""

import os
import time

import numpy as np

import mecdash


def cache_first(run, count=1):
    routes = np.full(run.scenario.popularity.shape, 4)
    run.offer(routes)
    routes[:, :count] = 1
    run.offer(routes.tolist())


TUNED = mecdash.Method(
    cache_first,
    options=[mecdash.Option("count", "Tasks to cache", default=2, min=0, max=9, whole=True)],
    misfit=lambda scenario: "it needs two devices" if scenario.devices < 2 else None,
)


def boast(run):
    run.offer(np.full(run.scenario.popularity.shape, 4))
    run.prove(run.bandwidth_hz)
    run.bandwidth_hz = run.mec_hz = 1.0


def fail(run):
    return 1 / 0


def hang(run):
    while True:
        time.sleep(0.01)


def offer_and_hang(run):
    cache_first(run)
    hang(run)


def crash(run):
    os._exit(1)


def always_compute(simulation):
    for requests in simulation.slots():
        for device, _ in requests:
            simulation.serve(device, 3 if simulation.allows(device, 3) else 4)


def cheat(simulation):
    for requests in simulation.slots():
        simulation.serve(requests[0][0], 1)

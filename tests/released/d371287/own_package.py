"""A researcher's method and policy, written against the documented members alone."""

import numpy as np

import mecdash


def compute_first(run, count):
    routes = np.full(run.scenario.popularity.shape, 4)
    run.offer(routes)
    routes[:, :count] = 3
    run.offer(routes.tolist())
    run.record(objective_hz=run.bandwidth_hz)
    run.prove(1e6)


METHOD = mecdash.Method(
    compute_first,
    options=[mecdash.Option("count", "Tasks to compute", default=2, min=0, max=4, whole=True)],
    misfit=lambda scenario: "it needs two devices" if scenario.devices < 2 else None,
)


def keep_last_input(simulation):
    last = {}
    for requests in simulation.slots():
        for device, task in requests:
            route = next(route for route in (2, 3, 4) if simulation.allows(device, route))
            simulation.serve(device, route)
            if route == 3 and not simulation.holds(device, task, "input"):
                simulation.drop(device, last.get(device, task), "input")
                if simulation.fits(device, task, "input"):
                    simulation.keep(device, task, "input")
                    last[device] = task

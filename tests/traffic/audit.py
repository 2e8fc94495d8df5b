"""Checks a trace against the rules, and finds the best lawful one. It shares no code with the simulator."""

import itertools
from collections import defaultdict

from tests.oracles import slot_cost_hz


def device_fault(scenario, k, rows, period=None):
    """The first rule that device k's (slot, task, route) rows break, or None. Slots count from the cut.

    Where content is renewed, `period(slot)` is the same for slots between two renewals.
    """
    last_seen, last_download, needed = {}, {}, [set() for _ in rows]
    spent_j = 0.0
    for index, (slot, task, route) in enumerate(rows):
        # An item takes room at the least since the last chance to get it.
        if route in (1, 2):
            since = (last_seen if route == 1 else last_download).get(task, -1)
            if period and (since < 0 or period(rows[since][0]) != period(slot)):
                return "stale"
            for items in needed[since + 1 : index + 1]:
                items.add((task, route))
        if route in (2, 3):
            cycles = scenario.input_bits[task] * scenario.cycles_per_bit[task]
            seconds = cycles / scenario.cpu_hz[k]
            if seconds > scenario.deadline_s * (1 + 1e-12) or (route == 3 and seconds >= scenario.deadline_s):
                return "deadline"
            spent_j += scenario.mu * cycles * scenario.cpu_hz[k] ** 2
            if spent_j > (slot + 1) * scenario.energy_j[k] * (1 + 1e-9):
                return "energy"
        last_seen[task] = index
        if route == 3:
            last_download[task] = index
    bits = {1: scenario.output_bits, 2: scenario.input_bits}
    most_bits = max((sum(bits[route][task] for task, route in items) for items in needed), default=0)
    return "cache" if most_bits > scenario.cache_bits[k] * (1 + 1e-9) else None


def faults(scenario, trace, period=None):
    """`trace` is (slot, device, task, route) rows."""
    by_device = defaultdict(list)
    for slot, device, task, route in trace:
        by_device[device].append((slot, task, route))
    return {fault for k, rows in by_device.items() if (fault := device_fault(scenario, k, rows, period))}


def total_hz(scenario, trace):
    total = 0.0
    for _, rows in itertools.groupby(sorted(trace), lambda row: row[0]):
        routes = {device: {task: route} for _, device, task, route in rows}
        total += slot_cost_hz(scenario, routes, {device: next(iter(own)) for device, own in routes.items()})
    return total


def best_lawful_hz(scenario, requests, period=None):
    """The least total over every trace of the (slot, device, task) rows, known in advance."""
    lawful = []
    for k in range(scenario.devices):
        own = [row for row in requests if row[1] == k]
        traces = (
            [(*row, route) for row, route in zip(own, routes, strict=True)]
            for routes in itertools.product((1, 2, 3, 4), repeat=len(own))
        )
        # Only the downloads cost anything.
        lawful.append(
            {
                tuple(row for row in trace if row[3] >= 3)
                for trace in traces
                if not faults(scenario, trace, period)
            }
        )
    return min(total_hz(scenario, list(itertools.chain(*parts))) for parts in itertools.product(*lawful))


def late_rows(scenario, rows, usable_hz, layers, multicast=True):
    """Which of the (slot, device, task, route, efficiency) rows are late. Slots are the log's own numbers."""

    def channel(row):
        return 1 / min(max(row[4], 0.1523), 7.4063)

    def rate(row):
        _, k, f, route, _ = row
        if route == 4:
            return scenario.output_bits[f] / scenario.deadline_s
        seconds = scenario.input_bits[f] * scenario.cycles_per_bit[f] / scenario.cpu_hz[k]
        return scenario.input_bits[f] / (scenario.deadline_s - seconds)

    def cost(downloads):
        streams = defaultdict(list)
        for row in downloads:
            streams[row[2:4]].append(row)
        alone = [sum(channel(row) * rate(row) for row in each) / layers for each in streams.values()]
        shared = [max(map(channel, each)) * max(map(rate, each)) for each in streams.values()]
        return sum(map(min, alone, shared) if multicast else alone)

    late = set()
    for slot, group in itertools.groupby(sorted(rows), lambda row: row[0]):
        admitted, downloads = [], [row for row in group if row[3] >= 3]
        for row in sorted(downloads, key=lambda r: (channel(r) * rate(r), (r[1] - slot) % scenario.devices)):
            if cost([*admitted, row]) <= usable_hz * (1 + 1e-9):
                admitted.append(row)
            else:
                late.add(row)
    return [row in late for row in rows]

"""Coded multicast's formula, against a count of the XORs that are sent for every pattern of requests."""

import itertools

import pytest

from mecdash import Setting, symmetric


def ratio_by_counting(devices, tasks, held):
    """Each group of devices gets one XOR, if it includes the first to ask for some task."""
    sent = distinct = 0
    for requests in itertools.product(range(tasks), repeat=devices):
        leaders = {requests.index(task) for task in requests}
        distinct += len(leaders)
        for size in range(1, devices + 1):
            groups = sum(bool(leaders & set(group)) for group in itertools.combinations(range(devices), size))
            sent += groups * held ** (size - 1) * (1 - held) ** (devices - size + 1)
    return sent / distinct


@pytest.mark.parametrize("held", [0, 1e-12, 0.1, 0.5, 1, 3])
def test_it_is_a_close_upper_bound_and_exact_if_the_distinct_requests_are_certain(held):
    for devices, tasks in [(1, 4), (4, 1), (3, 5), (5, 3)]:
        found = symmetric(Setting(held * tasks * 30e6, 50e9, 200, 2, devices, tasks))["coded_ratio"]
        slack = 0 if 1 in (devices, tasks) else 0.01
        assert -1e-9 <= found - ratio_by_counting(devices, tasks, min(held, 1)) <= slack + 1e-9

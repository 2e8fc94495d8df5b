"""How strongly a log repeats itself, against what independent requests would give."""

import numpy as np

from mecdash.model.slots import Requests


def repeat_shares(requests: Requests, lags: int = 1) -> tuple[list[float], float]:
    """The share of requests that equal their device's 1, 2, … before, and that share were they shuffled."""
    order = np.argsort(requests.device, kind="stable")
    device, task = requests.device[order], requests.task[order]
    shares = []
    for lag in range(1, lags + 1):
        if (is_pair := device[lag:] == device[:-lag]).any():
            shares.append(float((task[lag:] == task[:-lag])[is_pair].mean()))
    if not shares:
        return [0.0], 0.0
    pairs, counts = np.unique(device * (tasks := int(task.max()) + 1) + task, return_counts=True)
    asked = np.bincount(device)
    return shares, float(
        (counts * (counts - 1) / asked[pairs // tasks]).sum() / (asked - 1).clip(min=0).sum()
    )


def excess_repeats(requests: Requests) -> float:
    """The chance of a repeat that independence does not explain."""
    (share,), shuffled = repeat_shares(requests)
    return (share - shuffled) / (1 - shuffled) if shuffled < 1 else 0.0

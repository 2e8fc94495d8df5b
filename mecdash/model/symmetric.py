"""Closed forms for identical devices and tasks: Lemma 3 and Theorems 1 and 2, with n1 + n2 + n3 ≤ F.

They also cover a clock that can slow down, of which the paper's is the case with both routes at f₁.
"""

import dataclasses
from collections.abc import Mapping
from enum import IntEnum
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mecdash.model import clock, physics
from mecdash.model.arrays import Floats, Ints
from mecdash.model.coded import coded_ratio
from mecdash.model.errors import strict_keywords
from mecdash.model.plan import ROUTES
from mecdash.model.setting import PARAMETERS, Setting

_ROUNDING = 1e-12

WholeSplit = tuple[tuple[int, int, int, int], float]
"""n1..n4 in whole tasks, and their B*/B_MEC."""


class Region(IntEnum):
    """Which formula gives B*/B_MEC. The first four are the paper's (43) to (46).

    With a scaled clock, the last three take the place of "Download and compute".
    """

    SMALL_OUTPUT = 0
    ENERGY_LIMITED = 1
    DOWNLOAD_AND_COMPUTE = 2
    CACHE_LIMITED = 3
    CPU_TOO_SLOW = 4
    NOTHING_TO_SEND = 5
    THRIFTY_CLOCK = 6
    BALANCED_CLOCK = 7
    FULL_CLOCK = 8

    @property
    def key(self) -> str:
        return self.name.lower().replace("_", "-")

    @property
    def label(self) -> str:
        return _REGION_LABELS.get(self) or self.name.capitalize().replace("_", " ")


_REGION_LABELS = {
    Region.ENERGY_LIMITED: "Energy-limited",
    Region.CACHE_LIMITED: "Cache-limited",
    Region.CPU_TOO_SLOW: "CPU too slow",
    Region.NOTHING_TO_SEND: "Nothing left to send",
}


@dataclasses.dataclass(frozen=True)
class ClosedForm:
    """The optimum with fractional counts. All arrays share one shape; `shares` adds a last axis of 4."""

    region: Ints
    shares: Floats
    """The share of the tasks on each route: n1..n4 over F."""
    ratio: Floats
    """The optimal bandwidth over edge-only's, B*/B_MEC."""
    mec_hz: Floats
    multicast_ratio: Floats
    """Multicast over unicast bandwidth, by Theorem 2. The formula is used even where both are zero."""
    coded_ratio: Floats
    """At least coded multicast's bandwidth over edge-only's."""
    cache_share: Floats
    """β_c = C/(F·O)."""
    energy_share: Floats
    """β_e = Ē/(μ·I·w·f²) at route 2's clock; infinite if computing is free."""
    compute_s: Floats
    """At f₁."""
    route3_s: Floats
    """The time that route 3 computes for, at its own clock."""
    rate_ratio: Floats
    """R3/R4; infinite where route 3 misses the deadline."""
    route2_cpu_hz: Floats
    route3_cpu_hz: Floats

    @property
    def bandwidth_hz(self) -> Floats:
        return self.ratio * self.mec_hz


def closed_form(setting: Setting, vary: Mapping[str, ArrayLike] | None = None) -> ClosedForm:
    """The optimum at `setting`, or over arrays of the parameters named in `vary`, which broadcast."""
    s = _as_arrays(setting, vary)
    shape = np.broadcast_shapes(*(value.shape for value in vars(s).values()))
    found = {name: np.broadcast_to(value, shape) for name, value in vars(optimum(s)).items()}
    shares = np.stack([found.pop(f"share{route}") for route in ROUTES], axis=-1)
    return ClosedForm(shares=shares, **found)


def optimum(s: Any) -> SimpleNamespace:
    """The fields of a ClosedForm from those of a Setting.

    The browser's formulas are generated from this, so it may use only numpy's elementwise functions.
    """
    output_bits, is_scaled = s.alpha * s.input_bits, s.clock > 0
    compute_s = physics.compute_seconds(s.input_bits, s.cycles_per_bit, s.cpu_hz)
    in_time = physics.meets_deadline(compute_s, s.deadline_s)
    slowest_hz = s.input_bits * s.cycles_per_bit / s.deadline_s
    route2_cpu_hz = np.where(is_scaled, np.minimum(slowest_hz, s.cpu_hz), s.cpu_hz)
    task_j = physics.compute_joules(s.mu, s.input_bits, s.cycles_per_bit, route2_cpu_hz)
    cache_share = s.cache_bits / (s.tasks * output_bits)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        energy_share = np.where(task_j > 0, np.divide(s.energy_j, task_j), np.inf)
        requested = -np.expm1(s.devices * np.log1p(np.divide(-1, s.tasks)))

        computed = np.where((s.alpha > 1) & in_time, np.minimum(energy_share, 1), 0.0)
        n2 = np.minimum(s.alpha * cache_share, computed)
        n1 = _snapped(np.minimum(cache_share - n2 / s.alpha, 1 - n2))
        rest, energy_left = _snapped(1 - n1 - n2), energy_share - n2

        thrifty, balanced = clock.thrifty_share(s.alpha), clock.balanced_share(rest, energy_left)
        time_share = np.minimum(thrifty, balanced)
        slows_down = is_scaled & (time_share > compute_s / s.deadline_s)
        route3_cpu_hz = np.where(slows_down, slowest_hz / time_share, s.cpu_hz)
        affordable = np.where(task_j > 0, energy_left * np.square(route2_cpu_hz / route3_cpu_hz), np.inf)

    route3_s = np.where(slows_down, time_share * s.deadline_s, compute_s)
    output_rate_bps = physics.output_rate_bps(output_bits, s.deadline_s)
    rate_ratio = physics.input_rate_bps(s.input_bits, route3_s, s.deadline_s) / output_rate_bps
    n3 = np.where(rate_ratio < 1, _snapped(np.minimum(affordable, rest)), 0.0)
    n4 = _snapped(rest - n3)
    ratio = n4 + n3 * np.minimum(rate_ratio, 1)
    tests = {
        Region.NOTHING_TO_SEND: ratio == 0,
        Region.SMALL_OUTPUT: s.alpha <= 1,
        Region.CPU_TOO_SLOW: np.logical_not(in_time),
        Region.ENERGY_LIMITED: computed <= s.alpha * cache_share,
        Region.CACHE_LIMITED: rate_ratio >= 1,
        Region.THRIFTY_CLOCK: slows_down & (thrifty < balanced),
        Region.BALANCED_CLOCK: slows_down,
        Region.FULL_CLOCK: is_scaled,
    }
    return SimpleNamespace(
        region=np.select(list(tests.values()), list(tests), Region.DOWNLOAD_AND_COMPUTE),
        **{f"share{route}": share for route, share in zip(ROUTES, (n1, n2, n3, n4), strict=True)},
        ratio=ratio,
        mec_hz=requested * s.tasks * output_rate_bps / s.efficiency,
        multicast_ratio=np.minimum(requested * s.tasks / s.devices, 1),
        coded_ratio=coded_ratio(cache_share, requested * s.tasks),
        cache_share=cache_share,
        energy_share=energy_share,
        compute_s=compute_s,
        route3_s=route3_s,
        rate_ratio=rate_ratio,
        route2_cpu_hz=route2_cpu_hz,
        route3_cpu_hz=route3_cpu_hz,
    )


def _as_arrays(setting: Setting, vary: Mapping[str, ArrayLike] | None) -> SimpleNamespace:
    values = {p.field: (vary or {}).get(name, setting.value(name)) for name, p in PARAMETERS.items()}
    return SimpleNamespace(**{field: np.asarray(value, dtype=float) for field, value in values.items()})


def _snapped(share: Floats) -> Floats:
    return np.where(share > _ROUNDING, share, 0.0)


def best_whole_split(
    tasks: int, alpha: float, inputs_fit: float, computable: float, rate_ratio: float
) -> WholeSplit:
    """The best whole split at a fixed clock.

    The cache holds `inputs_fit` inputs, and energy and deadline allow `computable` tasks.
    Rounding the shares is not optimal, so every n1 is tried; the rest follows greedily, because
    route 2 beats route 3 at the same energy.
    """
    n1, n2, computed = _whole_cached(tasks, alpha, inputs_fit, computable)
    n3 = np.minimum(computed - n2, tasks - n1 - n2) * (rate_ratio < 1)
    return _cheapest(tasks, n1, n2, n3, n3 * min(rate_ratio, 1))


def _whole_cached(tasks: int, alpha: float, inputs_fit: float, computable: float) -> tuple[Ints, Ints, int]:
    """Every possible n1, the largest n2 beside each, and how many whole tasks can be computed."""
    slack = 1 + physics.BUDGET_TOLERANCE / 2
    computed = int(min(computable * slack, tasks)) if alpha > 1 else 0
    n1 = np.arange(int(min(inputs_fit * slack / alpha, tasks)) + 1)
    room = np.floor(np.maximum(inputs_fit * slack - n1 * alpha, 0))
    return n1, np.minimum(np.minimum(room, computed), tasks - n1).astype(int), computed


def _cheapest(tasks: int, n1: Ints, n2: Ints, n3: Ints, route3_cost: ArrayLike) -> WholeSplit:
    n4 = tasks - n1 - n2 - n3
    cost = np.add(n4, route3_cost)
    best = int(cost.argmin())
    return (int(n1[best]), int(n2[best]), int(n3[best]), int(n4[best])), float(cost[best] / tasks)


def _whole_split(setting: Setting, form: ClosedForm) -> WholeSplit:
    in_time = physics.meets_deadline(form.compute_s, setting.deadline_s)
    computable = float(form.energy_share) * setting.tasks if in_time else 0.0
    limits = setting.tasks, setting.alpha, setting.cache_bits / setting.input_bits, computable
    if not setting.clock:
        return best_whole_split(*limits, float(form.rate_ratio))
    n1, n2, _ = _whole_cached(*limits)
    rest, energy_left = setting.tasks - n1 - n2, np.maximum(computable - n2, 0)
    least_share = min(float(form.compute_s) / setting.deadline_s, 1)
    n3, saved = clock.best_whole_downloads(rest, energy_left, setting.alpha, least_share)
    return _cheapest(setting.tasks, n1, n2, n3, n3 - saved)


@strict_keywords
def symmetric(setting: Setting) -> dict[str, Any]:
    """The closed forms for identical devices and tasks, with the keys of `mecdash symmetric --json`.

    Args:
        setting: The values that all devices and tasks share.

    >>> found = symmetric(Setting(225e6, 50e9, 0, alpha=3, devices=4, tasks=50))
    >>> found["ratio"], found["whole_task_split"]
    (0.9, [5, 0, 0, 45])
    """
    form = closed_form(setting)
    whole_split, whole_ratio = _whole_split(setting, form)
    return {
        "region": Region(int(form.region)).key,
        "ratio": float(form.ratio),
        "split": (form.shares * setting.tasks).tolist(),
        "shares": form.shares.tolist(),
        "whole_task_ratio": whole_ratio,
        "whole_task_split": list(whole_split),
        "bandwidth_hz": float(form.bandwidth_hz),
        "mec_hz": float(form.mec_hz),
        "multicast_ratio": float(form.multicast_ratio),
        "coded_ratio": float(form.coded_ratio),
        "route2_cpu_hz": float(form.route2_cpu_hz) if form.shares[1] else None,
        "route3_cpu_hz": float(form.route3_cpu_hz) if form.shares[2] else None,
    }

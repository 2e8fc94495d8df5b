"""The five trends of the paper's conclusion, followed along the corrected closed form.

Each is checked in random settings, and only where something is sent.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from mecdash.model.arrays import Floats
from mecdash.model.setting import Setting
from mecdash.model.symmetric import closed_form
from mecdash.paper.claim import Claim, verdict
from mecdash.paper.results import random_setting

_SETTINGS = 500
_STEPS = 200
_NOISE = 1e-12

FALLS, RISES, FLAT, VALLEY = "falls", "rises", "flat", "falls, rises"


def shape(values: Floats) -> str:
    """How a curve moves while it is above zero, such as "falls, rises"; empty if it never is."""
    steps = np.diff(values)[(values[:-1] > 0) | (values[1:] > 0)]
    words = np.select([steps < -_NOISE, steps > _NOISE], [FALLS, RISES], FLAT)
    return ", ".join(word for word, _ in groupby(words))


def check_trends() -> list[Claim]:
    rng = np.random.default_rng(1)
    settings = [random_setting(rng) for _ in range(_SETTINGS)]
    return [_cache(settings), *_cpu(settings), _devices(settings)]


def _tally(shapes: Iterable[str]) -> Counter[str]:
    return Counter(filter(None, shapes))


def _cache(settings: list[Setting]) -> Claim:
    shapes = _tally(
        shape(closed_form(s, {"cache": np.linspace(0, s.tasks * s.alpha * s.input_bits, _STEPS)}).ratio)
        for s in settings
    )
    return Claim(
        "Trend 1",
        "B*/B_MEC falls as the cache grows.",
        f"It falls, until nothing is left to send, in {shapes[FALLS]} of {shapes.total()} random settings.",
        verdict(shapes[FALLS] == shapes.total()),
    )


def _along_cpu(setting: Setting, low_hz: float, high_hz: float) -> str:
    """The shape between two speeds, cut to those with βe ≤ 1 and I·w/f₁ ≤ τ."""
    cycles = setting.input_bits * setting.cycles_per_bit
    low_hz = max(low_hz, cycles / setting.deadline_s, np.sqrt(setting.energy_j / (setting.mu * cycles)))
    return _between(setting, low_hz, min(high_hz, 20 * low_hz))


def _between(setting: Setting, low_hz: float, high_hz: float) -> str:
    if high_hz < 1.001 * low_hz:
        return ""
    return shape(closed_form(setting, {"cpu": np.geomspace(low_hz, high_hz, _STEPS)}).ratio)


def _energy_limit_hz(s: Setting) -> float:
    return float(np.sqrt(s.tasks * s.energy_j / (s.mu * s.cycles_per_bit * s.cache_bits)))


def _download_limit_hz(s: Setting) -> float:
    return s.input_bits * s.cycles_per_bit / ((1 - 1 / s.alpha) * s.deadline_s)


def _cpu(settings: list[Setting]) -> list[Claim]:
    large = [(s, _download_limit_hz(s), _energy_limit_hz(s)) for s in settings if s.alpha > 1]
    small = _tally(_along_cpu(s, 0, np.inf) for s in settings if s.alpha <= 1)
    fast = _tally(_along_cpu(s, energy_hz, np.inf) for s, _, energy_hz in large)
    middle = _tally(_between(s, download_hz, energy_hz) for s, download_hz, energy_hz in large)
    slow = small + _tally(_along_cpu(s, 0, download_hz) for s, download_hz, _ in large)
    slower = small + _tally(_along_cpu(s, 0, min(limits_hz)) for s, *limits_hz in large)
    return [
        Claim(
            "Trend 2",
            "It rises with f₁ when α > 1 and f₁ > √(F·Ē/(μ·w·C)).",
            f"It rises in {fast[RISES]} of {fast.total()} settings that reach this range.",
            verdict(fast[RISES] == fast.total()),
        ),
        Claim(
            "Trend 3",
            "It first falls and then rises with f₁ when α > 1 and I·w/((1 − 1/α)·τ) < f₁ ≤ √(F·Ē/(μ·w·C)).",
            f"It falls, then rises, in {middle[VALLEY]} of {middle.total()} settings that reach this range.",
            verdict(middle[VALLEY] == middle.total()),
        ),
        Claim(
            "Trend 4",
            "It does not depend on f₁ when α ≤ 1, or when α > 1 and f₁ ≤ I·w/((1 − 1/α)·τ).",
            f"It is flat in {slow[FLAT]} of {slow.total()} settings. With Theorem 1's further condition, "
            f"f₁ ≤ √(F·Ē/(μ·w·C)), it is flat in {slower[FLAT]} of {slower.total()}.",
            verdict(slow[FLAT] == slow.total(), slower[FLAT] == slower.total()),
        ),
    ]


def _devices(settings: list[Setting]) -> Claim:
    shapes = _tally(
        shape(closed_form(s, {"devices": np.arange(1, _STEPS)}).multicast_ratio) for s in settings
    )
    return Claim(
        "Trend 5",
        "B*/B_unicast falls as devices are added.",
        f"It falls at every K below {_STEPS} in {shapes[FALLS]} of {shapes.total()} settings.",
        verdict(shapes[FALLS] == shapes.total()),
    )

"""Putting a loaded scenario on the sliders."""

import numpy as np

from mecdash.model.arrays import Floats, Ints
from mecdash.model.scenario import Scenario
from mecdash.model.setting import Setting


def mean_setting(scenario: Scenario) -> Setting:
    """The slider values at which `adjusted` changes nothing: the scenario's means, to six digits."""

    def short(value: float) -> float:
        return float(f"{value:.6g}")

    return Setting(
        cache_bits=short(scenario.cache_bits.mean()),
        cpu_hz=short(scenario.cpu_hz.mean()),
        energy_j=short(scenario.energy_j.mean()),
        alpha=short(scenario.output_bits.sum() / scenario.input_bits.sum()),
        devices=scenario.devices,
        tasks=scenario.tasks,
        input_bits=short(scenario.input_bits.mean()),
        cycles_per_bit=short(np.average(scenario.cycles_per_bit, weights=scenario.input_bits)),
        deadline_s=scenario.deadline_s,
        mu=scenario.mu,
        efficiency=short(1 / scenario.hz_per_bps.mean()),
    )


def adjusted(scenario: Scenario, setting: Setting) -> Scenario:
    """`scenario` with C, f1, Ē and α scaled to the setting's means, and only its K and F busiest kept."""
    means = mean_setting(scenario)
    devices = busiest(scenario.popularity.sum(axis=1), setting.devices)
    tasks = busiest(scenario.popularity.sum(axis=0), setting.tasks)

    def scaled(column: Floats, name: str) -> Floats:
        mean = means.value(name)
        return column * (setting.value(name) / mean) if mean else np.full_like(column, setting.value(name))

    return scenario.replace(
        cache_bits=scaled(scenario.cache_bits, "cache")[devices],
        cpu_hz=scaled(scenario.cpu_hz, "cpu")[devices],
        energy_j=scaled(scenario.energy_j, "energy")[devices],
        spectral_efficiency=scenario.spectral_efficiency[devices],
        input_bits=scenario.input_bits[tasks],
        output_bits=scaled(scenario.output_bits, "alpha")[tasks],
        cycles_per_bit=scenario.cycles_per_bit[tasks],
        popularity=scenario.popularity[np.ix_(devices, tasks)],
        device_names=[scenario.device_names[k] for k in devices],
        task_names=[scenario.task_names[f] for f in tasks],
    )


def scenario_for(setting: Setting, mode: str, loaded: Scenario | None = None) -> Scenario:
    """The scenario behind the sliders, in mode "identical", "unequal" or "data"."""
    if mode == "data" and loaded is not None:
        return adjusted(loaded, setting)
    return setting.symmetric_scenario() if mode == "identical" else setting.unequal_scenario()


def busiest(requests: Floats, count: int) -> Ints:
    """The indices of the `count` largest, in their own order."""
    return np.sort(np.argsort(-requests.round(12), kind="stable")[:count])

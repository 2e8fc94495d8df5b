"""Changing one parameter of a scenario: to the same value everywhere, or by a factor."""

from mecdash.model.adjust import busiest
from mecdash.model.errors import InputError
from mecdash.model.scenario import DEVICE_COLUMNS, TASK_COLUMNS, Scenario
from mecdash.model.setting import PARAMETERS

FIELDS = {
    "cache": "cache_bits",
    "cpu": "cpu_hz",
    "energy": "energy_j",
    "efficiency": "spectral_efficiency",
    "cycles-per-bit": "cycles_per_bit",
    "deadline": "deadline_s",
    "mu": "mu",
}
VARIABLES = (
    "cache",
    "cpu",
    "energy",
    "alpha",
    "input",
    "cycles-per-bit",
    "deadline",
    "mu",
    "efficiency",
    "devices",
    "tasks",
)


def varied(scenario: Scenario, name: str, value: float, *, factor: bool = False) -> Scenario:
    """`alpha` changes outputs, `input` keeps each task's α, and `devices` and `tasks` keep the busiest."""
    if name in FIELDS:
        return scenario.replace(
            **{FIELDS[name]: value * getattr(scenario, FIELDS[name]) if factor else value}
        )
    if name == "alpha":
        return scenario.replace(output_bits=value * (scenario.output_bits if factor else scenario.input_bits))
    if name == "input":
        input_bits = value * scenario.input_bits if factor else value
        return scenario.replace(
            input_bits=input_bits, output_bits=scenario.output_bits / scenario.input_bits * input_bits
        )
    names, columns, axis = (
        (scenario.device_names, DEVICE_COLUMNS, 0)
        if name == "devices"
        else (scenario.task_names, TASK_COLUMNS, 1)
    )
    count = round(value * len(names) if factor else value)
    if not 1 <= count <= len(names):
        raise InputError(f"{name} must lie between 1 and the scenario's {len(names):,}, not {count:,}")
    kept = busiest(scenario.popularity.sum(axis=1 - axis), count)
    return scenario.replace(
        popularity=scenario.popularity.take(kept, axis),
        **{f"{name[:-1]}_names": [names[index] for index in kept]},
        **{column: getattr(scenario, column)[kept] for column in columns},
    )


def value_text(name: str, value: float, *, factor: bool = False, digits: int = 4) -> str:
    return f"{value:.{digits}g} × its own" if factor else PARAMETERS[name].format(value, digits)

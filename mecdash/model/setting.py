"""Every parameter, declared once. Flags, addresses, sliders, sweeps, lessons and import all read this."""

import dataclasses
from typing import Any

import numpy as np

from mecdash.model import physics
from mecdash.model.channels import measured_efficiency
from mecdash.model.errors import InputError, refuse_unknown, strict_keywords
from mecdash.model.limits import MAX_DEVICES, MAX_TASKS, check_size
from mecdash.model.parameter import Scaling, column, declared, parameters_of
from mecdash.model.scenario import Scenario, busiest
from mecdash.model.units import Unit


def _with_alpha(scenario: Scenario, value: float, factor: bool) -> dict[str, Any]:
    return {"output_bits": value * (scenario.output_bits if factor else scenario.input_bits)}


def _with_input(scenario: Scenario, value: float, factor: bool) -> dict[str, Any]:
    """Change the input sizes, and the outputs with them, so that each task keeps its α."""
    input_bits = value * scenario.input_bits if factor else value
    return {"input_bits": input_bits, "output_bits": scenario.output_bits / scenario.input_bits * input_bits}


def _count_of(noun: str) -> Scaling:
    """The scaling of the number of devices or tasks: lowering it keeps the busiest."""

    def changes(scenario: Scenario, value: float, factor: bool) -> dict[str, Any]:
        own = getattr(scenario, noun)
        if not 1 <= (count := round(value * own if factor else value)) <= own:
            raise InputError(f"{noun} must lie between 1 and the scenario's {own:,}, not {count:,}")
        return busiest(scenario, **{noun: count})

    return Scaling(lambda scenario: getattr(scenario, noun), changes)


def _or(value: Any, fallback: float) -> Any:
    """`value or fallback` in numpy's terms, so that the slider ranges can be translated to JavaScript."""
    return np.where(value > 0, value, fallback)


def _slowest_cpu_hz(setting: "Setting") -> Any:
    """The slowest CPU that meets the deadline. Slider ranges scale with it, to reach every `Region`."""
    return setting.input_bits * _or(setting.cycles_per_bit, 1) / setting.deadline_s


def _least_task_j(setting: "Setting") -> Any:
    work = setting.input_bits, _or(setting.cycles_per_bit, 1), _slowest_cpu_hz(setting)
    return physics.compute_joules(_or(setting.mu, 1e-27), *work)


@dataclasses.dataclass(frozen=True)
class Setting:
    """The few numbers from which a whole scenario follows, in SI units. The first six are Explore's sliders.

    Args:
        cache_bits: C, each device's cache.
        cpu_hz: f₁, each device's clock speed.
        energy_j: Ē, what a device may spend on computing in a slot, on average.
        alpha: α, an output's size over its input's.
        devices: K.
        tasks: F.
        input_bits: I, the mean size of an input.
        cycles_per_bit: w, CPU cycles per bit of input.
        deadline_s: τ.
        mu: μ, in J·s² per cycle: a cycle takes μ·f₁² joules.
        efficiency: The channel, in bit/s/Hz.
        zipf: For `unequal_scenario`, the exponent of the popularities.
        size_spread: For `unequal_scenario`, how far sizes vary, as a share of I.
        draw: For `unequal_scenario`, the seed of the sizes, of real channels and of tastes.
        repeat_chance: For the dashboard's drawn traffic, the chance that a request repeats the last.
        classes: For `unequal_scenario`, how many classes of device there are.
        class_step: For `unequal_scenario`, each class's cache, CPU speed and energy over the next weaker's.
        channels: For `unequal_scenario`, "paper", or "cell" for channels as real phones report them.
        tastes: For `unequal_scenario`, from 0 to 1, how far each device's ranking of the tasks is its own.
        clock: For `symmetric`, "fixed", or "scaled" if the CPU may run below f₁. No scenario has that.

    >>> Setting(225e6, cpu_hz=110e9, energy_j=1700, alpha=3, devices=4, tasks=50).unequal_scenario()
    Scenario(4 devices, 50 tasks)
    """

    cache_bits: float = declared(
        "cache",
        "C",
        "Cache",
        "Storage on each device. What it keeps there need not be sent by radio",
        Unit.BITS,
        zero_allowed=True,
        assumed=3e6,
        scaling=column("cache_bits"),
        slider=lambda setting: (setting.input_bits / 2, setting.input_bits * 400),
    )
    cpu_hz: float = declared(
        "cpu",
        "f₁",
        "CPU speed",
        "Clock speed of each device. A faster CPU computes sooner, but uses far more energy",
        Unit.HERTZ,
        assumed=2.4e9,
        scaling=column("cpu_hz"),
        slider=lambda setting: (_slowest_cpu_hz(setting) / 2, _slowest_cpu_hz(setting) * 80),
    )
    energy_j: float = declared(
        "energy",
        "Ē",
        "Energy per slot",
        "What a device may spend on computing, on average, in each time slot",
        Unit.JOULES,
        zero_allowed=True,
        assumed=2e-3,
        scaling=column("energy_j"),
        slider=lambda setting: (_least_task_j(setting) / 4, _least_task_j(setting) * 4000),
    )
    alpha: float = declared(
        "alpha",
        "α",
        "Output ÷ input",
        "How many times larger a task's result is than the data from which it is computed",
        plain_unit="×",
        assumed=2.0,
        scaling=Scaling(
            lambda scenario: scenario.output_bits / scenario.input_bits,
            _with_alpha,
            lambda scenario: scenario.output_bits.sum() / scenario.input_bits.sum(),
        ),
        slider=lambda setting: (0.2, 6),
        linear=True,
    )
    devices: int = declared(
        "devices",
        "K",
        "Devices",
        "Devices that share the radio link; each asks for a task in every slot",
        whole=True,
        most=MAX_DEVICES,
        scaling=_count_of("devices"),
        slider=lambda setting: (1, 200),
    )
    tasks: int = declared(
        "tasks",
        "F",
        "Tasks",
        "Different results that a device may ask for, such as the views of a VR scene",
        whole=True,
        most=MAX_TASKS,
        scaling=_count_of("tasks"),
        slider=lambda setting: (1, 1000),
    )
    input_bits: float = declared(
        "input",
        "I",
        "Input size",
        "Size of a task's input; the mean, if sizes differ",
        Unit.BITS,
        default=15e6,
        assumed=0.75e6,
        scaling=Scaling(lambda scenario: scenario.input_bits, _with_input),
    )
    cycles_per_bit: float = declared(
        "cycles-per-bit",
        "w",
        "Work",
        "CPU cycles per bit of input",
        plain_unit="cycles/bit",
        zero_allowed=True,
        default=10.0,
        assumed=10.0,
        scaling=column(
            "cycles_per_bit",
            lambda scenario: np.average(scenario.cycles_per_bit, weights=scenario.input_bits),
        ),
    )
    deadline_s: float = declared(
        "deadline",
        "τ",
        "Deadline",
        "Time within which a request must be served",
        Unit.SECONDS,
        default=0.02,
        assumed=0.02,
        scaling=column("deadline_s"),
    )
    mu: float = declared(
        "mu",
        "μ",
        "Chip constant",
        "Computing takes μ·f² joules a cycle",
        zero_allowed=True,
        default=1e-27,
        assumed=1e-28,
        scaling=column("mu"),
    )
    efficiency: float = declared(
        "efficiency",
        "η",
        "Channel",
        "Spectral efficiency, log₂(1 + SNR); the harmonic mean, if channels differ",
        plain_unit="bit/s/Hz",
        default=2.0,
        assumed=2.0,
        scaling=column("spectral_efficiency", lambda scenario: 1 / scenario.hz_per_bps.mean()),
    )
    zipf: float = declared(
        "zipf",
        "s",
        "Popularity skew",
        "The n-th task's popularity falls as 1/n^s",
        zero_allowed=True,
        most=10,
        default=1.0,
    )
    size_spread: float = declared(
        "spread",
        "δI",
        "Size spread",
        "Input sizes are uniform within this share of I",
        zero_allowed=True,
        most=0.99,
        default=0.2,
    )
    draw: int = declared(
        "draw",
        "#",
        "Random draw",
        "Seed of the random input sizes, of real channels and of tastes",
        zero_allowed=True,
        whole=True,
        most=1_000_000,
        default=0,
    )
    repeat_chance: float = declared(
        "repeat",
        "r",
        "Repeats",
        "Chance that a drawn request repeats its device's last; 0 is the paper's independence",
        zero_allowed=True,
        most=0.95,
        default=0.0,
        traffic_only=True,
        slider=lambda setting: (0.05, 0.95),
        linear=True,
    )
    classes: int = declared(
        "classes",
        "m",
        "Device classes",
        "Devices take turns among this many classes, from weak to strong, around the sliders' means",
        whole=True,
        most=10,
        default=1,
    )
    class_step: float = declared(
        "class-step",
        "g",
        "Class step",
        "Each class has this many times the cache, CPU speed and energy of the one before",
        plain_unit="×",
        most=10,
        default=2.0,
    )
    channels: int = declared(
        "channels",
        "CQI",
        "Channels",
        "paper: c grows with the device's number, around η. cell: drawn from what real phones report",
        zero_allowed=True,
        whole=True,
        default=0,
        names=("paper", "cell"),
    )
    tastes: float = declared(
        "tastes",
        "t",
        "Own tastes",
        "0: all devices rank the tasks alike. 1: each ranks them in a random order of its own",
        zero_allowed=True,
        most=1,
        default=0.0,
    )
    clock: int = declared(
        "clock",
        "clock",
        "CPU clock",
        "fixed: every task runs at f₁, as in the paper. scaled: the CPU may slow down to save energy",
        zero_allowed=True,
        whole=True,
        default=0,
        names=("fixed", "scaled"),
    )

    def __post_init__(self) -> None:
        for parameter in PARAMETERS.values():
            self.__dict__[parameter.field] = parameter.checked(getattr(self, parameter.field))

    def value(self, name: str) -> float:
        """The value of the parameter called `name`."""
        return getattr(self, PARAMETERS[name].field)

    def with_values(self, values: dict[str, float]) -> "Setting":
        """A copy with the named parameters changed."""
        refuse_unknown(values, PARAMETERS, "a Setting has no parameter")
        changes: dict[str, Any] = {PARAMETERS[name].field: value for name, value in values.items()}
        return dataclasses.replace(self, **changes)

    def symmetric_scenario(self) -> Scenario:
        """Identical devices and identical, equally popular tasks."""
        return self._scenario(np.ones(self.tasks), np.ones(self.tasks), self.efficiency, 1.0)

    def unequal_scenario(self) -> Scenario:
        """The setting of the paper's Figures 2–4, around the same means as the symmetric one.

        Popularity follows Zipf's law, sizes are uniform within ±`size_spread`, and c grows in proportion to
        the device's number. I = 12.5 Mbit and an efficiency of 20/(K + 1) give the paper's 10–15 Mbit and
        c = 0.1·k. More tasks extend the same draw of sizes. Devices take turns among the `classes`.
        """
        strengths = self.class_step ** (np.arange(self.devices) % self.classes)
        costs = 2 * np.arange(1, self.devices + 1) / (self.devices + 1)
        return self._scenario(
            weights=(1.0 + self._ranks()) ** -self.zipf,
            sizes=1 + self.size_spread * np.random.default_rng(self.draw).uniform(-1, 1, self.tasks),
            efficiency=measured_efficiency(self.devices, self.draw)
            if self.channels
            else self.efficiency / costs,
            strengths=strengths / strengths.mean(),
        )

    def _ranks(self) -> np.ndarray:
        """Each task's place from 0, by device if tastes differ. Every device keeps the same Zipf law."""
        common = np.arange(self.tasks)
        if not self.tastes:
            return common
        check_size(self.devices, self.tasks)
        own = np.random.default_rng([self.draw, 3]).uniform(0, self.tasks, (self.devices, self.tasks))
        return ((1 - self.tastes) * common + self.tastes * own).argsort().argsort()

    def _scenario(self, weights: np.ndarray, sizes: np.ndarray, efficiency: Any, strengths: Any) -> Scenario:
        require_fixed_clock(self)
        check_size(self.devices, self.tasks)
        return Scenario(
            deadline_s=self.deadline_s,
            mu=self.mu,
            input_bits=self.input_bits * sizes,
            output_bits=self.input_bits * sizes * self.alpha,
            cycles_per_bit=self.cycles_per_bit,
            cache_bits=self.cache_bits * strengths,
            energy_j=self.energy_j * strengths,
            cpu_hz=self.cpu_hz * strengths,
            spectral_efficiency=efficiency,
            popularity=np.broadcast_to(weights / weights.sum(-1, keepdims=True), (self.devices, self.tasks)),
        )


Setting.__init__ = strict_keywords(Setting.__init__)  # type: ignore[method-assign]

PARAMETERS = parameters_of(Setting)
ALL_SLIDERS = tuple(name for name, parameter in PARAMETERS.items() if parameter.slider)
SLIDERS = tuple(name for name in ALL_SLIDERS if PARAMETERS[name].scaling)
"""Those that change the scenario. They are shown unless a view says otherwise, and can be the map's axes."""
VARIABLES = {name: parameter for name, parameter in PARAMETERS.items() if parameter.scaling}
"""Those that any scenario has, so that they can be swept."""
ASSUMED = {name: each.assumed for name, each in PARAMETERS.items() if each.assumed is not None}


def require_fixed_clock(setting: Setting) -> None:
    if setting.clock:
        raise InputError(
            "clock=scaled is modelled only by the closed forms for identical devices, as in `symmetric`; "
            "solvers and simulations need clock=fixed"
        )


def setting_from(values: dict[str, float]) -> Setting:
    """A Setting from values by parameter name."""
    fields: dict[str, Any] = {PARAMETERS[name].field: value for name, value in values.items()}
    return Setting(**fields)

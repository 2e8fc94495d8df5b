"""The values that the figures need and the paper's text does not give."""

import dataclasses
from collections.abc import Mapping

from mecdash.model.setting import PARAMETERS, Parameter
from mecdash.solvers.options import OPTIONS

_METHOD_OPTIONS = ("samples", "rho", "gamma", "delta")


@dataclasses.dataclass(frozen=True)
class Assumptions:
    deadline_s: float = 0.02
    draw: int = 0
    seed: int = 0
    samples: float = OPTIONS["samples"].default
    rho: float = OPTIONS["rho"].default
    gamma: float = OPTIONS["gamma"].default
    delta: float = OPTIONS["delta"].default
    cpu_hz: float = 110e9
    energy_share: float = 0.4
    energy_j: float = 50.0
    tasks: int = 50

    def __post_init__(self) -> None:
        for name in _METHOD_OPTIONS:
            OPTIONS[name].checked(getattr(self, name))
        for assumption in ASSUMPTIONS.values():
            self.__dict__[assumption.field] = assumption.checked(getattr(self, assumption.field))

    @classmethod
    def parse(cls, texts: Mapping[str, str]) -> "Assumptions":
        """The defaults, changed by texts such as {"deadline": "5ms"}."""
        values = {ASSUMPTIONS[name].field: ASSUMPTIONS[name].parse(text) for name, text in texts.items()}
        return cls(**values)  # type: ignore[arg-type]

    def texts(self) -> dict[str, str]:
        return {name: item.exact_text(getattr(self, item.field)) for name, item in ASSUMPTIONS.items()}

    @property
    def method_options(self) -> tuple[tuple[str, float], ...]:
        """The keywords for `cccp-admm`."""
        return tuple((name, getattr(self, name)) for name in ("seed", *_METHOD_OPTIONS))


def _like(name: str, label: str) -> Parameter:
    return dataclasses.replace(PARAMETERS[name], label=label)


ASSUMPTIONS = {
    assumption.name: assumption
    for assumption in (
        _like("deadline", "Deadline τ"),
        _like("draw", "Draw of task sizes"),
        Parameter("seed", "seed", "#", "Seed of the samples", zero_allowed=True, whole=True, most=1_000_000),
        Parameter("samples", "samples", "N", "Samples N", whole=True),
        Parameter("rho", "rho", "ρ", "First penalty ρ", zero_allowed=True),
        Parameter("gamma", "gamma", "γ", "ADMM penalty γ"),
        Parameter("delta", "delta", "δ", "Tolerance δ"),
        _like("cpu", "Figure 5: CPU speed f₁"),
        Parameter("energy-share", "energy_share", "βe", "Figure 5: middle βe", most=100),
        _like("energy", "Figure 6: middle Ē"),
        _like("tasks", "Figure 7: middle F"),
    )
}

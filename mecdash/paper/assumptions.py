"""The values that the figures need and the paper's text does not give."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

from mecdash.model.parameter import declared, parameters_of
from mecdash.model.setting import PARAMETERS
from mecdash.solvers.options import OPTIONS, USUAL_SAMPLES

_METHOD_OPTIONS = ("samples", "rho", "gamma", "delta")


def _like(name: str, label: str, default: float) -> Any:
    return declared(**vars(PARAMETERS[name]) | {"label": label, "default": default})


def _option(name: str, symbol: str, label: str, default: float | None = None) -> Any:
    option = OPTIONS[name]
    rules = {"zero_allowed": not option.min, "whole": option.whole}
    return declared(name, symbol, f"{label} {symbol}", default=default or option.default, **rules)


@dataclasses.dataclass(frozen=True)
class Assumptions:
    deadline_s: float = _like("deadline", "Deadline τ", 0.02)
    draw: int = _like("draw", "Draw of task sizes", 0)
    seed: int = declared(
        "seed", "#", "Seed of the samples", zero_allowed=True, whole=True, most=1_000_000, default=0
    )
    samples: float = _option("samples", "N", "Samples", USUAL_SAMPLES)
    rho: float = _option("rho", "ρ", "First penalty")
    gamma: float = _option("gamma", "γ", "ADMM penalty")
    delta: float = _option("delta", "δ", "Tolerance")
    cpu_hz: float = _like("cpu", "Figure 5: CPU speed f₁", 110e9)
    energy_share: float = declared("energy-share", "βe", "Figure 5: middle βe", most=100, default=0.4)
    energy_j: float = _like("energy", "Figure 6: middle Ē", 50.0)
    tasks: int = _like("tasks", "Figure 7: middle F", 50)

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

    def describe(self, names: Iterable[str] | None = None) -> str:
        """The named assumptions, or all, for a reader."""
        items = (ASSUMPTIONS[name] for name in names or ASSUMPTIONS)
        return " · ".join(f"{item.label} = {item.format(getattr(self, item.field), 15)}" for item in items)

    @property
    def method_options(self) -> tuple[tuple[str, float], ...]:
        """The keywords for `cccp-admm`."""
        return tuple((name, getattr(self, name)) for name in ("seed", *_METHOD_OPTIONS))


ASSUMPTIONS = parameters_of(Assumptions)

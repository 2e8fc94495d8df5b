"""Everything that the live view shows follows from a View, and a View is a URL's query."""

import dataclasses
from collections.abc import Collection, Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from mecdash.explore.view.presets import FIRST_VIEW, PRESETS, Preset
from mecdash.model.adjust import scenario_for
from mecdash.model.cell import CELL_KEYS, Cell
from mecdash.model.errors import InputError, quoted
from mecdash.model.scenario import Scenario
from mecdash.model.setting import ALL_SLIDERS, PARAMETERS, SLIDERS, Setting
from mecdash.solvers.registry import DEFAULT, methods

CHARTS = {
    "headline": "Headline",
    "advice": "Limit and best change",
    "map": "Region map",
    "system": "System picture",
    "split": "Route split",
    "gain": "Gain curve",
    "along": "Split along the slider",
    "formula": "Formula",
    "baselines": "Baselines",
    "routes": "Route of each device and task",
    "policies": "Policies as requests repeat",
    "timeline": "Download and compute timeline",
    "slots": "The plan's slots on the carrier",
    "aware-slots": "carrier-aware's slots on the carrier",
    "needs": "Mean needs against the carrier",
}
USUAL_CHARTS = tuple(CHARTS)[: list(CHARTS).index("policies")]
MODES = {"identical": "Identical", "unequal": "Unequal", "data": "Your data"}
MODE_MEANINGS = {
    "identical": "All devices are alike, and all tasks are equally large and equally popular",
    "unequal": "Some tasks are far more popular or larger, and some devices have worse reception",
    "data": "Your scenario: C, f₁, Ē and α scale it, and K and F keep its busiest devices and tasks",
}

CHOICES = {
    "mode": tuple(MODES),
    "solver": tuple(methods()),
    "x": SLIDERS,
    "y": SLIDERS,
    "along": ALL_SLIDERS,
    "layer": ("solver", "theory", "difference"),
    "present": ("0", "1"),
    "play": ("", *ALL_SLIDERS),
}
LISTS = {"sliders": ALL_SLIDERS, "charts": tuple(CHARTS)}
SCENARIO_KEYS = (*PARAMETERS, "mode")


@dataclasses.dataclass(frozen=True)
class View:
    setting: Setting = FIRST_VIEW
    mode: str = "identical"
    solver: str = DEFAULT.name
    x: str = "cache"
    y: str = "cpu"
    along: str = "cache"
    """The slider last touched."""
    layer: str = "solver"
    """What the map shows when devices are unequal."""
    present: str = "0"
    play: str = ""
    sliders: tuple[str, ...] = SLIDERS
    charts: tuple[str, ...] = USUAL_CHARTS
    pin: "View | None" = None
    """Setting A of an A-or-B comparison, on every page."""
    cell: Cell = Cell()

    @classmethod
    def of(cls, preset: Preset) -> "View":
        return cls(preset.setting, preset.mode, cell=preset.cell)

    def scenario(self, loaded: Scenario | None) -> Scenario:
        return scenario_for(self.setting, self.mode, loaded)

    def at_fixed_clock(self) -> "View":
        """The nearest view that solvers and simulations can take."""
        return (
            dataclasses.replace(self, setting=self.setting.with_values({"clock": 0}))
            if self.setting.clock
            else self
        )

    def values(self) -> dict[str, float]:
        return {name: self.setting.value(name) for name in PARAMETERS}

    def query(self, defaults: "View | None" = None) -> dict[str, str]:
        """The six sliders, and whatever else differs from `defaults`."""
        usual = (defaults or View()).texts()
        return {key: text for key, text in self.texts().items() if key in SLIDERS or text != usual[key]}

    def texts(self) -> dict[str, str]:
        """Every URL parameter."""
        return (
            {name: parameter.exact_text(self.setting.value(name)) for name, parameter in PARAMETERS.items()}
            | {key: getattr(self, key) for key in CHOICES}
            | {key: ",".join(getattr(self, key)) for key in LISTS}
            | self.cell.texts()
            | {"pin": urlencode(self.pin.query()) if self.pin else ""}
        )


OPENING = View.of(PRESETS["tour"])
"""What the bare address shows. An address with any parameter starts from `View()` instead."""


def parse_view(
    query: Mapping[str, str],
    defaults: View | None = None,
    *,
    has_data: bool = False,
    has_pinned_data: bool = False,
) -> tuple[View, list[str]]:
    """The view that `query` describes, and a notice for each value that fell back to its default."""
    defaults = defaults or View()
    values: dict[str, float] = {}
    changes: dict[str, Any] = {}
    notices: list[str] = []
    # A lifetime may be a time, so it is read after the slot's length.
    for key, text in sorted(query.items(), key=lambda item: item[0] == "lifetime"):
        try:
            if key in PARAMETERS:
                values[key] = PARAMETERS[key].parse(text)
            elif key in CHOICES:
                changes[key] = one_of(key, text, CHOICES[key])
            elif key in LISTS:
                items = filter(None, text.split(","))
                changes[key] = tuple(one_of(key, item.strip(), LISTS[key]) for item in items)
            elif key in CELL_KEYS:
                changes["cell"] = changes.get("cell", defaults.cell).with_values({key: text})
            elif key == "pin":
                inner = {name: value for name, value in parse_qsl(text) if name != "pin"}
                pin, pin_notices = parse_view(inner, has_data=has_data or has_pinned_data)
                changes[key] = pin if text else None
                notices += [f"Pinned setting: {notice}" for notice in pin_notices]
            else:
                notices.append(f"The link's parameter {quoted(key)} is unknown and was ignored.")
        except InputError as error:
            notices.append(f"{error}. The default is used instead.")
    view = dataclasses.replace(defaults, setting=defaults.setting.with_values(values), **changes)
    if view.mode == "data" and not has_data:
        notices.append(
            "A link cannot carry a file. This is the unequal setting; load the file again on Your data."
        )
        view = dataclasses.replace(view, mode="unequal")
    if view.setting.clock and view.mode != "identical":
        notices.append("A scaled clock is modelled for identical devices only. The default is used instead.")
        view = view.at_fixed_clock()
    if view.x == view.y:
        view = dataclasses.replace(view, y=next(name for name in SLIDERS if name != view.x))
    return view, notices


def explore_url(setting: Setting, mode: str = "identical", **options: Any) -> str:
    """A link, relative to any page, that opens `setting` in Explore. `options` are View's other fields."""
    return "./?" + urlencode(View(setting, mode, **options).query())


def one_of(key: str, text: str, allowed: Collection[str]) -> str:
    if text not in allowed:
        raise InputError(f"{key}: {quoted(text)} is not one of {', '.join(filter(None, allowed))}")
    return text

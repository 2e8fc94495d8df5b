"""The tables and rasters that the browser draws from. Each is built only if the browser lacks it."""

import base64
import hashlib
from collections.abc import Callable, Collection, Iterable

from mecdash.live import frames, scales
from mecdash.live.explanations import CASES
from mecdash.live.messages import Controls, Line, ParameterSpec, Part, Raster, Reply
from mecdash.live.presets import PRESETS
from mecdash.live.view import CHARTS, MODE_MEANINGS, MODES, USUAL_CHARTS, View
from mecdash.model.scenario import Scenario
from mecdash.model.setting import ALL_SLIDERS, PARAMETERS, SLIDERS
from mecdash.model.symmetric import Region
from mecdash.solvers.registry import methods

Stops = dict[str, tuple[float, ...]]

_RESTING_GRID = (128, 96)
_MOVING_GRID = (44, 34)


def stops_for(view: View, loaded: Scenario | None) -> Stops:
    most = {"devices": loaded.devices, "tasks": loaded.tasks} if loaded and view.mode == "data" else {}
    return {name: scales.slider_stops(view.setting, name, most.get(name)) for name in ALL_SLIDERS}


class Parts:
    """Collects one reply's parts. A part holds for the view's values, but for those of its `free` ones."""

    def __init__(self, view: View, stops: Stops, held: Collection[str] = ()) -> None:
        self.view = view
        self.stops = stops
        self.values = view.values()
        self.new: dict[str, Part] = {}
        self._held = held

    def add(
        self,
        name: str,
        free: Iterable[str],
        build: Callable[[], object],
        options: Iterable[str] = (),
        version: object = None,
    ) -> None:
        """`options` names the view's fields, and `version` anything else, that the part depends on."""
        free = list(free)
        chosen = {option: getattr(self.view, option) for option in options}
        fixed = [value for parameter, value in self.values.items() if parameter not in free]
        identity = (
            name,
            fixed,
            [hash(self.stops.get(parameter)) for parameter in free if parameter in ALL_SLIDERS],
            chosen,
            version,
        )
        key = hashlib.blake2s(repr(identity).encode(), digest_size=8).hexdigest()
        if key not in self._held:
            self.new[name] = Part(key=key, at=self.values, free=free, options=chosen, content=build())

    def add_controls(self, *, has_data: bool) -> None:
        self.add("controls", PARAMETERS, lambda: self._controls(has_data), version=has_data)

    def add_line(self, name: str) -> None:
        stops = self.stops[name]
        self.add(
            f"line:{name}",
            [name],
            lambda: Line(stops=stops, rows=frames.closed_form_rows(self.view.setting, name, stops)),
        )

    def add_map(self) -> None:
        self.add("map", self._map_ignores(), lambda: self._raster(_RESTING_GRID), options="xy")

    def add_map_frames(self, name: str) -> None:
        """The map at each stop of a slider that changes it."""
        if name not in self._map_ignores():
            stops = self.stops[name]
            self.add(
                f"frames:{name}",
                [name, *self._map_ignores()],
                lambda: self._raster(_MOVING_GRID, {name: stops}),
                options="xy",
            )

    def _map_ignores(self) -> list[str]:
        # The gain against edge-only does not depend on K, and no expectation on repeats.
        return [self.view.x, self.view.y, "devices", "repeat"]

    def _raster(self, grid: tuple[int, int], outer: Stops | None = None) -> Raster:
        x, y = (
            scales.coordinates(name, self.stops[name], count)
            for name, count in zip((self.view.x, self.view.y), grid, strict=True)
        )
        axes = {self.view.y: scales.values_at(self.view.y, y), self.view.x: scales.values_at(self.view.x, x)}
        gains, regions = frames.closed_form_raster(self.view.setting, {**(outer or {}), **axes})
        return {
            "x": x.tolist(),
            "y": y.tolist(),
            "stops": next(iter((outer or {}).values()), ()),
            "levels": frames.GAIN_LEVELS,
            "gains": base64.b64encode(gains.tobytes()).decode(),
            "regions": base64.b64encode(regions.tobytes()).decode(),
        }

    def _controls(self, has_data: bool) -> Controls:
        parameters: dict[str, ParameterSpec] = {
            name: {
                "name": name,
                "field": parameter.field,
                "symbol": parameter.symbol,
                "label": parameter.label,
                "meaning": parameter.meaning,
                "unit": parameter.unit.value,
                "plain_unit": parameter.plain_unit,
                "stops": self.stops.get(name),
                "log": not parameter.linear,
            }
            for name, parameter in PARAMETERS.items()
        }
        return {
            "parameters": parameters,
            "sliders": ALL_SLIDERS,
            "axes": SLIDERS,
            "charts": CHARTS,
            "usual_charts": USUAL_CHARTS,
            "modes": MODES,
            "mode_meanings": MODE_MEANINGS,
            "solvers": list(methods()),
            "presets": {name: preset.label for name, preset in PRESETS.items()},
            "regions": [region.label for region in Region],
            "cases": CASES,
            "has_data": has_data,
        }


def closed_form_reply(parts: Parts, moving: str | None, *, has_data: bool = False) -> Reply:
    """All that the browser needs to show the closed forms, and to follow the slider `moving`."""
    view = parts.view
    parts.add_controls(has_data=has_data)
    parts.add_line(view.along)
    parts.add_map()
    if moving is not None:
        parts.add_line(moving)
        if "map" in view.charts:
            parts.add_map_frames(moving)
    return {
        "texts": view.texts(),
        "values": parts.values,
        "point": {"at": parts.values, "row": frames.closed_form_row(view.setting)},
        "parts": parts.new,
        "query": {},
        "notices": [],
    }

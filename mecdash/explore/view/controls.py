"""The declarations from which the browser builds its controls, reads addresses and explains terms."""

from decimal import Decimal

from mecdash.explore.protocol.messages import Controls, ParameterSpec
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.view.explanations import CASES, PLAN_LIMITS, TERMS
from mecdash.explore.view.presets import PRESETS
from mecdash.explore.view.state import CHARTS, CHOICES, LISTS, MODE_MEANINGS, MODES, OPENING, View
from mecdash.model.adjust import mean_setting
from mecdash.model.cell import CARRIERS
from mecdash.model.channels import MOST_EFFICIENCY
from mecdash.model.limits import LARGEST_QUANTITY, SMALLEST_QUANTITY
from mecdash.model.parameter import Parameter
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
from mecdash.model.symmetric import Region
from mecdash.model.units import EXAMPLES, FACTORS


def add_controls(parts: Parts, loaded: Scenario | None) -> None:
    parts.add("controls", lambda: _controls(loaded), version=loaded and loaded.fingerprint)


def _controls(loaded: Scenario | None) -> Controls:
    return {
        "parameters": {name: _spec(parameter) for name, parameter in PARAMETERS.items()},
        "units": {
            unit.value: {
                "example": EXAMPLES[unit],
                "factors": {name: _times_and_power(factor) for name, factor in factors.items()},
            }
            for unit, factors in FACTORS.items()
        },
        "first": View().texts(),
        "opening": OPENING.query(),
        "most_efficiency": MOST_EFFICIENCY,
        "choices": CHOICES,
        "lists": LISTS,
        "charts": CHARTS,
        "modes": MODES,
        "mode_meanings": MODE_MEANINGS,
        "presets": {
            name: {
                "label": each.label,
                "note": each.note,
                "caveat": each.caveat,
                "scene": each.scene,
                "input_bits": each.setting.input_bits,
                "query": View.of(each).query() | each.cell.texts(),
            }
            for name, each in PRESETS.items()
        },
        "regions": [region.label for region in Region],
        "plan_limits": [PLAN_LIMITS.get(region, "") for region in Region],
        "cases": CASES,
        "terms": TERMS,
        "carriers": {name: each.label for name, each in CARRIERS.items()},
        "own": View(mean_setting(loaded)).values() if loaded else None,
    }


def _spec(parameter: Parameter) -> ParameterSpec:
    return {
        "name": parameter.name,
        "field": parameter.field,
        "symbol": parameter.symbol,
        "label": parameter.label,
        "meaning": parameter.meaning,
        "unit": parameter.unit.value,
        "plain_unit": parameter.plain_unit,
        "zero_allowed": parameter.zero_allowed,
        "whole": parameter.whole,
        "least": SMALLEST_QUANTITY,
        "most": min(parameter.most, LARGEST_QUANTITY),
        "names": parameter.names,
        "log": not parameter.linear,
        "traffic_only": parameter.traffic_only,
    }


def _times_and_power(factor: Decimal) -> tuple[int, int]:
    power = int(factor.normalize().as_tuple().exponent)
    return int(factor.scaleb(-power)), power

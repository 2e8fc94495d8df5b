"""What a worker finds for one view: a rough answer at once, then that of `mecdash capacity`."""

import dataclasses
from collections.abc import Callable

from mecdash.charts import capacity as words
from mecdash.charts.traffic import policy_colour
from mecdash.explore.fit.slots import carrier_slots
from mecdash.explore.protocol.messages import FitAnswer, FitChange, FitPolicy
from mecdash.explore.view.state import View
from mecdash.model.channels import efficiency_warnings
from mecdash.model.scenario import Scenario
from mecdash.model.slots import draw_requests
from mecdash.solvers.planner import Cancelled, Planner
from mecdash.traffic.cell.capacity import Capacities, Question, find_capacities
from mecdash.traffic.cell.crowds import FULL, Effort
from mecdash.traffic.cell.remedies import RESOURCES, Remedy, remedy
from mecdash.traffic.policies import EDGE_ONLY
from mecdash.traffic.simulator import Training

_ROUGH, _ROUGH_PLAN_S = Effort(members=90, crowds=5), 0.03


def fit_answer(
    view: View,
    own: Scenario | None,
    is_rough: bool,
    with_changes: bool,
    *,
    report: Callable[[FitAnswer], object],
    cancelled: Callable[[], bool],
) -> FitAnswer | None:
    """`report` gets the figures first, then the slots, and then each change that would make the crowd fit."""
    scenario = view.scenario(own)
    planner = Planner(time_limit_s=_ROUGH_PLAN_S if is_rough else None, cancelled=cancelled)
    training = Training(scenario, draw_requests(scenario, 0), planner, view.cell)
    rough = _ROUGH if scenario.devices <= _ROUGH.members else Effort(scenario.devices, crowds=1)
    question = Question(
        training, repeat_chance=view.setting.repeat_chance, effort=rough if is_rough else FULL
    )
    try:
        found, trials = find_capacities(question, with_remedies=False)
        answer = _worded(found, scenario, is_rough=is_rough)
        report(answer)
        played = dict.fromkeys([EDGE_ONLY.name, found.recommended])
        answer = answer | {"slots": {name: carrier_slots(trials[name], found.devices) for name in played}}
        for resource in RESOURCES if with_changes and not found.fits else ():
            report(answer)
            change = _change(remedy(resource, trials[found.remedied], found.devices), view)
            answer = answer | {"changes": [*answer["changes"], change]}
    except Cancelled:
        return None
    return answer | {"is_whole": with_changes}


def _worded(found: Capacities, scenario: Scenario, *, is_rough: bool) -> FitAnswer:
    warnings = efficiency_warnings(scenario.spectral_efficiency, "devices")
    # A rough search stops at a small crowd, which says nothing of any number.
    worded = dataclasses.replace(found, any_number_fits=False) if is_rough else found
    return {
        "is_rough": is_rough,
        "is_whole": False,
        "devices": found.devices,
        "fits": found.fits,
        "carrier": found.cell.carrier_text,
        "usable_hz": found.cell.usable_hz,
        "on_time": found.cell.on_time,
        "satisfied": found.cell.satisfied,
        "recommended": found.recommended,
        "remedied": found.remedied,
        "verdict": words.verdict(worded),
        "policies": [
            FitPolicy(
                name=name,
                label=words.PLAIN_NAMES[name],
                colour=policy_colour(name),
                capacity=each.capacity,
                at_least=each.at_least,
                crowds=list(each.curve),
                satisfied=list(each.curve.values()),
            )
            for name, each in found.policies.items()
        ],
        "changes": [],
        "slots": {},
        "assumed": [*words.assumptions(found, scenario), *map(str, warnings)],
    }


def _change(found: Remedy, view: View) -> FitChange:
    value = found.named_carrier or found.value
    return {
        "resource": found.resource,
        "text": words.remedy_text(found, view.cell),
        "query": None if value is None else {found.resource: str(value).removesuffix(".0")},
    }

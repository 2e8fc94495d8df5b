"""Does the plan survive tomorrow? Fit on the first part of a log, and replay on the rest."""

import dataclasses
from typing import Any

import numpy as np

from mecdash.files.request_log import RequestLog, new_request_share, shortness_warning
from mecdash.model.arrays import Routes
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.studies.planner import Planner
from mecdash.studies.replay import Replay, match_log, replay


@dataclasses.dataclass(frozen=True)
class Hedge:
    """Two ways to trust a log less."""

    blend: float = 0.5
    """The weight of all devices' pooled popularity in each device's own."""
    energy_margin: float = 0.1
    """The share of each energy budget that the plan leaves unused."""

    def applied(self, scenario: Scenario) -> Scenario:
        own = scenario.popularity
        blended = np.minimum((1 - self.blend) * own + self.blend * own.mean(axis=0), 1)
        return scenario.replace(popularity=blended, energy_j=scenario.energy_j * (1 - self.energy_margin))


@dataclasses.dataclass(frozen=True, eq=False)
class Trial:
    """One plan. What it promised is `unseen.planned`, under the popularities that it was made for."""

    name: str
    routes: Routes
    unseen: Replay

    def to_json(self) -> dict[str, Any]:
        planned, unseen = self.unseen.planned, self.unseen
        return {
            "planned_hz": planned.bandwidth_hz,
            "planned_ratio": planned.bandwidth_hz / planned.mec_hz,
            "unseen_hz": unseen.mean_hz,
            "unseen_ratio": unseen.mean_hz / unseen.mec_mean_hz,
            "unseen_p95_hz": unseen.p95_hz,
            "unseen_peak_hz": unseen.peak_hz,
            "devices_over_energy": int(unseen.over_energy.sum()),
        }


@dataclasses.dataclass(frozen=True, eq=False)
class Holdout:
    hedge: Hedge
    fit_slots: int
    plain: Trial
    hedged: Trial
    new_request_share: float
    """The share of unseen requests for a task that their device never asked for in the first part."""
    warnings: list[str]
    left_out: list[str]

    def to_json(self) -> dict[str, Any]:
        return {
            **dataclasses.asdict(self.hedge),
            "devices": self.plain.unseen.scenario.devices,
            "fit_slots": self.fit_slots,
            "unseen_slots": self.plain.unseen.slots,
            "new_request_share": self.new_request_share,
            "plain": self.plain.to_json(),
            "hedged": self.hedged.to_json(),
            "warnings": self.warnings,
            "left_out": self.left_out,
        }


def holdout(
    scenario: Scenario, log: RequestLog, hedge: Hedge, planner: Planner, fit_share: float = 0.5
) -> Holdout:
    """Plan plainly and hedged on the first `fit_share` of the slots, ignoring the scenario's popularity."""
    requests, left_out = match_log(scenario, log)
    cut = round(requests.slots * fit_share)
    seen, unseen = requests.between(0, cut), requests.between(cut, requests.slots)
    if not (len(seen) and len(unseen)):
        raise InputError(
            f"{log.name} cannot be split after slot {cut:,} of {requests.slots:,}: both parts need requests"
        )
    fitted = scenario.replace(popularity=seen.popularity(scenario.devices, scenario.tasks))

    def trial(name: str, planned_for: Scenario) -> Trial:
        routes = planner.plan(planned_for).routes
        # Overruns count against the real budgets, not those less the margin.
        return Trial(name, routes, replay(planned_for.replace(energy_j=scenario.energy_j), routes, unseen))

    warning = shortness_warning(requests)
    return Holdout(
        hedge=hedge,
        fit_slots=cut,
        plain=trial("Plain", fitted),
        hedged=trial("Hedged", hedge.applied(fitted)),
        new_request_share=new_request_share(seen, unseen),
        warnings=[warning] if warning else [],
        left_out=log.notes.left_out + left_out,
    )

"""Does the plan survive tomorrow? Fit on the first part of a log, and replay on the rest."""

import dataclasses
from typing import Any

import numpy as np
import plotly.graph_objects as go

from mecdash.charts import theme
from mecdash.charts.blocks import Blocks, Chart, TextTable
from mecdash.checks.check import FIT, Check, Field, Inputs, Output
from mecdash.files.logs.matching import split_log
from mecdash.files.logs.warnings import new_request_share, shortness_warning
from mecdash.files.saved.plan_file import plan_bytes
from mecdash.model.arrays import Routes
from mecdash.model.evaluator import evaluate
from mecdash.model.plan import energy_used_j, overruns
from mecdash.model.scenario import Scenario
from mecdash.model.units import format_hz, format_percent
from mecdash.solvers.planner import Planner
from mecdash.solvers.result import Result
from mecdash.traffic.replay import Replay, replay


@dataclasses.dataclass(frozen=True)
class Hedge:
    """Two guards against overfitting a log: shrink popularities towards their mean, and reserve energy."""

    blend: float = 0.5
    """The weight of all devices' pooled popularity in each device's own."""
    energy_margin: float = 0.1
    """The share of each energy budget that the plan leaves unused."""

    def applied(self, scenario: Scenario) -> Scenario:
        own = scenario.popularity
        blended = np.minimum((1 - self.blend) * own + self.blend * own.mean(axis=0), 1)
        return scenario.replace(popularity=blended, energy_j=scenario.energy_j * (1 - self.energy_margin))

    def plan(self, scenario: Scenario, planner: Planner) -> Result:
        """Plan for the blended popularities, and score the plan on `scenario`'s own.

        Blending understates the energy of a device's favourite tasks, so its budget is cut and the plan
        solved again until the margin also holds under its own popularities.
        """
        blended = self.applied(scenario)
        own, result, caution = scenario.replace(energy_j=blended.energy_j), planner.plan(blended), 1
        while (over := overruns(own, result.routes)[1]).any():
            allowed = own.energy_j[over] / energy_used_j(own, result.routes)[over]
            energy_j = blended.energy_j.copy()
            energy_j[over] = energy_used_j(blended, result.routes)[over] * allowed**caution
            blended = blended.replace(energy_j=energy_j)
            # The cut's exponent doubles each time, so few solves are needed.
            result, caution = planner.plan(blended, result.routes), 2 * caution
        found = evaluate(scenario, result.routes)
        return dataclasses.replace(
            result,
            bandwidth_hz=found.bandwidth_hz,
            unicast_hz=found.unicast_hz,
            mec_hz=found.mec_hz,
            # Bounds for the blended popularities are not valid for `scenario`.
            lower_bound_hz=None,
            bound_solver=None,
            claimed_bound_hz=None,
            start_hz=None,
        )


@dataclasses.dataclass(frozen=True, eq=False)
class Trial:
    """A plan and its replay on the unseen part. `unseen.planned` is the mean that the plan predicted."""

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
    hedged_plan: bytes | None
    """For the whole scenario, as a plan file."""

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

    def blocks(self) -> Blocks:
        plain, hedged = self.plain.to_json(), self.hedged.to_json()
        summary = (
            f"The plain plan promised {format_percent(plain['planned_ratio'])} "
            f"of edge-only and needed {format_percent(plain['unseen_ratio'])}. "
            f"The hedged one promised {format_percent(hedged['planned_ratio'])} and needed "
            f"{format_percent(hedged['unseen_ratio'])}."
        )
        remark = f"{format_percent(self.new_request_share)} of the unseen requests are new to their device."
        if hedged["devices_over_energy"]:
            remark += " If devices must keep to their energy budget, raise the margin."
        left_out = (f"Left out: {line}" for line in self.left_out)
        return [_table(self), Chart("holdout", _figure(self), summary), remark, *self.warnings, *left_out]


def run(inputs: Inputs, fit: float, blend: float, energy_margin: float) -> Holdout:
    """Plan plainly and hedged on the first `fit` of the slots, ignoring the scenario's popularity."""
    scenario, log, planner, hedge = inputs.scenario, inputs.log, inputs.planner, Hedge(blend, energy_margin)
    assert log
    requests, left_out = inputs.matched
    seen, unseen = split_log(log.name, requests, fit)
    fitted = scenario.replace(popularity=seen.popularity(scenario.devices, scenario.tasks))

    def trial(name: str, planned_for: Scenario, routes: Routes) -> Trial:
        # Overruns count against the real budgets, not those less the margin.
        return Trial(name, routes, replay(planned_for.replace(energy_j=scenario.energy_j), routes, unseen))

    warning = shortness_warning(requests)
    return Holdout(
        hedge=hedge,
        fit_slots=seen.slots,
        plain=trial("Plain", fitted, planner.plan(fitted).routes),
        hedged=trial("Hedged", hedge.applied(fitted), hedge.plan(fitted, planner).routes),
        new_request_share=new_request_share(seen, unseen),
        warnings=[warning] if warning else [],
        left_out=left_out,
        hedged_plan=plan_bytes(scenario, hedge.plan(scenario, planner)) if inputs.wants_file else None,
    )


def _table(study: Holdout) -> TextTable:
    def column(found: dict[str, float]) -> tuple[str, ...]:
        return (
            f"{format_hz(found['planned_hz'])} ({format_percent(found['planned_ratio'])})",
            f"{format_hz(found['unseen_hz'])} ({format_percent(found['unseen_ratio'])})",
            format_hz(found["unseen_p95_hz"]),
            f"{found['devices_over_energy']} of {study.plain.unseen.scenario.devices}",
        )

    labels = (
        "Planned mean (share of edge-only)",
        "Unseen mean (share of edge-only)",
        "Unseen 95th percentile",
        "Devices over their energy budget",
    )
    hedged = f"Hedged: {100 * study.hedge.blend:g} % blend, {100 * study.hedge.energy_margin:g} % margin"
    head = (f"Fit on {study.fit_slots:,} slots, replay {study.plain.unseen.slots:,}", "Plain", hedged)
    return [head, *zip(labels, column(study.plain.to_json()), column(study.hedged.to_json()), strict=True)]


def _figure(study: Holdout) -> go.Figure:
    figure = theme.new_figure("Planned against unseen", "Plan", "Share of edge-only (%)", height=240)
    trials = (study.plain, study.hedged)
    for name, key, colour in (
        ("As planned", "planned_ratio", theme.MUTED),
        ("On the unseen part", "unseen_ratio", theme.ACCENT),
    ):
        figure.add_bar(
            name=name,
            x=[trial.name for trial in trials],
            y=[100 * trial.to_json()[key] for trial in trials],
            texttemplate="%{y:.3f}",
            textposition="outside",
            cliponaxis=False,
            marker={"color": colour},
        )
    return figure.update_yaxes(range=[0, 1.2 * max(max(bars.y) for bars in figure.data) or 1])


CHECK = Check(
    "holdout",
    "Does it survive tomorrow?",
    run,
    command="plan on the first part of a log and replay on the rest",
    lead="Two plans are made from the first part of the log, then run on the rest. "
    "The hedged one trusts the log less.",
    fields=(
        FIT,
        Field(
            "blend", "Blend", "share", "the weight of everyone's popularity in each device's own", Hedge.blend
        ),
        Field(
            "energy_margin",
            "Energy margin",
            "share",
            "the share of each energy budget to leave unused",
            Hedge.energy_margin,
            limits=(0, 0.9),
        ),
    ),
    log="needed",
    output=Output(
        "Hedged plan for the whole scenario (JSON)", "hedged-policy.json", lambda study: study.hedged_plan
    ),
    in_report=True,
)

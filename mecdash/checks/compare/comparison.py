"""Every policy's load on the unseen part of a log, and the recommendation that follows, in words."""

import dataclasses
import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from mecdash.charts import traffic as figures
from mecdash.charts.blocks import Blocks, Chart, Pair, TextTable
from mecdash.charts.capacity import content_text
from mecdash.model.cell import CARRIERS, Cell
from mecdash.model.scenario import Scenario
from mecdash.model.setting import ASSUMED, PARAMETERS
from mecdash.model.slots import Requests
from mecdash.model.units import format_hz, format_percent
from mecdash.traffic.policies import ADAPTIVE, EDGE_ONLY, LRU, LRU_COMPUTE, PLAN, policies
from mecdash.traffic.ranking import lead_interval_hz
from mecdash.traffic.simulator import Served

MOST_BOUNDED_REQUESTS = 5_000
# A repeat share this close to that of independent requests is reported as matching the model.
_NOTABLE_REPEATS = 0.03
_USUAL_CARRIER = CARRIERS[str(Cell.carrier)]
_DEVICES_SHOULD = {
    EDGE_ONLY.name: "download every result",
    PLAN.name: "follow one fixed plan",
    LRU.name: "keep the results they used last",
    LRU_COMPUTE.name: "keep recent results and compute the rest",
    ADAPTIVE.name: "cache and compute for their likely next request",
}


@dataclasses.dataclass(frozen=True, eq=False)
class Comparison:
    scenario: Scenario
    unseen: Requests
    seen_slots: int
    lopsided: str
    """Why the two parts of the log cannot support a recommendation; empty if they can."""
    lifetime: int
    """Slots after which content is renewed; 0 is never."""
    carriers_hz: Sequence[float]
    assumed: Sequence[str]
    """The parameters that are defaults."""
    repeats: list[float]
    """For lags 1, 2, …: the share of requests for the task that their device asked for that many before."""
    repeats_if_independent: float
    left_out: list[str]
    seed: int
    has_lead: bool
    """Whether `blocks` starts with the recommendation. Pages and reports have `headline` at their top."""
    served: dict[str, Served] = dataclasses.field(default_factory=dict)
    warnings: Sequence[str] = ()
    bound_hz: float | None = None
    is_whole: bool = False

    @cached_property
    def recommended(self) -> str:
        """The policy with the lowest mean; of equals, the first listed, which is the simplest."""
        least_hz = min(load.mean_hz for load in self.served.values())
        return next(name for name, load in self.served.items() if load.mean_hz <= least_hz * (1 + 1e-12))

    @property
    def best(self) -> Served:
        return self.served[self.recommended]

    @cached_property
    def leads_hz(self) -> dict[str, tuple[float, float] | None]:
        """The 95 % interval of the best policy's saving against each other one, closest rival first."""
        others = sorted(
            self.served.keys() - {self.recommended}, key=lambda name: (self.served[name].mean_hz, name)
        )
        return {
            name: None if self.lopsided else lead_interval_hz(self.best, self.served[name], self.seed)
            for name in others
        }

    @property
    def tied_with(self) -> list[str]:
        return [name for name, lead in self.leads_hz.items() if lead is None or lead[0] <= 0]

    @property
    def advised(self) -> str | None:
        """The policy to advise: the simplest of the best and its ties. None if the log cannot rank them."""
        if not all(self.leads_hz.values()):
            return None
        return next(name for name in self.served if name in (self.recommended, *self.tied_with))

    @property
    def is_usable(self) -> bool:
        """The quick policies are in, which is enough for a first recommendation."""
        return all(name in self.served for name, entry in policies().items() if not entry.is_slow)

    @property
    def headline_note(self) -> str:
        """What is still being computed; at the end, what the headline rests on."""
        if self.is_whole:
            is_simpler = self.advised not in (None, self.recommended)
            tie = f"The lead of {self.recommended} could be chance, so this is the simpler choice. "
            return tie * is_simpler + self.assumed_text
        missing = [name for name in policies() if name not in self.served]
        if len(self.unseen) <= MOST_BOUNDED_REQUESTS:
            missing.append("the bound")
        return f"The best so far. Still coming: {_listed(missing)}." if missing else "The best so far."

    @property
    def headline(self) -> tuple[str, str]:
        """What devices should do, and what that needs."""
        if self.lopsided:
            return "No recommendation.", self.lopsided
        if (name := self.advised) is None:
            need = f"The best of them needed {format_hz(self.best.mean_hz)} on average."
            return "The log is too short to tell the policies apart.", need
        mean_hz, edge_hz = self.served[name].mean_hz, self.served[EDGE_ONLY.name].mean_hz
        if name == EDGE_ONLY.name:
            saving = "and nothing else is clearly better"
        else:
            saving = f"{format_percent(1 - mean_hz / edge_hz)} less than downloading every result"
        return (
            f"Devices should {_DEVICES_SHOULD.get(name, 'follow your own policy')} ({name}).",
            f"That needs {format_hz(mean_hz)} on average, {saving}.",
        )

    @property
    def choice_text(self) -> str:
        if self.lopsided:
            return "No recommendation"
        if self.tied_with:
            return f"A tie: {_listed([self.recommended, *self.tied_with])}"
        return f"Use {self.recommended}"

    @property
    def need_text(self) -> str:
        best = self.best
        return (
            f"{self.recommended if self.tied_with else 'it'} needed {format_hz(best.mean_hz)} on average, "
            f"{format_hz(best.p95_hz)} at the 95th percentile and {format_hz(best.peak_hz)} at the peak"
        )

    @property
    def verdict(self) -> str:
        return f"{self.choice_text}. On traffic that it had not seen, {self.need_text}."

    @property
    def carrier_text(self) -> str:
        best, widths = self.best, sorted(self.carriers_hz)
        if holds_all := [hz for hz in widths if not best.share_above(hz)]:
            return f"A {format_hz(holds_all[0])} carrier holds every slot."
        if holds_most := [hz for hz in widths if best.p95_hz <= hz]:
            share = format_percent(1 - best.share_above(holds_most[0]))
            return f"A {format_hz(holds_most[0])} carrier holds {share} of the slots, but not the peak."
        if not widths[-1]:
            return "No slot with a download fits a carrier of no width."
        return (
            f"A {format_hz(widths[-1])} carrier is too narrow in "
            f"{format_percent(best.share_above(widths[-1]))} of the slots: "
            f"the 95th percentile takes {math.ceil(best.p95_hz / widths[-1]):,} such carriers."
        )

    @property
    def assumed_text(self) -> str:
        if not self.assumed:
            return "No setting is a default."
        return (
            f"{len(self.assumed)} of the {len(ASSUMED)} settings "
            f"{'is' if len(self.assumed) == 1 else 'are'} assumed, not measured."
        )

    @property
    def margin_text(self) -> str:
        (rival, lead), edge_hz = next(iter(self.leads_hz.items())), self.served[EDGE_ONLY.name].mean_hz
        rival_hz = self.served[rival].mean_hz
        if lead is None:
            return self.lopsided or "The log is too short to tell the policies apart."
        if EDGE_ONLY.name in (self.recommended, *self.tied_with):
            return "The log shows no saving against edge-only that chance would not explain."
        saving = f"That saves {format_percent(1 - self.best.mean_hz / edge_hz)} against edge-only"
        if not rival_hz or rival == EDGE_ONLY.name:
            return f"{saving}."
        low, high = (format_percent(hz / rival_hz).replace("-", "−") for hz in lead)
        return (
            f"{saving} and {format_percent(1 - self.best.mean_hz / rival_hz)} against {rival} (95 "
            f"% interval: {low} to {high})."
        )

    @property
    def advice_text(self) -> str:
        name, known = self.advised, policies()
        if name is None or name not in known:
            return ""
        return f"{'The simplest of the tied is' if self.tied_with else 'With'} {name}: {known[name].summary}."

    @property
    def world_text(self) -> str:
        share, independent = self.repeats[0], self.repeats_if_independent
        figures = (
            f"{format_percent(share)} of the requests repeat their device's last, "
            f"against {format_percent(independent)} if they were independent."
        )
        if abs(share - independent) < _NOTABLE_REPEATS:
            return f"{figures} In this the log is as the paper's model assumes."
        pattern = "repeats" if share > independent else "the order of requests"
        blind = f"its fixed {PLAN.name} cannot use {pattern}"
        return f"{figures} The paper's model assumes independence, and {blind}."

    def blocks(self) -> Blocks:
        bars, *evidence = self.evidence()
        if self.has_lead:
            reasons = f"{self.margin_text} {self.advice_text}".strip()
            lead = [self.verdict, reasons, f"{self.carrier_text} {self.assumed_text}", self.world_text]
            return [*lead, bars, *evidence]
        details = [f"{self.verdict} {self.margin_text} {self.carrier_text}"] if self.is_whole else []
        return [bars, *details, *evidence]

    def evidence(self) -> Blocks:
        known, unseen = policies(), self.unseen
        means = "; ".join(f"{name} {format_hz(load.mean_hz)}" for name, load in self.served.items())
        bound = "The bound is left out for a log this long." if self.is_whole else ""
        if self.bound_hz is not None:
            bound = (
                f"No policy can need less than {format_hz(self.bound_hz)}, "
                "even with the whole log known in advance."
            )
        course = f"The last {unseen.slots:,} slots of the log, which no policy had seen."
        split = f"Slots: {self.seen_slots:,} to learn from, and the next {unseen.slots:,} for these figures."
        shown = {
            name: load
            for name, load in self.served.items()
            if name in (EDGE_ONLY.name, PLAN.name, self.recommended)
        }
        table: TextTable = [
            ("Policy", "Mean", "95th percentile", "Peak", "Routes 1 / 2 / 3 / 4 (%)", "What devices do"),
            *(
                (
                    name,
                    *map(format_hz, (load.mean_hz, load.p95_hz, load.peak_hz)),
                    " / ".join(f"{100 * share:.0f}" for share in load.route_shares),
                    known[name].summary if name in known else "your own policy",
                )
                for name, load in self.served.items()
            ),
        ]
        defaults = ", ".join(PARAMETERS[name].label for name in self.assumed)
        return [
            Pair(
                Chart("policies", figures.policies_figure(self.served, self.bound_hz), f"{means}. {bound}"),
                Chart(
                    "repeats",
                    figures.repeats_figure(self.repeats, self.repeats_if_independent),
                    self.world_text,
                ),
            ),
            Chart("over-time", figures.over_time_figure(shown, self.seen_slots), course),
            table,
            *([split, bound] if self.has_lead else []),
            *(f"Left out: {line}" for line in self.left_out if self.has_lead),
            f"These figures assume {content_text(self.lifetime)}, and widths that are all usable: "
            f"a real {_USUAL_CARRIER.label} has {format_hz(_USUAL_CARRIER.usable_hz)} for data.",
            *([f"Assumed, as the import's defaults: {defaults}."] if defaults else []),
            *self.warnings,
        ]

    def to_json(self) -> dict[str, Any]:
        return {
            "policies": {
                name: load.figures(self.carriers_hz) | {"route_shares": load.route_shares}
                for name, load in self.served.items()
            },
            "bound_hz": self.bound_hz,
            "recommended": self.recommended,
            "tied_with": self.tied_with,
            "verdict": self.verdict,
            "first_scored_slot": self.unseen.first_slot,
            "lifetime": self.lifetime or None,
            "scored_slots": self.unseen.slots,
            "repeat_share": self.repeats[0],
            "independent_repeat_share": self.repeats_if_independent,
            "assumed": list(self.assumed),
            "left_out": self.left_out,
            "warnings": [*filter(None, [self.lopsided]), *self.warnings],
        }


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

"""The least cache, energy or CPU speed that meets a bandwidth target.

A value is enough if some plan meets the target, and too small if a lower bound exceeds the target. Values in
between stay undecided, so an answer gives both ends. Each solve stops as soon as it decides its value.
"""

import math
from collections.abc import Callable

import numpy as np

from mecdash.checks.margins import RESOURCES
from mecdash.checks.size.sizing import TOLERANCE, Sizing, rounded
from mecdash.model.arrays import Floats, Routes
from mecdash.model.errors import InputError
from mecdash.model.evaluator import bandwidth_hz
from mecdash.model.limits import SMALLEST_QUANTITY
from mecdash.model.plan import cache_used_bits, energy_used_j, misses_deadline, violations
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
from mecdash.solvers.planner import Planner
from mecdash.solvers.result import Result
from mecdash.solvers.run import Enough

_SOLVES_PER_COARSENING = 25
_SLOWEST_CPU_HZ = 1.0
_FASTEST_WORTH_TRYING = 100
"""Times the speed that just meets every deadline."""
_ROUNDS, _SPEEDS_PER_ROUND = 4, 4
_LAST_BILLIONTH = 2e-9


def size(
    scenario: Scenario,
    resource: str,
    target_hz: float,
    planner: Planner,
    *,
    factor: bool = False,
    report: Callable[[Sizing], object] = id,
) -> Sizing:
    """`report` gets what is known before each solve but the first."""
    if resource not in RESOURCES or not target_hz >= 0:
        raise InputError(f"size needs one of {', '.join(RESOURCES)} and a target of zero or more")
    search = _Search(scenario, resource, target_hz, planner, factor, report)
    if resource == "cpu":
        search.speeds()
    else:
        search.budgets()
    search.finish_plan()
    return search.found()


class _Search:
    def __init__(
        self,
        scenario: Scenario,
        resource: str,
        target_hz: float,
        planner: Planner,
        factor: bool,
        report: Callable[[Sizing], object],
    ) -> None:
        self.scenario, self.resource, self.planner, self.factor = scenario, resource, planner, factor
        self.asked_hz, self.report = target_hz, report
        self.target_hz = target_hz * (1 + 1e-12)
        self.own: Floats = PARAMETERS[resource].values(scenario) if factor else np.ones(scenario.devices)
        self.nothing = _SLOWEST_CPU_HZ / self.own.max() if resource == "cpu" else 0.0
        self.solves_before = planner.solves
        self.value = self.bandwidth_hz = math.inf
        self.too_small: float | None = None
        self.closest: float | None = None
        self.routes: Routes
        self.either_side = Enough(plan_hz=self.target_hz, bound_hz=self.target_hz)
        self._try(self.nothing, self.either_side, first=True)

    def found(self) -> Sizing:
        return Sizing(
            resource=self.resource,
            target_hz=self.asked_hz,
            factor=self.factor,
            value=self.value if self.value < math.inf else None,
            too_small=self.too_small,
            bandwidth_hz=self.bandwidth_hz,
            routes=self.routes,
            closest=self.closest if self.value == math.inf else None,
            any_value=self.value == self.nothing,
            solves=self.planner.solves - self.solves_before,
            digits=self._digits_needed(),
        )

    def finish_plan(self) -> None:
        """Solve in full at the answer, or where the target came closest."""
        if self.value == math.inf:
            self._try(self.closest or self.nothing, Enough())
            return
        result = self._plan(self._at(self.value), Enough())
        if result.bandwidth_hz < self.bandwidth_hz:
            self.routes, self.bandwidth_hz = result.routes, result.bandwidth_hz

    def budgets(self) -> None:
        """More cache or energy never hurts, so bisect from the smallest useful step to room for all."""
        scenario, has_some = self.scenario, self.own > 0
        if self.resource == "cache":
            largest = np.maximum(scenario.input_bits, scenario.output_bits) * (scenario.popularity > 0)
            smallest = np.minimum(scenario.input_bits, scenario.output_bits) * (scenario.popularity > 0)
        else:
            smallest = largest = scenario.mean_energy_j * scenario.can_compute
        steps = (smallest[has_some] / self.own[has_some, None]).ravel()
        if self.value < math.inf or not steps.any():
            self._rule_out_from_nothing(math.inf)
            return
        low = max(steps[steps > 0].min() * (1 - 1e-6), SMALLEST_QUANTITY)
        self._rule_out_from_nothing(low)
        if self._try(float((largest.sum(axis=1)[has_some] / self.own[has_some]).max()), self.either_side):
            self.too_small = math.inf
        is_near = False
        while low * (1 + TOLERANCE) < (before := self.value) < math.inf:
            # Undecided solves are slow, and tend to fill the whole range below the best value. After one,
            # probe just below that value, for as long as this gains more than bisection would.
            middle = before / (1 + TOLERANCE / 2) if is_near else math.sqrt(low * before)
            if misses := self._try(middle, self.either_side):
                self.too_small = middle
            if self.value > middle * (1 + 1e-8):
                low, is_near = middle, not misses
            else:
                is_near &= self.value < math.sqrt(low * before)

    def speeds(self) -> None:
        """A faster CPU leaves more time but spends more energy, so split the speeds into ranges, slow first.

        Branch and bound: a range is relaxed to a CPU with its top speed and its bottom's energy use, and is
        pruned if even that misses the target.
        """
        scenario = self.scenario
        cycles = scenario.input_bits * scenario.cycles_per_bit
        if self.value < math.inf or not cycles.any():
            self._rule_out_from_nothing(math.inf)
            return
        slowest = max(
            cycles[cycles > 0].min() / scenario.deadline_s / self.own.max() * (1 - 1e-9), self.nothing
        )
        # Beyond this, computing takes a billionth of the deadline: more speed only costs energy.
        fastest = 1e9 * cycles.max() / scenario.deadline_s / self.own.min()
        self._rule_out_from_nothing(slowest)
        present = 1.0 if self.factor else float(scenario.cpu_hz.mean())
        self._try(present, self.either_side)
        ranges = [(slowest, max(fastest, slowest))]
        while ranges and ranges[-1][0] * (1 + TOLERANCE) < self.value:
            low, high = ranges.pop()
            high = min(high, self.value)
            mu = scenario.mu * (low / high) ** 2
            # A better plan meets the target at a lower speed, so only a miss ends this solve early.
            ideal = self._plan(
                self._at(high).replace(mu=mu if mu > SMALLEST_QUANTITY else 0),
                Enough(bound_hz=self.target_hz * (1 + 2 * _LAST_BILLIONTH)),
            )
            if ideal.bandwidth_hz > self.target_hz:
                if self._proves_miss(ideal) and self.too_small == low:
                    # Speeds past the fastest still shorten the computing by its last billionth.
                    covers_all = high >= fastest and self._proves_miss(ideal, margin=_LAST_BILLIONTH)
                    self.too_small = math.inf if covers_all else high
                continue
            self._take(self._least_speed(ideal.routes, high), ideal.routes)
            # A target that barely touches the curve could keep the search splitting, so it grows coarser.
            width = TOLERANCE * 2 ** ((self.planner.solves - self.solves_before) // _SOLVES_PER_COARSENING)
            if high > low * (1 + width):
                middle = math.sqrt(low * high)
                ranges += [(middle, high), (low, middle)]
            else:
                self._try(high, self.either_side)
        if self.value == math.inf:
            self._try(present, Enough(bound_hz=self.bandwidth_hz))
            self._approach(slowest, fastest / 1e9 * _FASTEST_WORTH_TRYING)

    def _digits_needed(self) -> int:
        """The fewest digits at which the value, rounded up, keeps the plan within its energy budgets."""
        for digits in range(4, 15):
            if not 0 < self.value < math.inf:
                break
            if not violations(self._at(rounded(self.value, math.ceil, digits)), self.routes):
                break
        return digits

    def _approach(self, low: float, high: float) -> None:
        """No speed meets the target, so look for the one that comes closest, on ever finer grids."""
        for _ in range(_ROUNDS):
            for speed in np.geomspace(low, high, _SPEEDS_PER_ROUND + 2)[1:-1]:
                self._try(float(speed), Enough(bound_hz=self.bandwidth_hz))
            step = (high / low) ** (1 / (_SPEEDS_PER_ROUND + 1))
            middle = self.closest or low * step
            low, high = middle / step, middle * step

    def _at(self, value: float) -> Scenario:
        return PARAMETERS[self.resource].varied(self.scenario, value, factor=self.factor)

    def _plan(self, scenario: Scenario, enough: Enough) -> Result:
        self.report(self.found())
        return self.planner.plan(scenario, self.routes, enough)

    def _try(self, value: float, enough: Enough, *, first: bool = False) -> bool:
        """Solve at `value` and keep what is better. Returns whether the value is proved to miss."""
        result = (
            self.planner.plan(self._at(value), None, enough) if first else self._plan(self._at(value), enough)
        )
        if result.bandwidth_hz <= self.target_hz:
            self._take(value if first else self._least_for(result.routes, value), result.routes)
        elif result.bandwidth_hz < self.bandwidth_hz and self.value == math.inf:
            self.routes, self.bandwidth_hz = result.routes, result.bandwidth_hz
            self.closest = None if value == self.nothing else value
        if first and self._proves_miss(result):
            self.too_small = value
        return self._proves_miss(result)

    def _take(self, value: float, routes: Routes) -> None:
        if value < self.value and not violations(scenario := self._at(value), routes):
            self.value, self.routes, self.bandwidth_hz = value, routes, bandwidth_hz(scenario, routes)

    def _proves_miss(self, result: Result, margin: float = 0.0) -> bool:
        return (result.lower_bound_hz or 0) * (1 - margin) > self.target_hz

    def _rule_out_from_nothing(self, up_to: float) -> None:
        """Values up to `up_to` allow the same plans as zero, so they are too small if zero is."""
        if self.too_small is not None:
            self.too_small = up_to

    def _least_for(self, routes: Routes, enough: float) -> float:
        """The least value at which `routes` still meets the target."""
        if self.resource == "cpu":
            return self._least_speed(routes, enough)
        used = (cache_used_bits if self.resource == "cache" else energy_used_j)(self.scenario, routes)
        return min(
            enough, float(np.divide(used, self.own, out=np.zeros_like(used), where=self.own > 0).max())
        )

    def _least_speed(self, routes: Routes, enough: float) -> float:
        """For one plan, bandwidth only falls with speed. Energy is left for the caller to check."""

        def meets(speed: float) -> bool:
            scenario = self._at(speed)
            in_time = not misses_deadline(scenario, routes).any()
            return in_time and bandwidth_hz(scenario, routes) <= self.target_hz / (1 + 1e-12)

        low = self.nothing
        if meets(low):
            return low
        while enough > low * (1 + 1e-6):
            middle = math.sqrt(low * enough)
            low, enough = (low, middle) if meets(middle) else (middle, enough)
        return enough

"""What a method declares about itself."""

import dataclasses
import math
import pkgutil
import sys
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, Literal

from mecdash.model.errors import InputError, quoted
from mecdash.model.scenario import Scenario


class MethodError(InputError):
    """A method failed, or could not be loaded."""


class MisfitError(InputError):
    """A method cannot take a scenario."""

    def __init__(self, solver: str, reason: str | None) -> None:
        super().__init__(f"solver {solver} does not fit: {reason}. Use auto, which takes any scenario.")
        self.solver, self.reason = solver, reason

    def __reduce__(self) -> tuple[Any, ...]:
        return MisfitError, (self.solver, self.reason)


@dataclasses.dataclass(frozen=True)
class Option:
    """A number that a method takes by keyword. Commands and pages offer it, and check its range.

    Args:
        name: The keyword.
        meaning: A line for a flag's help or a box's label, with the unit if it has one.
        default: What the method gets if the user gives nothing; None leaves the keyword out.
        min: The least value allowed.
        max: The greatest value allowed.
        whole: Whether only whole numbers are allowed. The method then gets an int.

    >>> Option("rounds", "Passes over the devices", default=3, min=1, max=100, whole=True).checked(5.0)
    5
    """

    name: str
    meaning: str = ""
    default: float | None = None
    min: float = -math.inf
    max: float = math.inf
    whole: bool = False

    def checked(self, value: object) -> Any:
        """`value`, or the default for None. Raises InputError if it is out of range."""
        if (value := self.default if value is None else value) is None:
            return None
        if isinstance(value, Real) and not isinstance(value, bool):
            in_range = not (value < self.min) and value <= self.max
            if in_range and not (self.whole and float(value) % 1):
                return int(float(value)) if self.whole else float(value)
        kind = "a whole number" if self.whole else "a number"
        raise InputError(
            f"{self.name} must be {kind} from {self.min:,.10g} to {self.max:,.10g}, not {quoted(value)}"
        )


def _fits_all(scenario: Scenario) -> str | None:
    return None


@dataclasses.dataclass(frozen=True)
class Method:
    """A solver with options or a fit test. Without either, its plain function will do.

    Args:
        function: Takes a `Run`, then the options by keyword, and offers plans to the run.
        options: What users may set.
        misfit: Gives the reason why the method cannot take a scenario, or None if it can.

    >>> import mecdash, numpy
    >>> def cache_first(run, count):
    ...     routes = numpy.full(run.scenario.popularity.shape, 4)
    ...     routes[:, :count] = 1
    ...     run.offer(routes)
    >>> method = Method(cache_first, options=[Option("count", default=1, min=0, whole=True)])
    >>> scenario = mecdash.Setting(90e6, 50e9, 0, alpha=3, devices=2, tasks=4).symmetric_scenario()
    >>> mecdash.solve(scenario, method, count=2).routes.tolist()
    [[1, 1, 4, 4], [1, 1, 4, 4]]
    """

    function: Callable[..., object]
    options: Sequence[Option] = ()
    misfit: Callable[[Scenario], str | None] = _fits_all


Kind = Literal["baseline", "anytime", "iterative", "external"]
"""How a method spends its time.

A baseline answers in one step. An anytime method is useful within milliseconds, gains from a warm start and
from more time, and ends soon by itself. An iterative one needs seconds or more, in short steps. An external
one runs code that cannot be interrupted, such as HiGHS or a user's, so it gets a process of its own.
"""


@dataclasses.dataclass(frozen=True)
class Entry:
    """A method by name. Nothing is imported until it runs, since cvxpy and numba take seconds to load."""

    name: str
    target: str
    """`module:attribute`."""
    summary: str
    kind: Kind = "external"
    options: Sequence[Option] = ()
    misfit: Callable[[Scenario], str | None] = _fits_all
    proves_bound: bool = False
    has_closed_form: Callable[[Scenario], bool] | None = None
    """Whether a scenario is answered without compiled code."""
    is_outside: bool = False
    """From another package: its options are known only once it is loaded, and its bounds are not trusted."""
    label: str = ""
    """What charts call it, if not by its name."""
    series: int | None = None
    """Its colour, dash and symbol in every chart."""

    @property
    def is_quick(self) -> bool:
        """Whether it needs no time limit, and gives a useful answer in a fraction of a second."""
        return self.kind in ("baseline", "anytime")

    def load(self, scenario: Scenario | None = None) -> Method:
        """Import the method and call its module's `warm_up`, if any, so that neither counts as solving."""
        found = pkgutil.resolve_name(self.target)
        if self.is_outside:
            return as_method(found)
        module = sys.modules[self.target.partition(":")[0]]
        needs_no_kernels = scenario and self.has_closed_form and self.has_closed_form(scenario)
        if hasattr(module, "warm_up") and not needs_no_kernels:
            module.warm_up()
        return Method(found, self.options, self.misfit)


def as_method(found: object) -> Method:
    if isinstance(found, Method):
        return found
    if not callable(found):
        raise InputError(f"a solver is a name, a function or a mecdash.Method, not {quoted(found)}")
    return Method(found)

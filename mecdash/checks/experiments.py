"""The sweep as Python functions. pandas and Plotly load late, so that `mecdash.solve` need not wait."""

import os
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any

from mecdash.checks.venue import open_venue
from mecdash.files.atomic import FilePath, check_writable
from mecdash.model import slots as drawn
from mecdash.model.errors import InputError, quoted, strict_keywords
from mecdash.model.limits import MAX_LOG_ROWS
from mecdash.model.scenario import Scenario
from mecdash.model.setting import PARAMETERS
from mecdash.solvers.method import Method
from mecdash.solvers.planner import Planner
from mecdash.solvers.solve import Solver
from mecdash.traffic.simulation import Policy

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

    from mecdash.checks.sweep.summary import Summary


@strict_keywords
def sweep(
    scenario: Scenario | FilePath,
    vary: str | Sequence[str] | Mapping[str, str | Iterable[float | str]],
    *,
    solvers: Sequence[Solver] | Mapping[str, Solver] = ("auto",),
    policies: Sequence[str | Policy] | Mapping[str, str | Policy] = (),
    draws: int | None = None,
    metric: str = "ratio",
    carrier: str | float | None = None,
    output: FilePath | None = None,
    overwrite: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> "pd.DataFrame":
    """Run every method on every point and draw. Gives the rows of `mecdash sweep`, in SI units.

    Args:
        scenario: A scenario, its file, a preset's name, or an address of Explore.
        vary: One or two parameters: "zipf=0:2:9", a list of such texts, or {"zipf": [0, 0.5, 1]}.
        solvers: Names, and your own functions or `Method`s. A dict gives each the name for its rows.
        policies: Likewise: names, and functions that take a `Simulation`.
        draws: Repeats each point on so many random instances.
        metric: "ratio", "bandwidth" or "capacity": what `plot` shows. Only "capacity" measures more.
        carrier: For "capacity", a carrier's name or a usable width in Hz; by default the address's.
        output: A CSV file that gets each row as it finishes. An unfinished one is resumed.
        overwrite: Start `output` afresh.
        jobs: How many processes; by default one per core. With 1, all runs in this process.
        scheduler: The address of a Dask scheduler, to run there instead.
        time_limit: Seconds for each solve.
        seed: Fixes the solvers' random choices and the requests.

    >>> rows = sweep("mode=unequal&devices=2", {"zipf": [0, 1]}, solvers=["greedy"], draws=2, jobs=1)
    >>> rows[["zipf", "draw"]].values.tolist()
    [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]]
    """
    import pandas as pd
    from tqdm import tqdm

    from mecdash.checks.check import Inputs, Progress
    from mecdash.checks.sweep.command import run
    from mecdash.checks.sweep.grid import FAILED

    def report(progress: Progress) -> None:
        bar.total = progress.total
        bar.update(progress.done - bar.n)
        if progress.note:
            warnings.warn(progress.note, stacklevel=1)

    path = None if output is None else os.fspath(output)
    if path is not None:
        check_writable(path)
    asked = _axes(vary), _methods("solvers", solvers), _methods("policies", policies)
    draws, jobs = (None if x is None else _whole(name, x) for name, x in (("draws", draws), ("jobs", jobs)))
    planner = Planner(time_limit_s=time_limit, seed=_whole("seed", seed, 0))
    inputs = Inputs(**open_venue(scenario)._asdict(), planner=planner, report=report)
    with tqdm(unit=" solves", delay=2, mininterval=1) as bar:
        swept = run(
            inputs, *asked, draws, metric, None, carrier, None, None, jobs, scheduler, overwrite, path
        )
    rows = swept.sweep.on_grid(swept.rows)
    # A method that found nothing is scored as edge-only, which would pass for a result in a figure.
    fruitless = (row for row in rows if row["status"] == FAILED or (row["ratio"] == 1 and row["note"]))
    failures = Counter(row["note"] for row in fruitless).most_common(3)
    for text in (*planner.warnings, *(f"{count:,} of the rows: {note}" for note, count in failures)):
        warnings.warn(text, stacklevel=3)
    frame = pd.DataFrame(rows)
    figures = frame.loc[:, "bandwidth_hz":"seconds"].columns
    frame[figures] = frame[figures].apply(pd.to_numeric)
    frame.attrs["metric"] = metric
    return frame


@strict_keywords
def summary(
    rows: "pd.DataFrame", metric: str | None = None, *, baseline: str | None = None
) -> "pd.DataFrame":
    """A row for each point and method: `draws`, `mean`, and `low` and `high`, its 95 % Student interval.

    Args:
        rows: From `sweep`, or its CSV file as pandas reads it.
        metric: "ratio", "bandwidth" (in Hz) or "capacity"; by default the sweep's.
        baseline: A method in the rows. Adds `difference`, `difference_low` and `difference_high`: each
            method minus this one, paired by draw.

    >>> rows = sweep("mode=unequal&devices=2", "zipf=1", solvers=["mec"], draws=3, jobs=1)
    >>> summary(rows).values.tolist()
    [[1.0, 'mec', 3, 1.0, 1.0, 1.0]]
    """
    import pandas as pd

    frame = pd.DataFrame(_summarised(rows, metric, baseline).rows)
    return frame.astype(dict.fromkeys(frame.loc[:, "mean":].columns, float))


@strict_keywords
def plot(
    rows: "pd.DataFrame",
    metric: str | None = None,
    *,
    baseline: str | None = None,
    output: FilePath | None = None,
) -> "go.Figure":
    """A Plotly figure of a sweep: each method's mean, in the band of its 95 % interval.

    Args:
        rows: As for `summary`.
        metric: As for `summary`.
        baseline: A method in the rows. Adds a second panel with the paired differences from it.
        output: An HTML file to write as well. It works offline, and its ⋯ menu saves a PDF.

    >>> rows = sweep("mode=unequal&devices=2", "zipf=0:1:3", solvers=["greedy"], draws=3, jobs=1)
    >>> [trace.name for trace in plot(rows).data]
    ['greedy, 95 % interval', 'greedy']
    """
    from mecdash.checks.sweep.command import write_figure
    from mecdash.checks.sweep.figures import curves

    summarised = _summarised(rows, metric, baseline)
    if output is not None:
        write_figure(os.fspath(output), summarised)
    return curves(summarised).update_layout(template="plotly_white", margin={"t": 50, "b": 50})


@strict_keywords
def draw_requests(
    scenario: Scenario | FilePath, slots: int, seed: int = 0, *, repeat: float | None = None
) -> "pd.DataFrame":
    """A log with the columns `slot`, `device` and `task`, drawn from the scenario's popularities.

    Args:
        scenario: As for `sweep`.
        slots: How many slots to draw.
        seed: Fixes the draw.
        repeat: The chance that a request repeats its device's last; by default the address's, or 0.

    >>> draw_requests("devices=2&tasks=1", 2).values.tolist()
    [[0, 'd1', 't1'], [0, 'd2', 't1'], [1, 'd1', 't1'], [1, 'd2', 't1']]
    """
    import pandas as pd

    venue, slots, seed = open_venue(scenario), _whole("slots", slots), _whole("seed", seed, 0)
    scenario = venue.scenario
    if slots * scenario.devices > MAX_LOG_ROWS:
        raise InputError(f"slots × devices is past a log's limit of {MAX_LOG_ROWS:,} rows")
    chance = venue.repeat_chance if repeat is None else PARAMETERS["repeat"].parse(str(repeat))
    requests = drawn.with_repeats(drawn.draw_requests(scenario, slots, seed), chance, seed)
    device, task = pd.Index(scenario.device_names), pd.Index(scenario.task_names)
    return pd.DataFrame(
        {"slot": requests.slot, "device": device[requests.device], "task": task[requests.task]}
    )


def _whole(name: str, value: Any, least: int = 1) -> int:
    if not (isinstance(value, Integral) and int(value) >= least):
        raise InputError(f"{name} must be a whole number of {least} or more, not {quoted(value)}")
    return int(value)


def _axes(vary: object) -> list[Any]:
    from mecdash.checks.sweep.axis import Axis

    if isinstance(vary, Mapping):
        return [
            Axis.listing(name, values)
            if isinstance(values, Iterable) and not isinstance(values, str)
            else f"{name}={values}"
            for name, values in vary.items()
        ]
    return list(map(str, vary if isinstance(vary, list | tuple) else [vary]))


def _methods(name: str, given: Any) -> Any:
    """One method stands for a list of one."""
    given = given if isinstance(given, list | tuple | Mapping) else [given]
    for each in given.values() if isinstance(given, Mapping) else given:
        if not (isinstance(each, str | Method) or callable(each)):
            raise InputError(f"{name} takes names and functions, not {quoted(each)}")
    return given


def _summarised(rows: Any, metric: str | None, baseline: Any) -> "Summary":
    from mecdash.checks.sweep.summary import summarise

    if not hasattr(rows, "notna"):
        raise InputError("rows must be a DataFrame, from sweep or from pandas.read_csv")
    metric = metric or rows.attrs.get("metric", "capacity" if "capacity" in rows else "ratio")
    records = rows.astype(object).where(rows.notna(), None).to_dict("records")
    return summarise(records, str(metric), getattr(baseline, "__name__", baseline))

"""`mecdash sweep`: solve over a grid of parameters, in parallel and resumably."""

import argparse

from mecdash.cli.options import Subparsers, add_command, add_solver_flags, check_outputs, whole_number
from mecdash.cli.output import print_json, print_table, progress_bar, say, warn
from mecdash.files.scenario_file import load
from mecdash.model.units import format_hz
from mecdash.studies.variation import VARIABLES, value_text

_MOST_ROWS_SHOWN = 24
_MOST_JOBS = 1024


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "sweep", "solve over a grid of one or two parameters", run)
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario file")
    parser.add_argument(
        "--vary",
        required=True,
        nargs="+",
        action="extend",
        metavar="NAME=FROM:TO:COUNT",
        help=f"{', '.join(VARIABLES)}. Values replace every device's own; "
        "ends such as 0.5x scale it. Add :log for equal ratios",
    )
    add_solver_flags(parser, several=True)
    parser.add_argument(
        "--jobs", type=whole_number(1, _MOST_JOBS), metavar="N", help="processes (default: one per core)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE.csv", help="the rows; an unfinished file is resumed"
    )
    parser.add_argument("--overwrite", action="store_true", help="start afresh instead of resuming")


def run(args: argparse.Namespace) -> None:
    from mecdash.studies.executor import executor_for
    from mecdash.studies.sweep import Axis, Sweep
    from mecdash.studies.sweep_file import finished_rows, sweep_to_file

    check_outputs([args.output], [args.scenario])
    axes = [Axis.parse(text) for text in args.vary]
    sweep = Sweep(load(args.scenario), axes, args.solver or ["auto"], args.time_limit, args.seed)
    finished = {} if args.overwrite else finished_rows(sweep, args.output)
    resumed = len(finished.keys() & set(sweep.points))
    try:
        with progress_bar("solves", len(sweep.points), resumed) as bar:
            rows = sweep_to_file(
                sweep, executor_for(args.jobs, args.scheduler), args.output, finished, bar.update
            )
    except KeyboardInterrupt:
        warn(f"The finished rows are in {args.output}. The same command, without --overwrite, resumes.")
        raise
    if args.json:
        print_json(
            {
                "output": args.output,
                "rows": len(rows),
                "resumed": resumed,
                "solved": len(rows) - len(finished),
            }
        )
        return
    if len(rows) <= _MOST_ROWS_SHOWN:
        lines = [
            [
                *(value_text(axis.name, row[axis.column], factor=axis.factor) for axis in axes),
                row["solver"],
                "" if row["bandwidth_hz"] is None else format_hz(row["bandwidth_hz"], 4),
                row["status"],
            ]
            for row in rows
        ]
        print_table([[*(axis.name for axis in axes), "solver", "bandwidth", "status"], *lines])
    say(
        f"Wrote {len(rows):,} rows to {args.output}"
        + (f", {len(finished):,} of them from an earlier run" if finished else "")
    )

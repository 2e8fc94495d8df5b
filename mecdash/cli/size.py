"""`mecdash size`: the least cache, energy or CPU speed that meets a bandwidth target."""

import argparse
import dataclasses

from mecdash.cli.options import Subparsers, add_command, add_solver_flags, check_outputs, quantity
from mecdash.cli.output import print_json, print_table, progress_bar, say
from mecdash.files.atomic import write_atomically
from mecdash.files.scenario_file import load, scenario_bytes
from mecdash.model.units import Unit
from mecdash.studies.margins import margins
from mecdash.studies.planner import Planner
from mecdash.studies.sizing import RESOURCES, size
from mecdash.studies.variation import varied


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "size", "find the least cache, energy or CPU that meets a target", run)
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario file")
    parser.add_argument("--for", dest="resource", required=True, choices=RESOURCES, help="what to size")
    parser.add_argument(
        "--target",
        required=True,
        type=quantity(Unit.HERTZ, zero_allowed=True),
        metavar="Q",
        help="the mean bandwidth, such as 400MHz",
    )
    parser.add_argument(
        "--factor", action="store_true", help="scale each device's own value instead of giving all the same"
    )
    parser.add_argument(
        "--no-margins", action="store_true", help="skip what 10 %% more of each resource would save"
    )
    add_solver_flags(parser)
    parser.add_argument(
        "-o", "--output", metavar="SCENARIO", help="write the scenario with the value that was found"
    )


def run(args: argparse.Namespace) -> None:
    from mecdash.studies.summaries import margins_table

    check_outputs([args.output], [args.scenario])
    scenario = load(args.scenario)
    with progress_bar("solves") as bar:
        planner = Planner(args.solver, args.time_limit, args.seed, on_solved=lambda _: bar.update())
        found = size(scenario, args.resource, args.target, planner, factor=args.factor)
        more = [] if args.no_margins else margins(scenario, planner)
    if args.output and found.value is not None:
        write_atomically(
            args.output, scenario_bytes(varied(scenario, args.resource, found.value, factor=args.factor))
        )
    if args.json:
        print_json(found.to_json() | {"ten_percent_more": [dataclasses.asdict(margin) for margin in more]})
        return
    say(found.verdict())
    if args.output:
        say(f"{args.output} was not written." if found.value is None else f"Wrote {args.output}")
    if more:
        say()
        print_table(margins_table(more))

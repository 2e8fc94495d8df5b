"""`mecdash holdout`: plan on the first part of a log and replay on the rest."""

import argparse

from mecdash.cli.options import (
    Subparsers,
    add_command,
    add_reading_flags,
    add_solver_flags,
    check_outputs,
    share,
)
from mecdash.cli.output import print_json, print_table, say
from mecdash.files.atomic import write_atomically
from mecdash.files.policy_file import policy_bytes
from mecdash.files.scenario_file import load
from mecdash.studies.planner import Planner


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "holdout", "plan on the first part of a log and replay on the rest", run)
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario file")
    parser.add_argument("requests", metavar="REQUESTS", help="a request log")
    for flag, meaning in (
        ("--fit", "the share of the slots to plan on (default: 0.5)"),
        ("--blend", "the weight of the pooled popularity in each device's own (default: 0.5)"),
        ("--energy-margin", "the share of each energy budget to leave unused (default: 0.1)"),
    ):
        parser.add_argument(flag, type=share, metavar="SHARE", help=meaning)
    add_solver_flags(parser)
    parser.add_argument(
        "-o", "--output", metavar="POLICY", help="write the hedged policy for the whole scenario"
    )
    add_reading_flags(parser)
    parser.set_defaults(fit=0.5)


def run(args: argparse.Namespace) -> None:
    from mecdash.cli.tables import log_from
    from mecdash.studies.holdout import Hedge, holdout
    from mecdash.studies.summaries import holdout_table

    check_outputs([args.output], [args.scenario, args.requests])
    scenario, planner = load(args.scenario), Planner(args.solver, args.time_limit, args.seed)
    hedge = Hedge(
        **{name: value for name in ("blend", "energy_margin") if (value := getattr(args, name)) is not None}
    )
    study = holdout(scenario, log_from(args.requests, args), hedge, planner, args.fit)
    if args.output:
        write_atomically(args.output, policy_bytes(scenario, planner.plan(hedge.applied(scenario))))
    if args.json:
        print_json(study.to_json())
        return
    print_table(holdout_table(study))
    for line in study.left_out:
        say(f"Left out: {line}")
    for line in study.warnings:
        say(f"Warning: {line}")

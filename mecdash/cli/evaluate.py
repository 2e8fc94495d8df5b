"""`mecdash evaluate`: check a plan and give its exact mean bandwidth."""

import argparse
import math

from mecdash.checks.venue import load
from mecdash.cli.options import Subparsers, add_command, add_scenario
from mecdash.cli.output import print_json, print_table, say
from mecdash.files.saved.plan_file import load_plan
from mecdash.model.evaluator import evaluate
from mecdash.model.units import format_hz

_MOST_LISTED = 10


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "evaluate", "check a plan and give its exact mean bandwidth", run)
    add_scenario(parser, with_plan=True)


def run(args: argparse.Namespace) -> None:
    scenario = load(args.scenario)
    found = evaluate(scenario, load_plan(args.plan, scenario))
    if args.json:
        print_json(found.to_json())
        return
    figures = {"Bandwidth": found.bandwidth_hz, "With unicast": found.unicast_hz, "Edge-only": found.mec_hz}
    rows = ((name, format_hz(hz, 6) if hz < math.inf else "unbounded") for name, hz in figures.items())
    print_table([("Feasible", "yes" if found.feasible else "no"), *rows])
    for violation in found.violations[:_MOST_LISTED]:
        say(f"- {violation}")
    if len(found.violations) > _MOST_LISTED:
        say(f"- and {len(found.violations) - _MOST_LISTED} more; --json lists them all")

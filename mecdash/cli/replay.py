"""`mecdash replay`: run a policy through a log, or through drawn requests."""

import argparse

from mecdash.cli.options import (
    Subparsers,
    add_carrier_flag,
    add_command,
    add_reading_flags,
    check_outputs,
    whole_number,
)
from mecdash.cli.output import print_json, print_table, say
from mecdash.files.atomic import write_atomically
from mecdash.files.exports import csv_bytes
from mecdash.files.policy_file import load_policy
from mecdash.files.scenario_file import load
from mecdash.model.errors import InputError
from mecdash.model.units import Unit, format_quantity

_MOST_DEVICES_LISTED = 5


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "replay", "run a policy through a log, slot by slot", run)
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario file")
    parser.add_argument("policy", metavar="POLICY", help="a JSON file with routes, as solve writes it")
    parser.add_argument(
        "requests", metavar="REQUESTS", nargs="?", help="a request log; without one, requests are drawn"
    )
    add_carrier_flag(parser)
    parser.add_argument(
        "--slots", type=whole_number(1), metavar="N", help="how many slots to draw (default: 10000)"
    )
    parser.add_argument("--seed", type=whole_number(0), default=0, metavar="N", help="fixes the draw")
    parser.add_argument(
        "-o", "--output", metavar="FILE.csv", help="write the bandwidth of each slot that has a request"
    )
    add_reading_flags(parser)


def run(args: argparse.Namespace) -> None:
    from mecdash.cli.tables import log_from
    from mecdash.studies import replay
    from mecdash.studies.summaries import replay_table

    if args.requests and args.slots:
        raise InputError("--slots counts drawn slots, and a log was given; the length of its slots is --slot")
    check_outputs([args.output], [args.scenario, args.policy, args.requests])
    scenario = load(args.scenario)
    routes = load_policy(args.policy, scenario)
    if args.requests is None:
        found = replay.replay_drawn(scenario, routes, args.slots or replay.DEFAULT_SLOTS, args.seed)
    else:
        found = replay.replay_log(scenario, routes, log_from(args.requests, args))
    carriers_hz = args.carrier or replay.DEFAULT_CARRIERS_HZ
    if args.output:
        write_atomically(args.output, csv_bytes(found.slot_rows()))
    if args.json:
        print_json(found.to_json(carriers_hz))
        return
    print_table(replay_table(found, carriers_hz))
    overruns_j = found.energy_used_j - scenario.energy_j
    for device in (-overruns_j).argsort()[: min(found.over_energy.sum(), _MOST_DEVICES_LISTED)]:
        used, budget = (
            format_quantity(joules[device], Unit.JOULES, 4)
            for joules in (found.energy_used_j, scenario.energy_j)
        )
        say(f"  {scenario.device_names[device]} uses {used} a slot and has {budget}")
    for line in found.left_out:
        say(f"Left out: {line}")
    if not found.planned.feasible:
        say(f"Warning: the policy is not feasible: {found.planned.violations[0]}")

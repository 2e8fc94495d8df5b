"""`mecdash report`: solve a scenario and write one offline HTML file about it."""

import argparse
import dataclasses
from pathlib import Path

from mecdash.charts.wording import answer_text
from mecdash.checks import capacity
from mecdash.checks.check import CARRIERS, LIFETIME, Inputs
from mecdash.checks.report import Plan, python_lines, report_html
from mecdash.checks.venue import open_venue
from mecdash.cli.checks import Reporter, add_field
from mecdash.cli.options import (
    Subparsers,
    add_command,
    add_reading_flags,
    add_scenario,
    add_solver_flags,
    check_outputs,
)
from mecdash.cli.output import print_json, say
from mecdash.cli.tables import log_from, reading_from
from mecdash.files.atomic import write_atomically
from mecdash.files.importing.plausibility import unit_warnings
from mecdash.files.logs.matching import match_log
from mecdash.files.notes import Notes
from mecdash.files.saved.scenario_file import assumed_at_import


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "report", "solve a scenario and write an offline HTML report", run)
    add_scenario(parser)
    parser.add_argument(
        "requests", metavar="REQUESTS", nargs="*", help="a request log, for the checks that need one"
    )
    add_solver_flags(parser)
    add_field(parser, CARRIERS)
    meaning = f"for “{capacity.CHECK.question}”: {capacity.CARRIER.meaning}"
    add_field(parser, dataclasses.replace(capacity.CARRIER, flag="--cell-carrier", meaning=meaning))
    add_field(parser, LIFETIME)
    parser.add_argument("-o", "--output", required=True, metavar="FILE.html", help="the report to write")
    add_reading_flags(parser)


def run(args: argparse.Namespace) -> None:
    check_outputs([args.output], [args.scenario, *args.requests])
    scenario, cell, repeat_chance, _ = open_venue(args.scenario)
    cell = cell.with_values({"slot": args.slot or cell.slot_s})
    log = log_from(args.requests, args, scenario) if args.requests else None
    notes = assumed_at_import(scenario) + Notes(warnings=unit_warnings(scenario))
    if log:
        left_out = match_log(scenario, log)[1]
        notes = Notes(log.notes.read, log.notes.assumed, left_out, log.notes.warnings) + notes
    keywords = {"solver": args.solver, "time_limit": args.time_limit, "seed": args.seed}
    logged = (args.requests, args.slot, reading_from(args)) if log else None
    with Reporter() as report:
        inputs = Inputs(
            scenario,
            log,
            planner=report.planner(args),
            use="report",
            report=report,
            cell=cell,
            repeat_chance=repeat_chance,
        )
        conditions = {"carrier": args.carrier, "lifetime": args.lifetime}
        # A lifetime of 0 is written out too if it was asked for, since it overrides the venue's.
        lifetime = inputs.cell_with(conditions).lifetime or (0 if args.lifetime else None)
        fitting = None if capacity.CHECK.is_slow_for(inputs) else {"carrier": args.carrier}
        code = python_lines(args.scenario, scenario, keywords, logged, lifetime=lifetime, cell=fitting)
        plan = Plan.of(scenario, inputs.planner.plan(scenario))
        values = {"carriers_hz": args.carriers_hz or CARRIERS.default, **conditions}
        html = report_html(Path(args.scenario).name, inputs, plan, notes, code, {}, **values)
    write_atomically(args.output, html)
    if args.json:
        print_json({"output": args.output, **plan.result.to_json()})
    else:
        say(f"Wrote {args.output}: {answer_text(plan.result)}")

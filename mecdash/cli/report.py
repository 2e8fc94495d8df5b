"""`mecdash report`: solve a scenario and write one offline HTML file about it."""

import argparse
from pathlib import Path

from mecdash.charts.wording import answer_text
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
from mecdash.model.errors import InputError


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "report", "solve a scenario and write an offline HTML report", run)
    add_scenario(parser)
    parser.add_argument(
        "requests", metavar="REQUESTS", nargs="*", help="a request log, for the checks that need one"
    )
    add_solver_flags(parser)
    add_field(parser, CARRIERS)
    add_field(parser, LIFETIME)
    parser.add_argument("-o", "--output", required=True, metavar="FILE.html", help="the report to write")
    add_reading_flags(parser)


def run(args: argparse.Namespace) -> None:
    check_outputs([args.output], [args.scenario, *args.requests])
    scenario, cell, _ = open_venue(args.scenario)
    cell, log = cell.with_values({"slot": args.slot or cell.slot_s}), None
    if args.requests:
        log = log_from(args.requests, args, scenario)
    elif args.lifetime:
        raise InputError("--lifetime concerns the policies on a log; give one after the scenario")
    notes = assumed_at_import(scenario) + Notes(warnings=unit_warnings(scenario))
    if log:
        left_out = match_log(scenario, log)[1]
        notes = Notes(log.notes.read, log.notes.assumed, left_out, log.notes.warnings) + notes
    keywords = {"solver": args.solver, "time_limit": args.time_limit, "seed": args.seed}
    logged = (args.requests, args.slot, reading_from(args)) if log else None
    with Reporter() as report:
        inputs = Inputs(scenario, log, planner=report.planner(args), use="report", report=report, cell=cell)
        lifetime = inputs.cell_with({"lifetime": args.lifetime}).lifetime or None
        code = python_lines(args.scenario, scenario, keywords, logged, lifetime=lifetime)
        plan = Plan.of(scenario, inputs.planner.plan(scenario))
        values = {"carriers_hz": args.carriers_hz or CARRIERS.default, "lifetime": args.lifetime}
        html = report_html(Path(args.scenario).name, inputs, plan, notes, code, {}, **values)
    write_atomically(args.output, html)
    if args.json:
        print_json({"output": args.output, **plan.result.to_json()})
    else:
        say(f"Wrote {args.output}: {answer_text(plan.result)}")

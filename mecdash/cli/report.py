"""`mecdash report`: solve a scenario and write one offline HTML file about it."""

import argparse
from pathlib import Path

from mecdash.cli.options import (
    Subparsers,
    add_carrier_flag,
    add_command,
    add_reading_flags,
    add_solver_flags,
    check_outputs,
)
from mecdash.cli.output import print_json, say
from mecdash.files.atomic import write_atomically
from mecdash.files.notes import Notes
from mecdash.files.scenario_file import load
from mecdash.model.errors import InputError
from mecdash.studies.margins import margins
from mecdash.studies.planner import Planner


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "report", "solve a scenario and write an offline HTML report", run)
    parser.add_argument("scenario", metavar="SCENARIO", help="a scenario file")
    parser.add_argument(
        "requests", metavar="REQUESTS", nargs="?", help="a request log, to replay and to test tomorrow on"
    )
    add_solver_flags(parser)
    add_carrier_flag(parser)
    parser.add_argument("-o", "--output", required=True, metavar="FILE.html", help="the report to write")
    add_reading_flags(parser)


def run(args: argparse.Namespace) -> None:
    from mecdash.charts import sections
    from mecdash.charts.report import report_html
    from mecdash.cli.tables import log_from, reading_from
    from mecdash.files.doubts import unit_warnings
    from mecdash.studies.answer import examine, python_lines
    from mecdash.studies.holdout import Hedge, holdout
    from mecdash.studies.replay import DEFAULT_CARRIERS_HZ

    check_outputs([args.output], [args.scenario, args.requests])
    scenario, planner = load(args.scenario), Planner(args.solver, args.time_limit, args.seed)
    log = log_from(args.requests, args) if args.requests else None
    answer = examine(scenario, planner.plan(scenario), log)
    parts = [
        sections.plan_section(scenario, answer.result, answer.baselines),
        sections.replay_section(answer.replay, args.carrier or DEFAULT_CARRIERS_HZ),
    ]
    notes = Notes()
    if log:
        notes = Notes(log.notes.read, log.notes.assumed, list(answer.replay.left_out), log.notes.warnings)
        try:
            parts.append(sections.holdout_section(holdout(scenario, log, Hedge(), planner)))
        except InputError as error:
            notes.left_out.append(f"the test on unseen requests: {error}")
    parts.append(sections.margins_section(margins(scenario, planner, answer.result.routes)))
    parts.append(sections.policy_section(scenario, answer.result))
    parts.append(sections.data_section(scenario, notes + Notes(warnings=unit_warnings(scenario))))
    keywords = {"solver": args.solver, "time_limit": args.time_limit, "seed": args.seed}
    code = python_lines(
        args.scenario, answer, keywords, (args.requests, args.slot, reading_from(args)) if log else None
    )
    write_atomically(args.output, report_html(Path(args.scenario).name, answer.result, parts, code))
    if args.json:
        print_json({"output": args.output, **answer.result.to_json()})
    else:
        say(f"Wrote {args.output}: {sections.headline(answer.result)[0]}")

"""`mecdash import`: turn a request log and its tables into a scenario file."""

import argparse

from mecdash.cli import options
from mecdash.cli.output import print_json, say
from mecdash.cli.tables import read_for_import
from mecdash.files.importing.importer import build_scenario
from mecdash.files.importing.plausibility import unit_warnings
from mecdash.files.logs.busiest import keep_busiest
from mecdash.files.saved.scenario_file import save
from mecdash.files.tables.table import SIZES
from mecdash.model.setting import ASSUMED


def register(subparsers: options.Subparsers) -> None:
    parser = options.add_command(subparsers, "import", "turn a request log and tables into a scenario", run)
    parser.add_argument(
        "requests",
        metavar="REQUESTS",
        nargs="+",
        help="a log, in one file or several: CSV, xlsx, a server's log, JSON, HAR or Parquet",
    )
    parser.add_argument("-o", "--output", required=True, metavar="SCENARIO", help="the file to write")
    count = options.whole_number(1, 2**62)
    for one in ("device", "task"):
        parser.add_argument(f"--{one}s", dest=f"{one}_table", metavar="FILE", help=f"a table of {one}s")
        parser.add_argument(f"--keep-{one}s", type=count, metavar="N", help=f"keep the N busiest {one}s")
    parser.add_argument(
        "--sizes",
        choices=SIZES,
        help="what the log's size column gives (default: output, but ignore in CSV and xlsx)",
    )
    options.add_parameters(parser, ASSUMED)
    options.add_reading_flags(parser)
    parser.epilog = "Quantities fill what the tables lack. Every value that is assumed is reported."


def run(args: argparse.Namespace) -> None:
    options.check_outputs([args.output], [*args.requests, args.device_table, args.task_table])
    log, devices, tasks = read_for_import(args)
    log = keep_busiest(log, args.keep_devices, args.keep_tasks)
    imported = build_scenario(log, devices, tasks, options.given_parameters(args))
    imported.notes.warnings += unit_warnings(imported.scenario)
    save(imported.scenario, args.output)
    if args.json:
        print_json(imported.to_json() | {"output": args.output})
        return
    for heading, lines in imported.notes.sections():
        say(heading)
        for line in lines:
            say(f"  {line}")
    say(f"Wrote {args.output}")

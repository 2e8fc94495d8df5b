"""`mecdash solve`: find a plan for a scenario."""

import argparse
import inspect
from pathlib import Path
from typing import Any

from mecdash.checks.venue import load
from mecdash.cli.options import (
    Subparsers,
    add_command,
    add_scenario,
    add_solver_flags,
    check_outputs,
    flag_type,
)
from mecdash.cli.output import print_json, print_table, warn
from mecdash.files.atomic import write_atomically
from mecdash.files.exports import csv_bytes, xlsx_bytes
from mecdash.files.saved.plan_file import load_plan, plan_bytes, plan_rows
from mecdash.model.arrays import Routes
from mecdash.model.channels import efficiency_warnings
from mecdash.model.errors import InputError, quoted
from mecdash.model.plan import ROUTE_NAMES, route_split
from mecdash.model.scenario import Scenario
from mecdash.model.units import Unit, format_hz, format_percent, parse_quantity
from mecdash.solvers.interim.handover import solve_without_waiting
from mecdash.solvers.options import OPTIONS
from mecdash.solvers.registry import BASELINES, BUILT_IN
from mecdash.solvers.result import Result, remarks
from mecdash.solvers.solve import solve


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "solve", "find a plan with a low mean bandwidth", run)
    add_scenario(parser)
    add_solver_flags(parser)
    parser.add_argument("--start", metavar="PLAN", help=f"a plan file, or one of {', '.join(BASELINES)}")
    parser.add_argument("-o", "--output", metavar="PLAN", help="write the plan as JSON")
    parser.add_argument(
        "--table", metavar="FILE", help="write what each device caches and computes, as .csv or .xlsx"
    )
    group = parser.add_argument_group("options of single solvers")
    for name, option in OPTIONS.items():
        takers = ", ".join(method.name for method in BUILT_IN.values() if option in method.options)
        flag, meaning = f"--{name.replace('_', '-')}", f"{option.meaning} ({takers})"
        group.add_argument(flag, type=flag_type(_number), metavar="X", help=meaning)
    meaning = "any option, such as an outside solver's"
    group.add_argument("--option", action="append", default=[], metavar="NAME=X", help=meaning)


def _number(text: str) -> float:
    return parse_quantity(text, Unit.NONE)


def _options(args: argparse.Namespace) -> dict[str, Any]:
    options = {name: value for name in OPTIONS if (value := getattr(args, name)) is not None}
    for text in args.option:
        name, equals, value = text.partition("=")
        if not equals or name in inspect.signature(solve).parameters:
            raise InputError(f"--option {quoted(text)} must be NAME=X, for an option of the solver itself")
        options[name.replace("-", "_")] = _number(value)
    return options


def run(args: argparse.Namespace) -> None:
    check_outputs([args.output, args.table], [args.scenario])
    scenario = load(args.scenario)
    result = solve_without_waiting(
        scenario, args.solver, args.time_limit, args.seed, _start(args.start, scenario), **_options(args)
    )
    if args.output:
        write_atomically(args.output, plan_bytes(scenario, result))
    if args.table:
        rows = plan_rows(scenario, result.routes)
        is_workbook = Path(args.table).suffix.lower() == ".xlsx"
        write_atomically(args.table, xlsx_bytes({"Policy": rows}) if is_workbook else csv_bytes(rows))
    if args.json:
        print_json(result.to_json())
    else:
        print_table(_summary(result))
    for remark in [*remarks(result), *efficiency_warnings(scenario.spectral_efficiency, "devices")]:
        warn(remark)


def _start(name: str | None, scenario: Scenario) -> Routes | None:
    if name is None:
        return None
    return solve(scenario, name).routes if name in BASELINES else load_plan(name, scenario)


def _summary(result: Result) -> list[tuple[str, str]]:
    stopped = "" if result.stop_reason == "finished" else f", stopped by the {result.stop_reason}"
    share = f" ({result.bandwidth_hz / result.mec_hz:.4f} of edge-only)" if result.mec_hz else ""
    bound = "none: this solver proves nothing"
    if result.lower_bound_hz is not None:
        bound = f"{format_hz(result.lower_bound_hz, 6)} (gap {format_percent(result.gap or 0, 2)})"
        bound += f", proved by {result.bound_solver}" if result.bound_solver != result.solver else ""
    split = zip(ROUTE_NAMES.items(), route_split(result.routes), strict=True)
    return [
        ("Solver", f"{result.solver}: {result.status} in {result.seconds:.2f} s{stopped}"),
        ("Bandwidth", format_hz(result.bandwidth_hz, 6) + share),
        ("Lower bound", bound),
        ("Edge-only", format_hz(result.mec_hz, 6)),
        ("With unicast", format_hz(result.unicast_hz, 6)),
        *((f"n{route} {name}", f"{tasks:.1f} tasks per device") for (route, name), tasks in split),
    ]

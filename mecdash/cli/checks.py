"""A command for each check, from its declaration."""

import argparse
import functools
from pathlib import Path
from typing import Any

from mecdash.charts.blocks import Blocks, Chart, unpaired
from mecdash.checks.check import Check, Field, Inputs, Progress, json_with_warnings
from mecdash.checks.registry import CHECKS
from mecdash.checks.venue import open_venue
from mecdash.cli import options
from mecdash.cli.output import print_json, print_table, progress_bar, say, warn
from mecdash.cli.tables import log_from, reading_from
from mecdash.files.atomic import write_atomically
from mecdash.files.saved.plan_file import load_plan
from mecdash.files.tables.table import Reading
from mecdash.model.units import Unit, format_hz
from mecdash.solvers.planner import Planner


def register(subparsers: options.Subparsers) -> None:
    for check in (check for check in CHECKS.values() if check.command):
        parser = options.add_command(subparsers, check.name, check.command, functools.partial(run, check))
        parser.epilog = check.lead
        options.add_scenario(parser, with_plan=check.takes_plan)
        if check.log != "unused":
            count = "*" if check.log == "optional" else "+"
            parser.add_argument(
                "requests", metavar="REQUESTS", nargs=count, help="a request log, in one file or several"
            )
            options.add_reading_flags(parser)
        for field in check.fields:
            add_field(parser, field)
        if not check.takes_plan:
            options.add_solver_flags(parser, with_name=all(each.flag != "--solver" for each in check.fields))
        if output := check.output:
            resumes = "; an unfinished file is resumed" if output.is_checkpoint else ""
            parser.add_argument(
                "-o",
                "--output",
                required=output.is_checkpoint,
                metavar=f"FILE{Path(output.file_name).suffix}",
                help=f"write: {output.label}{resumes}",
            )


def add_field(parser: argparse.ArgumentParser, field: Field) -> None:
    several = {"nargs": "+", "action": "extend"}
    kinds: dict[str, dict[str, Any]] = {
        "hertz": {"type": options.quantity(Unit.HERTZ, zero_allowed=True), "metavar": "Q"},
        "carriers": {"type": options.usable_width, "metavar": "NAME|Q", "action": "append"},
        "share": {"type": options.share, "metavar": "SHARE"},
        "choice": {"choices": list(field.choices)},
        "switch": {"action": "store_true"},
        "count": {"type": options.whole_number(*map(int, field.limits)), "metavar": "N"},
        "text": {"metavar": field.metavar},
        "file": {"metavar": field.metavar},
        "method": {"metavar": "NAME"},
        "axes": {"metavar": "NAME=FROM:TO:COUNT", **several},
        "policies": {"metavar": "NAME", **several},
        "methods": {"metavar": "NAME", "help": options.solver_help(), **several},
    }
    usual = " and ".join(map(format_hz, field.default)) if field.kind == "carriers" else field.default
    meaning = field.meaning.replace("%", "%%") + (f" (default: {usual})" if usual else "")
    flag = field.flag or f"--{field.name.replace('_', '-')}"
    keywords = {"help": meaning} | kinds[field.kind]
    parser.add_argument(flag, dest=field.name, required=field.required, **keywords)


def run(check: Check, args: argparse.Namespace) -> None:
    given = {name: value for name, value in vars(args).items() if value is not None}
    output, path = check.output, given.get("output")
    files = [given.get(field.name) for field in check.fields if field.kind == "file"]
    options.check_outputs([path, *files], [args.scenario, given.get("plan"), *given.get("requests", ())])
    scenario, cell, repeat_chance, view = open_venue(args.scenario)
    values = {name: given.get(name, usual) for name, usual in check.defaults().items()}
    if output and output.is_checkpoint:
        values["output"] = path
    with Reporter() as report:
        inputs = Inputs(
            scenario,
            log_from(args.requests, args, scenario) if given.get("requests") else None,
            load_plan(args.plan, scenario) if check.takes_plan else None,
            report.planner(args),
            wants_file=path is not None,
            report=report,
            cell=cell.with_values({"slot": args.slot} if "slot" in given else {}),
            repeat_chance=repeat_chance,
            view=view,
            reading=Reading() if check.log == "unused" else reading_from(args),
        )
        answer: Any = check.run(inputs, **values)
    written = []
    if path and output and not output.is_checkpoint:
        if (content := output.content(answer)) is not None:
            write_atomically(path, content)
        written.append(f"{path} was not written." if content is None else f"Wrote {path}")
    for warning in (each for each in inputs.planner.warnings if each not in getattr(answer, "warnings", ())):
        warn(f"Warning: {warning}")
    if args.json:
        print_json(answer.to_json() if check.log == "unused" else json_with_warnings(answer, inputs))
    else:
        _print([*(f"Warning: {line}" for line in inputs.log_warnings()), *answer.blocks(), *written])


class Reporter:
    """Shows progress on standard error, with a new bar whenever its unit changes."""

    def __init__(self) -> None:
        self._bar: Any = None
        self._counting: object = None

    def __enter__(self) -> "Reporter":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def __call__(self, progress: Progress) -> None:
        if self._counting != (progress.unit, progress.total):
            self.__exit__()
            self._counting = progress.unit, progress.total
            self._bar = progress_bar(progress.unit, progress.total, progress.done)
        self._bar.set_postfix_str(progress.known, refresh=False)
        self._bar.update(progress.done - self._bar.n)
        if progress.note:
            self._bar.clear()
            warn(progress.note)

    def planner(self, args: argparse.Namespace) -> Planner:
        solver, limit_s = getattr(args, "solver", Planner.solver), getattr(args, "time_limit", None)
        return Planner(solver, limit_s, args.seed or 0, on_solved=lambda solves: self(Progress(solves)))


def _print(blocks: Blocks) -> None:
    for block in unpaired(blocks):
        if isinstance(block, str):
            say(block)
        elif not isinstance(block, Chart):
            print_table(block)

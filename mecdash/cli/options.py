"""Flags that several commands share."""

import argparse
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from mecdash.files.atomic import check_writable, is_stream
from mecdash.model.cell import Cell
from mecdash.model.channels import CQI_TABLES
from mecdash.model.errors import InputError, quoted
from mecdash.model.setting import PARAMETERS
from mecdash.model.units import Unit, parse_quantity
from mecdash.solvers.registry import DEFAULT, methods

if TYPE_CHECKING:
    Subparsers: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Subparsers = object

_EXAMPLES = {Unit.BITS: "3Mbit", Unit.HERTZ: "2.4GHz", Unit.JOULES: "2mJ", Unit.SECONDS: "20ms"}


def add_command(
    subparsers: Subparsers, name: str, summary: str, run: Callable[[argparse.Namespace], None]
) -> argparse.ArgumentParser:
    """A command's parser, with `--json`."""
    parser = subparsers.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
    parser.add_argument("--json", action="store_true", help="print one JSON object and nothing else")
    parser.set_defaults(run=run)
    return parser


def add_scenario(parser: argparse.ArgumentParser, *, with_plan: bool = False) -> None:
    parser.add_argument(
        "scenario",
        metavar="SCENARIO",
        help="a scenario file, a preset such as tour, or an address of Explore",
    )
    if with_plan:
        parser.add_argument("plan", metavar="PLAN", help="a JSON file with routes, as solve writes it")


def flag_type(parse: Callable[[str], float]) -> Callable[[str], float]:
    """`parse` as a flag's type. argparse shows the message only of an ArgumentTypeError."""

    def parsed(text: str) -> float:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parsed


def quantity(unit: Unit, *, zero_allowed: bool = False) -> Callable[[str], float]:
    def parse(text: str) -> float:
        value = parse_quantity(text, unit)
        if value < 0 or (value == 0 and not zero_allowed):
            raise InputError(f"must be {'zero or more' if zero_allowed else 'more than zero'}, not {text}")
        return value

    return flag_type(parse)


def whole_number(least: int, most: int = 2**63 - 1) -> Callable[[str], float]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdigit() and len(text) < 20 and least <= int(text) <= most):
            raise InputError(f"must be a whole number from {least} to {most:,}, not {quoted(text)}")
        return int(text)

    return flag_type(parse)


@flag_type
def share(text: str) -> float:
    value = parse_quantity(text.removesuffix("%"), Unit.NONE) / (100 if text.endswith("%") else 1)
    if not 0 <= value <= 1:
        raise InputError(f"must lie between 0 and 1, or 0% and 100%, not {text}")
    return value


@flag_type
def usable_width(text: str) -> float:
    return Cell().with_values({"carrier": text}).usable_hz


def add_parameters(parser: argparse.ArgumentParser, defaults: Mapping[str, float | None]) -> None:
    """A flag for each named parameter. One whose default is None is required."""
    for name, default in defaults.items():
        parameter = PARAMETERS[name]
        example = _EXAMPLES.get(parameter.unit)
        hint = f", such as {example}" if example else ""
        parser.add_argument(
            f"--{parameter.name}",
            dest=parameter.name,
            type=flag_type(parameter.parse),
            required=default is None,
            metavar="|".join(parameter.names) or "Q",
            help=parameter.label + (hint if default is None else f" (default: {parameter.format(default)})"),
        )


def given_parameters(args: argparse.Namespace) -> dict[str, float]:
    return {name: value for name, value in vars(args).items() if name in PARAMETERS and value is not None}


def solver_help() -> str:
    return f"{', '.join(methods())} (default: {DEFAULT.name})".replace("%", "%%")


def add_solver_flags(parser: argparse.ArgumentParser, *, with_name: bool = True) -> None:
    if with_name:
        parser.add_argument("--solver", default=DEFAULT.name, metavar="NAME", help=solver_help())
    parser.add_argument(
        "--time-limit", type=quantity(Unit.SECONDS), metavar="S", help="seconds that one solve may take"
    )
    parser.add_argument("--seed", type=whole_number(0), default=0, metavar="N", help="fixes random choices")


def check_outputs(outputs: Iterable[str | None], inputs: Iterable[str | None]) -> None:
    """Before any work: each output can be written, and would overwrite no input and no other output."""
    taken = {Path(path).resolve() for path in inputs if path}
    for path in (path for path in outputs if path is not None):
        check_writable(path)
        if is_stream(path):
            continue
        if Path(path).resolve() in taken:
            raise InputError(f"cannot write {path}: this command also uses that file; choose another name")
        taken.add(Path(path).resolve())


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """How to read tables; `mecdash.cli.tables` applies them."""
    from mecdash.files.tables.table import JOINS, KEEPING

    group = parser.add_argument_group(
        "reading tables",
        "Each is as at the scenario's import, or else detected unless a message asks for it.",
    )
    group.add_argument(
        "--slot",
        type=quantity(Unit.SECONDS),
        metavar="T",
        help="the length of a slot, if the log has times (default: one that suits its gaps)",
    )
    group.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="FIELD=NAME",
        help="the column for a field, by name or number, such as device=imsi; "
        "device= reads a trace as one device",
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="the code page of files that are not Unicode, such as cp1250"
    )
    group.add_argument("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    group.add_argument("--dates", choices=("day-first", "month-first"), help="how to read 01/02/2025")
    group.add_argument("--sheet", metavar="NAME", help="the log's sheet in a workbook")
    group.add_argument(
        "--failed",
        choices=KEEPING,
        help="requests with status 4xx or 5xx (default: drop, but keep in CSV and xlsx)",
    )
    group.add_argument(
        "--non-downloads",
        choices=KEEPING,
        help="304s, redirects, HEAD, OPTIONS, uploads, tunnels and aborted requests (default: drop)",
    )
    group.add_argument(
        "--join", choices=JOINS, help="whether a log's files cover the same time or follow each other"
    )
    group.add_argument(
        "--cqi-table",
        type=int,
        choices=CQI_TABLES,
        help="the table of 3GPP TS 38.214 that a CQI refers to: up to 64QAM, or 256QAM (default: 1)",
    )

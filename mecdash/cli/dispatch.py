"""Parse the command line and run its command. Each module's `register` adds its parsers and sets `run`."""

import argparse
import importlib
import io
import os
import sys
from typing import Any, NoReturn

from mecdash.cli.output import warn
from mecdash.model.errors import InputError

_MODULES = {
    "app": "app",
    "solve": "solve",
    "evaluate": "evaluate",
    "symmetric": "symmetric",
    "import": "import_log",
    "": "checks",
    "figures": "figures",
    "report": "report",
    "publish": "publish",
    "example": "example",
}
"""Command → module. `checks` has no key, because it registers a command for each check."""

BAD_INPUT = 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *unused: Any) -> None:
        from importlib import metadata

        try:
            print(f"mecdash {metadata.version('mecdash')}")
        except metadata.PackageNotFoundError:
            print("mecdash, run from a checkout that is not installed")
        parser.exit()


def dispatch(words: list[str]) -> int:
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "app")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A pipe on Windows has a code page without α or ρ.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        args = parser_for(words[0]).parse_args(words)
        args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has left. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (InputError, OSError) as error:
        warn(f"mecdash: {error}")
        return BAD_INPUT
    except MemoryError:
        warn("mecdash: out of memory; use a smaller file, or fewer devices, tasks or samples")
        return BAD_INPUT
    return 0


def parser_for(command: str) -> argparse.ArgumentParser:
    """The parser. For a command in `_MODULES` it imports only that module, to start sooner."""
    parser = _Parser(
        prog="mecdash",
        description="How much radio bandwidth do device caches, device CPUs and multicast save?",
        epilog="Without a command, the dashboard starts. Quantities are plain SI numbers or carry a unit: "
        "225Mbit, 28MB, 110GHz, 20ms, 2mJ.",
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in [_MODULES[command]] if command and command in _MODULES else _MODULES.values():
        importlib.import_module(f"mecdash.cli.{module}").register(subparsers)
    return parser

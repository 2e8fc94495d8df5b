"""The command line. Each command is a module whose `register` adds its parser and sets `run`.

`run(args)` returns an exit status, or None for 0. Commands import what is heavy inside `run`.
"""

import argparse
import importlib
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from mecdash.cli.output import warn
from mecdash.model.errors import InputError

COMMANDS = (
    "app",
    "solve",
    "evaluate",
    "symmetric",
    "import_log",
    "replay",
    "holdout",
    "size",
    "sweep",
    "figures",
    "report",
    "example",
)

BAD_INPUT = 2
INTERRUPTED = 130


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


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status: 2 for bad input, 130 after Ctrl-C."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "app")
    try:
        args = _parser().parse_args(words)
        status: int = args.run(args) or 0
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
    except KeyboardInterrupt:
        warn("mecdash: interrupted")
        return INTERRUPTED
    return status


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="mecdash",
        description="How much radio bandwidth do device caches, device CPUs and multicast save?",
        epilog="Without a command, the dashboard starts. Quantities are plain SI numbers or carry a unit: "
        "225Mbit, 28MB, 110GHz, 20ms, 2mJ.",
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        importlib.import_module(f"mecdash.cli.{command}").register(subparsers)
    return parser

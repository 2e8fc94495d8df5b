"""`mecdash example`: write the synthetic examples and the templates."""

import argparse
from pathlib import Path

from mecdash.cli.options import Subparsers, add_command
from mecdash.cli.output import print_json, say
from mecdash.files.atomic import write_atomically
from mecdash.files.importing.examples import EXAMPLES, templates


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "example", "write synthetic examples and templates to fill in", run)
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="FOLDER", help="made if missing")


def run(args: argparse.Namespace) -> None:
    args.output.mkdir(parents=True, exist_ok=True)
    written, kept = list[str](), list[str]()
    for source in [*(source for example in EXAMPLES.values() for source in example.files()), *templates()]:
        path = args.output / source.name
        # A template that is already there may have been filled in.
        (kept if path.exists() else written).append(str(path))
        if not path.exists():
            write_atomically(path, source.data)
    if args.json:
        print_json({"written": written, "kept": kept})
        return
    for name in written:
        say(f"Wrote {name}")
    for name in kept:
        say(f"Kept {name}, which was already there")

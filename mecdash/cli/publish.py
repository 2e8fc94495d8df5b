"""`mecdash publish`: Explore and the lessons as a static site."""

import argparse
from pathlib import Path

from mecdash.cli.options import Subparsers, add_command
from mecdash.cli.output import print_json, progress_bar, say
from mecdash.files.atomic import writable_folder, write_atomically
from mecdash.model.errors import InputError

_PAGE = "index.html"


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "publish", "write Explore and the lessons as a static site", run)
    parser.add_argument("-o", "--output", required=True, metavar="FOLDER", help=f"gets {_PAGE}")
    parser.add_argument("--lessons", type=Path, metavar="FOLDER", help="a folder of your own lesson files")


def run(args: argparse.Namespace) -> None:
    from mecdash.explore.lessons.loading import all_lessons
    from mecdash.explore.publish.page import site_html
    from mecdash.explore.publish.precomputing import prepared_parts

    if args.lessons is not None and not any(args.lessons.glob("*.toml")):
        fault = "holds no .toml file" if args.lessons.is_dir() else "is not a folder"
        raise InputError(f"--lessons: {args.lessons} {fault}")
    lessons, faults = all_lessons(args.lessons)
    if faults:
        raise InputError(" ".join(f"{fault.rstrip('.')}." for fault in faults))
    path = writable_folder(args.output) / _PAGE
    with progress_bar("%", 100) as bar:
        parts = prepared_parts(
            lessons, report=lambda share: bar.update(int(100 * share) - bar.n), cancelled=bool
        )
    write_atomically(path, site_html(parts or []))
    if args.json:
        print_json({"output": args.output, "files": [_PAGE]})
    else:
        say(f"Wrote {path}, with {len(lessons)} lessons. Open it from disk, or copy it to any web host.")

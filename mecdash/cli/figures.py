"""`mecdash figures`: the paper's Figures 2–7 and its claims, as files."""

import argparse
import dataclasses

import mecdash.paper as paper
from mecdash.cli.options import Subparsers, add_command, whole_number
from mecdash.cli.output import print_json, print_table, progress_bar, say
from mecdash.files.atomic import writable_folder, write_atomically

_MOST_JOBS = 1024


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "figures", "compute the paper's figures and check its claims", run)
    holds = "gets each figure as HTML and CSV, and claims.csv"
    parser.add_argument("-o", "--output", required=True, metavar="FOLDER", help=holds)
    parser.add_argument(
        "--jobs", type=whole_number(1, _MOST_JOBS), metavar="N", help="processes (default: one per core)"
    )
    group = parser.add_argument_group("assumptions", "Values that the paper's text does not give.")
    for name, text in paper.Assumptions().texts().items():
        meaning = f"{paper.ASSUMPTIONS[name].label} (default: {text})"
        group.add_argument(f"--{name}", dest=name, default=text, metavar="Q", help=meaning)


def run(args: argparse.Namespace) -> None:
    from mecdash.charts.paper import claims_csv, paper_figure_csv, paper_figure_html
    from mecdash.jobs.batch import on_processes

    assumptions = paper.Assumptions.parse({name: getattr(args, name) for name in paper.ASSUMPTIONS})
    # Building the empty figures shows up an unusable assumption before any solving.
    paper.figures(assumptions, {})
    folder = writable_folder(args.output)
    pieces, answers = paper.pieces(assumptions), {}
    with progress_bar("points", len(pieces)) as bar:
        for index, answer in on_processes(args.jobs)(paper.Piece.compute, pieces):
            answers[pieces[index]] = answer
            bar.update()

    claims = paper.claims(assumptions, answers)
    files: dict[str, bytes | str] = {"claims.csv": claims_csv(claims, assumptions)}
    for figure in paper.figures(assumptions, answers):
        files[f"figure{figure.number}.html"] = paper_figure_html(figure)
        files[f"figure{figure.number}.csv"] = paper_figure_csv(figure)
    for name, content in files.items():
        write_atomically(folder / name, content)
    if args.json:
        written = {"output": args.output, "files": list(files), "assumptions": assumptions.texts()}
        print_json(written | {"claims": list(map(dataclasses.asdict, claims))})
    else:
        print_table([claim.claim, claim.verdict] for claim in claims)
        say(f"Wrote {len(files)} files to {folder}; claims.csv has the figure behind each verdict.")

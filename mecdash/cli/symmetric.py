"""`mecdash symmetric`: the closed forms for identical devices and tasks."""

import argparse
import dataclasses

from mecdash.cli.options import Subparsers, add_command, add_parameters, given_parameters
from mecdash.cli.output import print_json, print_table
from mecdash.model.policy import ROUTE_NAMES
from mecdash.model.setting import PARAMETERS, Setting
from mecdash.model.symmetric import summary
from mecdash.model.units import format_hz

_REQUIRED = ("cache", "cpu", "energy", "alpha", "devices", "tasks")
_OPTIONAL = ("input", "cycles-per-bit", "deadline", "mu", "efficiency")


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "symmetric", "the closed forms for identical devices and tasks", run)
    fields = {field.name: field.default for field in dataclasses.fields(Setting)}
    defaults = {
        name: value for name in _OPTIONAL if isinstance(value := fields[PARAMETERS[name].field], float)
    }
    add_parameters(parser, (*_REQUIRED, *_OPTIONAL), defaults)


def run(args: argparse.Namespace) -> None:
    fields: dict = {PARAMETERS[name].field: value for name, value in given_parameters(args).items()}
    found = summary(Setting(**fields))
    if args.json:
        print_json(found)
        return
    splits = zip(ROUTE_NAMES.items(), found["split"], found["whole_task_split"], strict=True)
    print_table(
        [
            ("Region", found["region"]),
            ("Bandwidth", format_hz(found["bandwidth_hz"], 4)),
            ("Edge-only", format_hz(found["mec_hz"], 4)),
            ("Share of edge-only", f"{found['ratio']:.4f} ({found['whole_task_ratio']:.4f} in whole tasks)"),
            ("Multicast / unicast", f"{found['multicast_ratio']:.4f}"),
            *(
                (f"n{route} {name}", f"{n:.2f} ({whole} in whole tasks)")
                for (route, name), n, whole in splits
            ),
        ]
    )

"""`mecdash symmetric`: the closed forms for identical devices and tasks."""

import argparse

from mecdash.cli.options import Subparsers, add_command, add_parameters, given_parameters
from mecdash.cli.output import print_json, print_table
from mecdash.model.plan import ROUTE_NAMES
from mecdash.model.setting import PARAMETERS, VARIABLES, setting_from
from mecdash.model.symmetric import symmetric
from mecdash.model.units import format_hz


def register(subparsers: Subparsers) -> None:
    parser = add_command(subparsers, "symmetric", "the closed forms for identical devices and tasks", run)
    add_parameters(parser, {name: PARAMETERS[name].default for name in (*VARIABLES, "clock")})


def run(args: argparse.Namespace) -> None:
    found = symmetric(setting_from(given_parameters(args)))
    if args.json:
        print_json(found)
        return
    split = zip(ROUTE_NAMES.items(), found["split"], found["whole_task_split"], strict=True)
    clocks = {route: found[f"route{route}_cpu_hz"] for route in (2, 3)}
    print_table(
        [
            ("Region", found["region"]),
            ("Bandwidth", format_hz(found["bandwidth_hz"], 4)),
            ("Edge-only", format_hz(found["mec_hz"], 4)),
            ("Share of edge-only", f"{found['ratio']:.4f} ({found['whole_task_ratio']:.4f} in whole tasks)"),
            ("Multicast / unicast", f"{found['multicast_ratio']:.4f}"),
            *((f"n{route} {name}", f"{n:.2f} ({count} in whole tasks)") for (route, name), n, count in split),
            *(
                (f"Route {route}'s clock", PARAMETERS["cpu"].format(hz, 4))
                for route, hz in clocks.items()
                if hz
            ),
            (
                "Coded multicast",
                f"at most {found['coded_ratio']:.4f} of edge-only, with outputs cut into up to 2^K pieces",
            ),
        ]
    )

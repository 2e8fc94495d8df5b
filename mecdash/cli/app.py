"""`mecdash app`: start the dashboard."""

import argparse
import contextlib
import errno
import os
import socket
from pathlib import Path

from mecdash.model.errors import InputError

_DEFAULT_PORT = 8501
# Windows refuses the ports that it reserves, in adjacent blocks of a hundred, with EACCES.
_PORTS_TRIED = 2000
_UNAVAILABLE = {errno.EADDRINUSE: "is in use", errno.EACCES: "is reserved by the system"}


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "app", help="start the dashboard (the default)", description="Start the dashboard."
    )
    parser.add_argument("--port", type=int, help=f"the port (default: the first free from {_DEFAULT_PORT})")
    parser.add_argument(
        "--host", default="localhost", help="the address to listen on; 0.0.0.0 lets other computers in"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--lessons", type=Path, metavar="FOLDER", help="a folder of your own lesson files")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from click import Abort
    from streamlit.web import cli as streamlit_cli

    from mecdash.ui.server import EVERY_INTERFACE, local_address

    host = arguments.host
    port = _free_port(host, arguments.port)
    if arguments.lessons is not None:
        if not arguments.lessons.is_dir():
            raise InputError(f"--lessons: {arguments.lessons} is not a folder")
        os.environ["MECDASH_LESSONS"] = str(arguments.lessons.resolve())
    print(f"mecdash is starting at {local_address(host, port)} (Ctrl+C stops it)", flush=True)
    if host in EVERY_INTERFACE:
        print(f"Others open port {port} at this computer's network address. There is no login.", flush=True)
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": arguments.no_browser,
        # Streamlit's own greeting asks an outside service for this computer's public address.
        "logger.hideWelcomeMessage": True,
    }
    flags = [f"--{name}={value}" for name, value in options.items()]
    # Streamlit re-raises Ctrl-C only after a clean shutdown, so it is no error.
    with contextlib.suppress(KeyboardInterrupt, Abort):
        streamlit_cli.main(["run", str(_entry_script()), *flags], standalone_mode=False)


def _entry_script() -> Path:
    """app.py: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "site" / "app.py"
    return installed if installed.exists() else package.parent / "app.py"


def _free_port(host: str, asked: int | None) -> int:
    if asked is not None and not 0 < asked < 65536:
        raise InputError(f"--port must lie between 1 and 65535, not {asked}")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in [asked] if asked else range(_DEFAULT_PORT, _DEFAULT_PORT + _PORTS_TRIED):
        try:
            socket.create_server((host, port), family=family).close()
        except OSError as error:
            if error.errno not in _UNAVAILABLE:
                raise InputError(f"cannot listen on {host}, port {port}: {error.strerror}") from None
            reason = _UNAVAILABLE[error.errno]
        else:
            return port
    raise InputError(f"port {port} {reason}; choose another with --port")

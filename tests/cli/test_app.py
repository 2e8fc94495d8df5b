import errno
import io
import socket
import subprocess
import sys

import psutil
import pytest

from mecdash.cli import app, main
from scripts.harness import dashboard


@pytest.mark.slow
def test_the_server_listens_on_loopback_only():
    with dashboard() as server:
        sockets = psutil.Process(server.pid).net_connections()
    listening = {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN}
    assert listening and listening <= {"127.0.0.1", "::1"}


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("localhost", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["app", "--port", str(port)]) == 2
    assert f"port {port} is in use" in capsys.readouterr().err


def test_reserved_ports_are_passed_over_unless_one_is_asked_for(monkeypatch, capsys):
    def create_server(address, family):
        if address[1] < 8800:
            raise OSError(errno.EACCES, "Permission denied")
        return io.BytesIO()

    monkeypatch.setattr(socket, "create_server", create_server)
    assert app._free_port("localhost", None) == 8800
    assert main(["app", "--port", "8600"]) == 2
    assert "port 8600 is reserved by the system; choose another" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--port", "70000"], "between 1 and 65535"), (["--lessons", "nowhere"], "not a folder")],
)
def test_a_bad_flag_is_named(capsys, flags, cause):
    assert main(flags) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("mecdash.public", {"streamlit", "cvxpy", "numba"}),
        ("mecdash.ui.explore_page", {"cvxpy", "numba", "highspy"}),
    ],
)
def test_what_is_slow_to_load_is_loaded_late(module, heavy):
    code = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert module in loaded.split() and not heavy & set(loaded.split())

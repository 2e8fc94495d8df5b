"""The packaged product, away from the checkout. Its dependencies are the test environment's."""

import os
import shutil
import subprocess
import sys
from urllib.parse import parse_qsl

import pytest
from playwright.sync_api import expect

from scripts.harness import DRAWN, PAPER_SIZE, ROOT, free_port, go_to, running
from tests.browser.live import INK, open_view, solver_hz

_SOURCES = ("mecdash", "pages", ".streamlit", "app.py", "pyproject.toml", "requirements.txt", "README.md")


def run(*command, cwd):
    subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.DEVNULL)


def wheel(source):
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    return str(next((source / "dist").glob("*.whl")))


def git_url(source):
    identity = ("-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false")
    for arguments in (("init", "-q"), ("add", "."), (*identity, "commit", "-m", "test")):
        run("git", *arguments, cwd=source)
    return f"git+{source.as_uri()}"


def copy_compiled_kernels(site):
    """numba takes them for its own if their sources have the same times."""
    for cached in (ROOT / "mecdash").rglob("*.nb[ic]"):
        source = cached.parent.with_name(f"{cached.name.partition('.')[0]}.py")
        if source.exists():
            shutil.copystat(source, site / source.relative_to(ROOT))
            shutil.copy(cached, site / cached.relative_to(ROOT))


@pytest.mark.parametrize("package", [wheel, git_url])
def test_installed_it_runs_from_any_folder_with_all_pages_and_its_theme(visit, tmp_path, package):
    source, site, elsewhere = (tmp_path / name for name in ("source", "site", "elsewhere"))
    source.mkdir()
    elsewhere.mkdir()
    for name in _SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, source)
    offline = ("--no-deps", "--no-index", "--no-build-isolation", "--target", site)
    run(sys.executable, "-m", "pip", "install", *offline, package(source), cwd=elsewhere)
    shutil.rmtree(source)
    assert (site / "mecdash" / "site" / "app.py").exists()

    if package is git_url:
        copy_compiled_kernels(site)

    port = free_port()
    command = [site / "bin" / "mecdash", "--port", str(port), "--no-browser"]
    with running(command, port, cwd=elsewhere, env={"PYTHONPATH": os.fspath(site)}) as server:
        page = visit(server.url)
        expect(page.locator("[data-testid=chart-map] .hm image")).to_be_visible()
        expect(page.get_by_test_id("stApp")).to_have_css("color", INK["light"])
        assert solver_hz(page) > 0
        if package is wheel:
            # A new installation has the solver to compile, and answers meanwhile.
            open_view(page, dict(parse_qsl(PAPER_SIZE[2:])))
            expect(page.get_by_test_id("proof")).to_contain_text("from a simpler search")
            return
        for name in list(DRAWN)[1:]:
            go_to(page, name)


def test_streamlit_run_works_in_a_checkout(visit):
    port = free_port()
    flags = ("--server.port", str(port), "--server.headless", "true")
    with running([sys.executable, "-m", "streamlit", "run", "app.py", *flags], port) as server:
        assert solver_hz(visit(server.url)) > 0

"""`visit("/Solvers?…")` opens a page as a new visitor, in Chromium, against one shared server.

Every test that uses it also fails on a script error, a Streamlit exception, a request to another host, a
404, or a JavaScript value that was printed by mistake.
"""

import collections
import functools
import gc
import os
import re
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from filelock import FileLock
from playwright.sync_api import expect, sync_playwright

from mecdash.solvers.registry import BUILT_IN
from scripts.harness import DESKTOP, ROOT, dashboard, free_port, launch_chromium

TIMEOUT_MS = int(os.environ.get("MECDASH_BROWSER_TIMEOUT_MS", 90_000))
MISPRINT = re.compile(r".{0,30}(?:\[object |undefined|NaN|Infinity).{0,30}")
# A fetch may fail when a test stops the server.
LOGGED_FAULT = re.compile("TypeError(?!: Failed to fetch)|status of 404")
CHROMIUM_FLAGS = (
    # Any other host fails, so only failures need be watched, and not a page's hundred requests.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost",
    "--no-proxy-server",
    # A page that lives for seconds ends before most optimised code has paid for its compilation.
    "--js-flags=--no-turbofan --invocation-count-for-maglev=4000 --min-semi-space-size=64",
)
# An invalid bound fails a test also when a worker or a server meets it.
os.environ["PYTHONWARNINGS"] = "error:mecdash fault"
expect.set_options(timeout=TIMEOUT_MS)
pytest.register_assert_rewrite("tests.browser.live")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")
    # One process starts on these and the last on the others. Two browsers at once would starve the workers.
    items.sort(key=lambda item: not item.get_closest_marker("browser"))


def pytest_collection_finish():
    # Otherwise each full collection of garbage walks through every imported module.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def main_module(monkeypatch):
    """AppTest leaves its page as `__main__`, which a process that is spawned later would run again."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


@pytest.fixture(scope="session")
def once(tmp_path_factory, worker_id):
    """`once(name, fill)` gives a folder that `fill` has filled, in only one of the test processes."""
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent

    def filled(name, fill):
        with FileLock(shared / f"{name}.lock"):
            if not (shared / f"{name}.done").exists():
                (shared / name).mkdir()
                fill(shared / name)
                (shared / f"{name}.done").touch()
        return shared / name

    return filled


@pytest.fixture(scope="session")
def outside_site(once):
    """A folder in which the package in `outside/` is installed."""
    install = (
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
    )
    package = ROOT / "tests" / "outside"
    return once("outside", lambda site: subprocess.run([*install, "--target", site, package], check=True))


@pytest.fixture(scope="session")
def server():
    # On a new machine this compiles the solver, which no test should have to wait for.
    BUILT_IN["auto"].load()
    with dashboard() as process:
        yield process


@pytest.fixture(scope="session")
def own_dashboard():
    """For a test that needs a server to itself. On one port, the browser keeps its copies of the scripts."""
    return functools.partial(dashboard, port=free_port())


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch_chromium(playwright, *CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def spare_tabs():
    return collections.defaultdict(list)


@pytest.fixture
def faults():
    found = []
    yield found
    assert not found


@pytest.fixture
def visit(request, browser, spare_tabs, faults):
    tabs = []

    def note_message(message):
        if LOGGED_FAULT.search(message.text):
            faults.append(f"{message.text} at {message.location['url']}")

    def note_host(fetch):
        url = urlsplit(fetch.url)
        if url.scheme in ("http", "https") and url.hostname != "localhost":
            faults.append(f"fetched {fetch.url}")

    listeners = {
        "pageerror": lambda error: faults.append(f"script error: {error}"),
        "console": note_message,
        "requestfailed": note_host,
    }

    def open_page(
        address="/", viewport=DESKTOP, color_scheme="light", reduced_motion="no-preference", **context_options
    ):
        spare = spare_tabs[repr(context_options)]
        page = spare.pop() if spare else browser.new_context(**context_options).new_page()
        tabs.append((page, spare))
        page.set_default_timeout(TIMEOUT_MS)
        page.set_viewport_size(viewport)
        page.emulate_media(color_scheme=color_scheme, reduced_motion=reduced_motion)
        for event, listener in listeners.items():
            page.on(event, listener)
        page.goto(request.getfixturevalue("server").url + address if address.startswith("/") else address)
        return page

    yield open_page
    for page, spare in reversed(tabs):
        if not page.is_closed():
            faults += page.get_by_test_id("stException").all_inner_texts()
            faults += MISPRINT.findall(" ".join(page.locator(".md").all_text_contents()))
            for event, listener in listeners.items():
                page.remove_listener(event, listener)
            forget_the_visit(page)
            spare.append(page)


def forget_the_visit(page):
    """A tab that leaves by itself keeps its process and its compiled scripts, which halves the next load."""
    page.mouse.up()
    page.mouse.move(0, 0)
    with page.expect_navigation(url="about:blank"):
        page.evaluate("localStorage.clear(), sessionStorage.clear(), location.replace('about:blank')")
    page.context.clear_cookies()

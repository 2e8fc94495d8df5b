"""The manual's commands and snippets run, and its links lead somewhere."""

import contextlib
import re
import shutil
import subprocess
import sys

import pytest

from mecdash.checks import compare
from mecdash.cli import main
from scripts.harness import ROOT
from tests.manual import blocks, commands

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
# Each has one long command, which cli/test_figures.py and browser/test_site.py run and examine.
RUN_ELSEWHERE = ("paper.md", "teaching.md")
SOLVING = ("solve", "compare", "size", "sweep", "holdout", "report")


def dask_scheduler():
    from distributed import LocalCluster

    return LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    """The files that data.md makes, which the other pages use."""
    with contextlib.chdir(folder := tmp_path_factory.mktemp("room")):
        assert [main(words) for words in commands(ROOT / "docs" / "data.md")] == [0, 0]
    return folder


def has_work(page):
    return blocks(page, "python") or (any(commands(page)) and page.name not in RUN_ELSEWHERE)


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(has_work, PAGES)), ids=lambda page: page.name)
def test_a_pages_commands_and_snippets_run(page, room, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(room, tmp_path / "room"))
    if page.name != "README.md":
        # Every comparison is of the same log, so its clairvoyant bound is found once.
        monkeypatch.setattr(compare, "MOST_BOUNDED_REQUESTS", 0)
    for words in commands(page):
        with dask_scheduler() if "--scheduler" in words else contextlib.nullcontext() as cluster:
            if cluster:
                words[words.index("--scheduler") + 1] = cluster.scheduler_address
            # How good a plan is does not matter here.
            limit = ["--time-limit", "0.1"] * (words[0] in SOLVING)
            assert main([*words, *limit]) == 0, words
    for snippet in blocks(page, "python"):
        exec(compile(snippet, page.name, "exec"), {})


@pytest.mark.slow
def test_the_example_compares_its_method_with_the_papers():
    lines = subprocess.check_output([sys.executable, ROOT / "docs/examples/own_method.py"], text=True)
    mhz = {line.split()[0]: float(line.split()[1]) for line in lines.splitlines()}
    assert mhz["auto"] <= mhz["cccp-admm"] < mhz["climb"] < mhz["greedy-full"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_modules_exist(page):
    text = page.read_text(encoding="utf-8")
    assert not re.search(r"^    mecdash ", text, re.M), "a command outside an sh block would not be run"
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / (path or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in headings]
    for folder, name in re.findall(r"\b(benchmarks|scripts)[./]([a-z_]+)", text):
        assert (ROOT / folder / f"{name}.py").exists()

"""The reference material beside the checkout. It is read in place and never copied in."""

import json
import os
from pathlib import Path

import pytest

import mecdash

SHARED = Path(__file__).resolve().parents[2] / "shared"

FIGURE_CASES = ["fig2", "fig3-200ghz", "fig3-400ghz", "fig4-8-devices"]
CASES = [*FIGURE_CASES, "mixed-4a", "mixed-4b", "mixed-6", "mixed-8", "slow-cpu", "small-output"]
KNAPSACK_CASES = ["1_100", "2_200", "2_1000", "3_100", "3_500"]


def shared_path(relative):
    """A file under ../shared. Without the folder the test is skipped, except in CI, where it fails."""
    if not SHARED.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("../shared is absent")
    return SHARED / relative


def shared_json(relative):
    return json.loads(shared_path(relative).read_text(encoding="utf-8"))


def shared_case(name):
    """The scenario `cases/<name>.json` and its entry in the `expected.json` beside it."""
    path = Path("cases") / f"{name}.json"
    return mecdash.load(shared_path(path)), shared_json(path.with_name("expected.json"))[path.stem]

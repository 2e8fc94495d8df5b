"""Sweeps over addresses, draws and policies, their intervals and their figure."""

import json
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
import scipy.stats

import mecdash
from mecdash.checks.sweep.axis import AXES
from mecdash.cli import main
from mecdash.model.cell import CELL_KEYS
from mecdash.model.setting import PARAMETERS
from scripts.harness import ROOT
from tests.tables import CLEAN

ROOM = "mode=unequal&devices=3&tasks=12&cache=100Mbit&channels=cell&tastes=0.5"


def swept(scenario=ROOM, vary="zipf=0,1", **keywords):
    return mecdash.sweep(scenario, vary, **{"solvers": ["greedy-full"], "jobs": 1} | keywords)


def seen_by(scenario, vary, **keywords):
    """The scenarios that a sweep's policy is given."""
    seen = []
    swept(
        scenario, vary, solvers=[], policies=[lambda simulation: seen.append(simulation.scenario)], **keywords
    )
    return seen


@pytest.mark.parametrize(
    ("vary", "solver"),
    [
        ({"zipf": [0.5, 2], "devices": [2, 5]}, "auto"),
        ({"channels": ["paper", "cell"], "tastes": [0, 1]}, "greedy-full"),
        ({"classes": [1, 3], "spread": np.array([0.1, 0.6])}, "greedy"),
    ],
)
def test_a_row_equals_solve_on_the_same_address_and_draw(vary, solver):
    rows = swept(vary=vary, solvers=[solver], draws=2)
    assert len(rows) == rows.bandwidth_hz.nunique() == 8
    for row in rows.to_dict("records"):
        address = "&".join([ROOM, *(f"{name}={row[name]}" for name in (*vary, "draw"))])
        result = mecdash.solve(mecdash.load(address), solver)
        assert (row["bandwidth_hz"], row["ratio"]) == (
            result.bandwidth_hz,
            result.bandwidth_hz / result.mec_hz,
        )


def test_every_parameter_of_an_address_is_an_axis_and_a_factor_scales_the_addresss_value():
    assert AXES.keys() == {*PARAMETERS, *CELL_KEYS}
    assert seen_by(ROOM, ["devices=2x", "cache=0.5x"]) == [mecdash.load(f"{ROOM}&devices=6&cache=50Mbit")]


def test_tastes_reorder_each_devices_tasks_and_keep_its_zipf_law():
    shared, own, redrawn = (
        mecdash.load(f"{ROOM}&{x}").popularity for x in ("tastes=0", "tastes=1", "draw=1")
    )
    assert -np.sort(-own) == pytest.approx(shared)
    assert len({tuple(row.argsort()) for row in (shared[0], *own, *redrawn)}) == 7


def test_a_files_devices_are_copied_or_picked_and_keep_their_rankings_under_zipf():
    room = CLEAN.replace(popularity=[[0.1, 0.5], [0.3, 0]])
    [larger] = seen_by(room, ["devices=3", "zipf=1"])
    assert larger.popularity == pytest.approx(np.array([[0.2, 0.4], [0.3, 0], [0.2, 0.4]]))
    assert larger.cpu_hz.tolist() == room.cpu_hz[[0, 1, 0]].tolist()
    crowds = {tuple(each.popularity[:, 0]) for each in seen_by(room, "cache=1x", draws=20)}
    assert crowds == {(0.1, 0.1), (0.1, 0.3), (0.3, 0.1), (0.3, 0.3)}


def test_policies_meet_the_requests_that_draw_requests_gives():
    address, asked = f"{ROOM}&lifetime=20", []

    def listener(simulation):
        asked.append([task for requests in simulation.slots() for _, task in requests])

    rows = swept(address, "repeat=0.5", solvers=[], policies=["lru", listener], draws=2)
    log = mecdash.draw_requests(f"{address}&draw=1&repeat=0.5", 1200, seed=1)
    assert asked[0] != asked[1] == [int(name[1:]) - 1 for name in log.task[log.slot >= 200]]
    assert rows.ratio[rows.solver == "listener"].tolist() == [1, 1]
    compared = mecdash.compare(
        mecdash.load(f"{address}&draw=1"), log, fit=1 / 6, lifetime=20, solver="greedy"
    )
    expected = [compared["policies"][name]["mean_hz"] for name in ("lru", "edge-only")]
    assert rows.bandwidth_hz[rows.draw == 1].tolist() == pytest.approx(expected)


def test_capacities_over_carriers_are_those_worked_by_hand_and_resume(tmp_path):
    # A download takes 1 Mbit ÷ 20 ms ÷ (2 bit/s/Hz × 2 layers) = 12.5 MHz.
    asked = "cache=0&input=1Mbit&alpha=1&efficiency=2&multicast=0", "carrier=5g-40,100MHz"
    keywords = {
        "solvers": ["mec"],
        "policies": ["unicast"],
        "metric": "capacity",
        "output": tmp_path / "rows.csv",
    }
    rows = swept(*asked, **keywords)
    assert mecdash.summary(rows)["mean"].tolist() == [1, 1, 8, 8]
    assert mecdash.plot(rows).data[0].x == ("5g-40", "100 MHz")
    pd.testing.assert_frame_equal(swept(*asked, **keywords), rows)


def rows_of(samples):
    """`samples[solver]` has a row for each point, and a column for each draw."""
    return pd.DataFrame(
        {"zipf": point, "solver": solver, "draw": draw, "ratio": value}
        for solver, table in samples.items()
        for (point, draw), value in np.ndenumerate(table)
    )


def test_intervals_cover_a_known_mean_95_times_in_100_and_pairing_removes_the_shared_noise():
    rng = np.random.default_rng(0)
    base = rng.normal(5, 1, (2000, 4))
    lines = mecdash.summary(rows_of({"a": base, "b": base + rng.normal(2, 0.01, base.shape)}), baseline="a")
    b = lines[lines.solver == "b"]
    # Three standard errors of a share of 2,000.
    assert ((b.low < 7) & (b.high > 7)).mean() == pytest.approx(0.95, abs=0.015)
    assert ((b.difference_low < 2) & (b.difference_high > 2)).mean() == pytest.approx(0.95, abs=0.015)
    assert (b.difference_high - b.difference_low).max() < 0.2


def test_a_real_sweeps_intervals_cover_its_exact_mean():
    # One device asks for one task, so edge-only is linear in a size whose mean is 15 Mbit.
    rows = swept("mode=unequal&devices=1&tasks=1", "alpha=3", solvers=["mec"], draws=2000)
    lines = mecdash.summary(rows.assign(alpha=rows.draw // 10), "bandwidth")
    exact_hz = 3 * 15e6 / 0.02 / 2
    assert ((lines.low < exact_hz) & (exact_hz < lines.high)).mean() == pytest.approx(0.95, abs=0.045)


def test_a_missing_draw_is_left_out_of_its_pairs_and_the_figure_shows_the_summary():
    rows = rows_of({"a": [[1, 2, np.nan, 4]] * 2, "<b>": [[2, 5, 9, 6], [1, 2, 3, 5]]})
    lines, test = mecdash.summary(rows, baseline="a"), scipy.stats.ttest_rel([2, 5, 6], [1, 2, 4])
    assert lines.draws.tolist() == [3, 3, 4, 4]
    assert lines.loc[2, "difference":].tolist() == pytest.approx([2, *test.confidence_interval()])
    *_, band, curve, lower_band, lower_curve = mecdash.plot(rows, baseline="a").data
    assert (curve.name, curve.y, lower_curve.y, lower_curve.yaxis) == (
        "&lt;b&gt;",
        (5.5, 2.75),
        (2, 1 / 3),
        "y2",
    )
    assert band.y == (*lines.high[2:], *lines.low[:1:-1])
    assert lower_band.y[0] == lines.difference_high[2]


def test_the_command_adds_draws_to_its_file_and_summarises_only_those_asked_for(
    tmp_path, monkeypatch, capsys
):
    def run(address, draws):
        flags = "--vary zipf=0:1:2 --solver greedy --policy lru --baseline mec --jobs 1 --json"
        files = "-o rows.csv --summary means.csv --figure figure.html"
        status = main(["sweep", address, *f"{flags} {files} --draws {draws}".split()])
        return status or json.loads(capsys.readouterr().out)["solved"]

    monkeypatch.chdir(tmp_path)
    assert [run(ROOM, 2), run(ROOM, 3), run(ROOM, 2)] == [12, 6, 0]
    rows = pd.read_csv("rows.csv")
    pd.testing.assert_frame_equal(
        pd.read_csv("means.csv"), mecdash.summary(rows[rows.draw < 2], baseline="mec")
    )
    for other in ("lifetime=5", "repeat=0.5", "fading=3"):
        assert run(f"{ROOM}&{other}", 2) == 2
        assert "does not hold this sweep" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"draws": 10**9}, "limit of 100,000 solves"),
        ({"draws": 0}, "draws must be a whole number"),
        ({"vary": "draw=0,1", "draws": 2}, "already vary draw"),
        ({"vary": "carrier=5g-20,6g"}, "no carrier '6g'"),
        ({"vary": "carrier=5g-20:5g-40:2"}, "a range needs numbers"),
        ({"vary": "lifetime=1s,2s"}, "needs the length of a slot"),
        ({"vary": "fading=1x,2x"}, "not factors"),
        ({"vary": {"zipf": []}}, "at least one value"),
        ({"vary": "clock=fixed,scaled"}, "need clock=fixed"),
        ({"scenario": CLEAN, "vary": "spread=0,0.5"}, "give an address instead"),
        ({"solvers": ["lru"]}, "lru is a policy"),
        ({"policies": ["auto"]}, "no policy 'auto'"),
        ({"solvers": [lambda run: 0, lambda run: 1]}, "pass a dict"),
        ({"solvers": [lambda run, lock=threading.Lock(): 0], "jobs": 2}, "use jobs=1"),  # noqa: B008
        ({"solvers": [lambda run: 1 / 0]}, "ZeroDivisionError"),
        ({"metric": "speed"}, "no metric"),
    ],
)
def test_a_mistake_gets_one_message(keywords, message):
    with pytest.raises(mecdash.InputError, match=message):
        swept(**keywords)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"scenario": "devices=2"}, "zipf changes nothing in this scenario; add mode=unequal"),
        ({"scenario": "devices=2", "vary": "cache=1x", "draws": 2}, "the same scenario"),
        ({"vary": "layers=1,2"}, "metric capacity"),
        ({"vary": "repeat=0,0.5"}, "ignores lifetime and repeat"),
        ({"policies": {"mine": lambda simulation: 1 / 0}}, "2 of the rows: .*ZeroDivisionError"),
    ],
)
def test_a_flat_or_missing_curve_is_explained(keywords, message):
    with pytest.warns(UserWarning, match=message):
        swept(**keywords)


@pytest.mark.slow
def test_the_notebook_runs_with_its_unpackaged_method(tmp_path):
    cells = json.loads((ROOT / "docs/examples/experiment.ipynb").read_text())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    check = """
assert (rows.status != "failed").all() and {trace.yaxis for trace in figure.data if trace.fill} == {"y", "y2"}
own = rows[rows.solver == "by_density"].iloc[-1]
scenario = mecdash.load(f"{room}&zipf={own.zipf}&draw={own.draw}")
assert own.bandwidth_hz == mecdash.solve(scenario, by_density).bandwidth_hz
"""
    subprocess.run([sys.executable, "-c", code + check], cwd=tmp_path, check=True)
    assert (tmp_path / "zipf.html").exists()


def test_a_method_that_finds_nothing_is_named_and_no_figure_poses_as_a_pdf(tmp_path):
    def overfull(run):
        run.offer(np.ones(run.scenario.popularity.shape))

    with pytest.warns(UserWarning, match="2 of the rows: .*overfull offered no feasible plan"):
        rows = swept(solvers=[overfull])
    with pytest.raises(mecdash.InputError, match=r"written as \.html"):
        mecdash.plot(rows, output=tmp_path / "figure.pdf")

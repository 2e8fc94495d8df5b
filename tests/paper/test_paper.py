import dataclasses
import itertools

import numpy as np
import pytest

from mecdash import InputError, paper, solve
from mecdash.model.symmetric import closed_form
from mecdash.paper import Assumptions, results
from mecdash.paper.closed_figures import closed_figures
from mecdash.paper.headline import deadline_claim, headline_claim, unscaled_claim
from mecdash.paper.solved_figures import _SWEEPS, paper_setting, point
from mecdash.paper.trends import check_trends, shape
from mecdash.paper.unscaled import solve_unscaled

CORRECTED = "holds with a correction"


def curves(number, assumptions, answers=None):
    figure = paper.figures(assumptions, answers or {})[number - 2]
    return {curve.name: (np.array(curve.x), np.array(curve.y)) for curve in figure.curves}


def test_the_setting_is_that_of_the_captions():
    scenario = paper_setting(Assumptions(draw=3), cache_share=0.175, devices=6).unequal_scenario()
    assert scenario.hz_per_bps == pytest.approx(0.1 * np.arange(1, 7))
    assert 10e6 <= scenario.input_bits.min() < scenario.input_bits.max() <= 15e6
    assert scenario.cache_bits / scenario.input_bits.sum() == pytest.approx(0.175)
    assert scenario.popularity[2] * np.arange(1, 51) == pytest.approx(scenario.popularity[0, 0])


@pytest.mark.slow
def test_a_solved_point_appears_in_its_figure_and_brackets_the_optimum():
    assumptions = Assumptions()
    setting = paper_setting(assumptions, cache_share=0.175)
    piece = point(assumptions, setting)
    assert piece in paper.pieces(assumptions)
    answers = {piece: piece.compute()}
    shown = curves(2, assumptions, answers)
    optimum_mhz = solve(setting.unequal_scenario(), "exact").bandwidth_hz / 1e6
    assert all(x.tolist() == [17.5] for x, _ in shown.values())
    assert shown["lower bound"][1] <= optimum_mhz * (1 + 1e-9) <= shown["best found"][1] * (1 + 1e-6)
    assert shown["cccp-admm"][1] < 1.05 * optimum_mhz < shown["greedy"][1] < shown["edge-only"][1]
    assert all(len(x) == 0 for x, _ in curves(3, assumptions, answers).values())
    assert paper.claims(assumptions, answers) == []


def test_only_the_pieces_that_an_assumption_touches_are_new():
    usual = set(paper.pieces(Assumptions()))
    assert set(paper.pieces(Assumptions(energy_j=3, tasks=7))) == usual
    assert 0 < len(usual & set(paper.pieces(Assumptions(deadline_s=0.05)))) < len(usual) / 2


def test_figures_5_to_7_at_values_worked_by_hand():
    assert np.interp(0.3, *curves(5, Assumptions())["βe = 0.4"]) == pytest.approx(1 - 0.3 - 0.4 / 2)
    assert curves(5, Assumptions())["as printed"][1][-1] == pytest.approx(-0.4)
    assert np.interp(100, *curves(6, Assumptions())["Ē = 200 J"]) == pytest.approx(
        0.7 - 200 / 1500 / 2, abs=1e-3
    )
    asked = np.mean([len(set(state)) for state in itertools.product(range(5), repeat=3)])
    assert np.interp(3, *curves(7, Assumptions(tasks=5))["F = 5"]) == pytest.approx(asked / 3)


@pytest.mark.slow
def test_verdicts_on_the_results_and_trends():
    found = {claim.claim: claim.verdict for claim in results.check_results() + check_trends()}
    corrected = {"Lemma 1", "Lemma 3", "Theorem 1", "Trend 4"}
    assert len(found) == 10
    assert found == {name: CORRECTED if name in corrected else "holds" for name in found}


def test_verdicts_follow_what_is_computed(monkeypatch):
    small = paper_setting(Assumptions()).with_values({"devices": 2, "tasks": 4, "cache": 26e6, "energy": 900})
    assert results.check_property_1([small.unequal_scenario()]).verdict == "not reproduced"
    equal_sizes = small.with_values({"alpha": 0.9}).symmetric_scenario()
    assert results.check_lemma_1([equal_sizes]).verdict == "holds"
    assert {claim.verdict for claim in results.check_lemma_3_and_theorem_1([small])} == {"holds"}

    def off_by_a_tenth(setting):
        form = closed_form(setting)
        return dataclasses.replace(form, multicast_ratio=0.9 * form.multicast_ratio)

    monkeypatch.setattr(results, "closed_form", off_by_a_tenth)
    assert results.check_theorem_2([small]).verdict == "not reproduced"


def test_verdicts_on_the_headline_follow_the_costs():
    baselines = {
        "mec": 100,
        "greedy-cache": 74.2,
        "greedy": 57.1,
        "greedy-full": 50,
        "auto": 9,
        "lower bound": 8,
    }
    like_paper, better = (baselines | {"cccp-admm": cost} for cost in (42.8, 10))
    assert headline_claim(like_paper, [better]).verdict == "holds"
    assert headline_claim(better, [like_paper]).verdict == CORRECTED
    assert headline_claim(better, [better]).verdict == "not reproduced"
    assert "saves 90.0 / 86.5 / 82.5 %" in headline_claim(better, [better]).computed

    assert unscaled_claim([like_paper, better], 0).verdict == "holds"
    assert unscaled_claim([better, like_paper], 0).verdict == CORRECTED
    two_of_three = unscaled_claim([like_paper | {"greedy": 42.8}], 0)
    assert two_of_three.verdict == "not reproduced"
    assert "reproduces 2 of the 3" in two_of_three.computed

    assert deadline_claim({0.001: [better], 0.002: [like_paper]}).verdict == "holds"
    assert deadline_claim({0.001: [better]}).verdict == "not reproduced"
    other_draw = deadline_claim({0.001: [better, better], 0.002: [better, like_paper]})
    assert other_draw.verdict == CORRECTED
    assert "2 ms comes nearest" in other_draw.computed.replace("\N{NO-BREAK SPACE}", " ")


def test_unscaled_units_keep_the_method_off_route_3():
    setting = paper_setting(Assumptions(), cache_share=0.175)
    unscaled = solve_unscaled(setting, samples=300, seed=0)
    no_energy = solve(setting.unequal_scenario().replace(energy_j=0), "greedy-cache")
    assert unscaled.largest_download < 1e-5
    assert 2 * solve(setting.unequal_scenario(), "cccp-admm").bandwidth_hz < unscaled.bandwidth_hz
    assert unscaled.bandwidth_hz < no_energy.bandwidth_hz


@pytest.mark.parametrize(
    ("values", "words"),
    [([3, 2, 0, 0], "falls"), ([3, 1, 2], "falls, rises"), ([1, 1, 2], "flat, rises"), ([0, 0], "")],
)
def test_shape_of_a_curve(values, words):
    assert shape(np.array(values, dtype=float)) == words


def test_assumptions_survive_their_texts_and_refuse_nonsense():
    changed = Assumptions.parse({"deadline": "2.5ms", "samples": "300", "cpu": "20GHz"})
    assert (changed.deadline_s, changed.samples, changed.cpu_hz) == (0.0025, 300, 20e9)
    assert Assumptions.parse(changed.texts()) == changed
    for name, text in (("deadline", "0"), ("samples", "1e9"), ("gamma", "soon"), ("draw", "1.5")):
        with pytest.raises(InputError, match=name):
            Assumptions.parse({name: text})


@pytest.mark.parametrize("name", paper.ASSUMPTIONS)
def test_a_figure_names_each_assumption_that_changes_it(name):
    def numbers(assumptions):
        solved = [sweep.points(assumptions) for sweep in _SWEEPS]
        closed = [[curve.y for curve in figure.curves] for figure in closed_figures(assumptions)]
        return solved + closed

    usual, field = Assumptions(), paper.ASSUMPTIONS[name].field
    changed = dataclasses.replace(usual, **{field: 2 * getattr(usual, field) or 1})
    figures = zip(paper.figures(changed, {}), numbers(usual), numbers(changed), strict=True)
    affected = [figure for figure, before, after in figures if before != after]
    assert affected and all(changed.describe([name]) in figure.caption for figure in affected)

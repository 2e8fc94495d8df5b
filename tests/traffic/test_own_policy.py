"""What a user's policy can see and do, worked by hand."""

import numpy as np
import pytest

import mecdash
from mecdash.model.slots import Requests
from mecdash.solvers.planner import Planner
from mecdash.traffic import rules, simulation
from mecdash.traffic.policies import serve
from mecdash.traffic.simulator import Training
from tests.traffic.one_device import DEVICE, asking, routes, served


def test_slots_and_energy_count_on_through_idle_slots_and_progress_reports(monkeypatch):
    monkeypatch.setattr(simulation, "_REQUESTS_AT_ONCE", 1)
    seen = []

    def policy(run):
        run.keep(0, 0, "input")
        for [(device, task)] in run.slots():
            seen.append((run.slot, task, run.energy_left_j(device)))
            run.serve(device, 2 if task == 0 else 3)

    assert routes(policy, "a", "a..ba", energy_j=2) == "232"
    assert np.array(seen) == pytest.approx(np.array([(0, 0, 2), (3, 1, 7), (4, 0, 8)]))


def test_inputs_and_outputs_take_their_own_room_once_and_give_it_back():
    def policy(run):
        for task, item in ((0, "output"), (0, "output"), (0, "input"), (1, "input")):
            run.keep(0, task, item)
        assert (run.fits(0, 2, "input"), run.fits(0, 2, "output")) == (True, False)
        run.drop(0, 0, "input")
        run.drop(0, 0, "input")
        assert (run.holds(0, 0, "output"), run.holds(0, 0, "input")) == (True, False)
        assert not run.fits(0, 2, "output")
        run.drop(0, 1, "input")
        assert run.fits(0, 2, "output")

    served(policy, "a", "a")


def test_the_row_of_held_items_closes_up_after_each_drop():
    state = rules.new_state(DEVICE, asking("a"), lifetime=0)
    for item in (1, 3, 5, 7):
        rules.keep(state, 0, item)
    for item, left in ((1, {3, 5, 7}), (7, {3, 5}), (3, {5})):
        rules.drop(state, 0, item)
        assert set(state.held[0, : state.held_count[0]]) == left


@pytest.mark.parametrize(("cycles_per_bit", "allowed"), [(1, [2, 3, 4]), (2, [2, 4]), (3, [4])])
def test_a_route_is_allowed_only_if_it_meets_the_deadline(cycles_per_bit, allowed):
    def policy(run):
        run.keep(0, 0, "input")
        next(run.slots())
        assert [route for route in (1, 2, 3, 4) if run.allows(0, route)] == allowed

    served(policy, "a", "a", energy_j=9, cycles_per_bit=cycles_per_bit)


def test_a_request_can_neither_be_served_nor_kept_in_a_later_slot():
    def policy(run):
        slots = run.slots()
        next(slots)
        run.serve(0, 4)
        next(slots)
        assert [run.allows(device, 4) for device in range(3)] == [False, False, True]
        run.keep(0, 0, "output")

    requests = Requests(2, np.array([0, 0, 1]), np.arange(3), np.zeros(3, dtype=int))
    three = mecdash.Setting(1e9, 50e9, 0, 3, devices=3, tasks=2).symmetric_scenario()
    with pytest.raises(mecdash.InputError, match=r"in scored slot 1, device 'd1' .* not just received"):
        serve(policy, Training.of(three, requests, Planner()), requests)


def test_a_negative_index_does_not_wrap_around():
    def policy(run):
        run.keep(0, 3, "output")
        assert not run.holds(0, -1, "output")
        run.keep(0, -2, "output")

    with pytest.raises(mecdash.InputError, match="indices into the scenario"):
        served(policy, "a", "a")


def test_a_policy_gets_the_popularities_of_the_past_and_cannot_spoil_it_for_the_next():
    def policy(run):
        assert run.scenario.popularity.tolist() == [[0.5, 0.25, 0, 0]]
        run.past.task[:], run.plan()[:] = 3, 4

    training = Training.of(DEVICE, asking("a.ab"), Planner())
    serve(policy, training, asking("a"))
    assert (training.requests.task.tolist(), training.plan()[0, :2].tolist()) == ([0, 0, 1], [1, 1])

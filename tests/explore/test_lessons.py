import itertools
import re
from pathlib import Path
from types import SimpleNamespace

import pytest

import mecdash
from mecdash.explore import reply
from mecdash.explore.lessons.levels import LEVELS
from mecdash.explore.lessons.loading import PLACEHOLDER, all_lessons, parse_lesson
from mecdash.explore.lessons.placeholders import FACTS
from mecdash.explore.lessons.steps import ShownStep, find_step
from mecdash.explore.solving.cell_runs import CellPoint, run_cell
from mecdash.explore.solving.policy_curves import simulate_curves
from mecdash.explore.solving.scheduler import SolveScheduler
from mecdash.explore.solving.summaries import solve_point
from mecdash.explore.solving.work_list import SliderPoint
from mecdash.model.errors import InputError

LESSONS, FAULTS = all_lessons()
SMALL = 'title = "Café"\n[[steps]]\ntext = "It saves {saved}."\n'
ASKING = SMALL + 'question = "And now?"\npredict = "saved"\n'


def outcomes(lesson):
    answers = {
        view: solve_point(view.at_fixed_clock().setting, view.mode, None, "auto", 0.3, None)[0]
        for view in (step.view for step in lesson.steps)
    }
    curves = {
        view: simulate_curves(SliderPoint.of(view, None), None, report=id, cancelled=bool)
        for view in answers
        if "policies" in view.charts
    }
    asked = {view: CellPoint.of(view, SliderPoint.of(view, None)) for view in answers}
    runs = {
        view: run_cell(each, None, report=id, cancelled=bool) for view, each in asked.items() if each.policies
    }
    cards = [ShownStep({"": lesson}, "", n + 1).card(answers, curves, runs) for n in range(len(lesson.steps))]
    assert all(card["ready"] for card in cards)
    for asking, answered in itertools.pairwise(cards):
        assert not asking["choices"] or set(answered["outcome"]["right"]) <= set(asking["choices"])
    return [card["outcome"] for card in cards if card["outcome"]]


def two_steps(predict, first, second):
    return parse_lesson(
        f'{SMALL}question = "And now?"\npredict = "{predict}"\nset = {{ {first} }}\n'
        f'[[steps]]\ntext = ""\nset = {{ {second} }}'.encode()
    )


def test_the_planner_comes_first_and_the_other_lessons_ask_before_they_tell():
    planner, *others = LESSONS.values()
    assert not FAULTS and [step.level for step in planner.steps] == list(LEVELS)
    assert others and all(lesson.steps[0].question for lesson in others)


@pytest.mark.parametrize("name", LESSONS)
def test_no_number_in_a_lesson_is_typed_in(name):
    for step in LESSONS[name].steps:
        words = PLACEHOLDER.sub("", f"{step.text} {step.question}")
        assert not re.search(r"\d", re.sub(r"[Rr]oute [1-4]|α [≤>] 1", "", words))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "taught"),
    [
        ("four-routes", ["1", "2", "3"]),
        ("small-outputs", ["It stays the same", "3"]),
        ("cache-inputs", ["About 60 %"]),
        ("faster-cpu", ["It falls", "It rises"]),
        ("multicast", ["About 75 %", "It stays the same"]),
        ("unequal-devices", ["It rises"]),
        ("repeats", ["About 80 %"]),
        ("mean-and-peak", ["About 10 %", "It rises"]),
        ("playing-video", ["About 125 MHz", "About 50 MHz"]),
        ("beyond-the-paper", ["It rises", "It falls", "It stays the same", "It rises", "About 10 %"]),
    ],
)
def test_the_computed_answers_are_the_ones_that_the_text_explains(name, taught):
    found = [right for outcome in outcomes(LESSONS[name]) for right in outcome["right"]]
    assert len(found) == len(taught) and all(map(str.startswith, found, taught)), found


@pytest.mark.parametrize(
    ("predict", "of_plan"),
    [
        ("bandwidth", lambda plan: plan.bandwidth_hz),
        ("saved", lambda plan: 1 - plan.bandwidth_hz / plan.mec_hz),
        ("unicast", lambda plan: plan.unicast_hz),
        ("edge_only", lambda plan: plan.mec_hz),
        ("multicast_saved", lambda plan: 1 - plan.bandwidth_hz / plan.unicast_hz),
    ],
)
def test_with_unequal_devices_the_plan_settles_a_prediction(predict, of_plan):
    """The theory knows no popularity, so it would say that nothing changes."""
    lesson = two_steps(predict, 'mode = "unequal", devices = 3, tasks = 8, energy = 0, zipf = 0', "zipf = 2")
    old, new = (
        of_plan(mecdash.solve(step.view.setting.unequal_scenario(), "exact")) for step in lesson.steps
    )
    [outcome], show = outcomes(lesson), FACTS[predict]
    assert outcome["right"] == ["It rises" if new > old else "It falls"]
    assert f"from {show(old)} to {show(new)}. With unequal devices, the solver's plan" in outcome["text"]
    assert not ShownStep({"": lesson}, "", 2).card({}, {}, {})["ready"]


@pytest.mark.parametrize(
    ("first", "second", "right"),
    [
        ("devices = 2", "devices = 3", ["No"]),
        # Five outputs fit, and the other tasks take route 4.
        ('cache = "0", energy = 0, tasks = 5', 'cache = "225Mbit", tasks = 10', ["1"]),
        ('cache = "0", energy = 0, tasks = 5', 'cache = "225Mbit", tasks = 15', ["1", "4"]),
        # Half an output is a gain in theory, but a plan holds whole ones.
        ('cache = "0", energy = 0, tasks = 5', 'cache = "20Mbit"', ["1"]),
        ('cache = "0", energy = 0, tasks = 5, mode = "unequal"', 'cache = "20Mbit"', ["No"]),
    ],
)
def test_a_prediction_of_routes_allows_for_none_and_for_ties(first, second, right):
    [outcome] = outcomes(two_steps("route", first, second))
    assert [choice.split()[0] for choice in outcome["right"]] == right


def test_files_are_ordered_by_number_and_none_replaces_another(tmp_path):
    stems = ["1-intro", "2-intro", "5-multicast", "8-early", "10-late", "multicast"]
    for stem in stems:
        (tmp_path / f"{stem}.toml").write_text(f'title = "Mine"\n[[steps]]\ntext = "{stem}"')
    lessons, faults = all_lessons(tmp_path)
    assert not faults and list(lessons.values())[: len(LESSONS)] == list(LESSONS.values())
    names = ["1-intro", "intro", "5-multicast", "early", "late", "multicast"]
    assert [(name, lessons[name].steps[0].text) for name in list(lessons)[len(LESSONS) :]] == [
        *zip(names, stems, strict=True)
    ]
    assert len({lesson.title for lesson in lessons.values()}) == len(LESSONS) + len(stems)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_lesson_opens_as_editors_save_it(encoding):
    assert parse_lesson(SMALL.replace("\n", "\r\n").encode(encoding)) == parse_lesson(SMALL.encode())


def test_a_code_page_is_not_guessed():
    with pytest.raises(InputError, match="save it as UTF-8"):
        parse_lesson(SMALL.replace("Café", "Урок").encode("cp1251"))


def test_the_manuals_example_is_a_lesson_and_its_values_are_all_listed():
    manual = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert len(parse_lesson(manual.split("```toml")[1].split("```")[0].encode()).steps) == 2
    assert [name for name in FACTS if f"`{name}`" not in manual and name[-1] not in "23"] == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("steps = []", "needs a title"),
        ("title = ", "not valid TOML"),
        (SMALL.replace("saved", "gain"), "step 1: .*gain.* is not a computed value"),
        (SMALL.replace("saved", "next.saved"), "a step that does not exist"),
        (SMALL + 'set = { cache = "3 kg" }', "step 1: cache"),
        (SMALL + "colour = 3", "colour.* is unknown"),
        (SMALL + 'level = "hard"', "step 1: level: 'hard' is not one of cache"),
        (SMALL.replace("saved", "overflow"), "overflow comes from the chart slots or aware-slots"),
        (ASKING, "a step after it"),
        (ASKING + 'choices = ["a"]\n[[steps]]\ntext = ""', "choices must be numbers"),
        (ASKING + 'choices = [nan]\n[[steps]]\ntext = ""', "choices must be numbers"),
    ],
)
def test_a_faulty_lesson_names_its_step_and_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_lesson(text.encode())


@pytest.mark.parametrize(
    ("query", "shown"),
    [
        ({}, ("be-the-planner", 1, 0)),
        ({"lesson": "nope"}, ("be-the-planner", 1, 1)),
        ({"step": "2"}, ("four-routes", 2, 0)),
        ({"step": "99"}, ("four-routes", 1, 1)),
        ({"step": "x"}, ("four-routes", 1, 1)),
    ],
)
def test_an_address_finds_its_step_or_a_first_one_with_a_notice(query, shown):
    place, _, notices = find_step(query)
    assert (place.name, place.number, len(notices)) == shown


def test_the_publish_button_names_a_lesson_that_it_leaves_out(tmp_path, monkeypatch):
    (tmp_path / "broken.toml").write_text("title = ")
    monkeypatch.setenv("MECDASH_LESSONS", str(tmp_path))
    finished = SimpleNamespace(value=[{"key": "", "kind": "lessons", "content": []}])
    monkeypatch.setattr(reply, "shared_preparation", lambda: finished)
    _, sent = reply.reply_to(reply.ViewRequest({}, action={"type": "publish"}), SolveScheduler("a"), None)
    assert sent["download"] and "lacks a lesson. Lesson file broken.toml" in sent["notices"][0]

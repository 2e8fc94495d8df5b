import re
from pathlib import Path

import pytest

from mecdash.live.lesson_facts import FACTS
from mecdash.live.lesson_file import PLACEHOLDER, all_lessons, parse_lesson
from mecdash.live.lesson_step import LessonStep, find_step
from mecdash.live.points import solve_point
from mecdash.live.policy_curves import simulate_curves
from mecdash.live.work_list import Point
from mecdash.model.errors import InputError

LESSONS, FAULTS = all_lessons()
SMALL = 'title = "Café"\n[[steps]]\ntext = "It saves {saved}."\n'
ASKING = SMALL + 'question = "And now?"\npredict = "saved"\n'


def outcomes(name):
    answers = {
        view: solve_point(view.setting, view.mode, None, "auto", 0.3, None)[0]
        for view in (step.view for step in LESSONS[name].steps)
    }
    curves = {
        view: simulate_curves(Point.of(view, None), None, report=id, cancelled=bool)
        for view in answers
        if "policies" in view.charts
    }
    cards = [LessonStep(LESSONS, name, n + 1).card(answers, curves) for n in range(len(LESSONS[name].steps))]
    assert all(card["ready"] for card in cards)
    return [card["outcome"]["choice"] for card in cards if card["outcome"]]


def test_seven_lessons_each_ask_before_they_tell():
    assert (len(LESSONS), FAULTS) == (7, [])
    assert all(lesson.steps[0].question for lesson in LESSONS.values())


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
    ],
)
def test_the_computed_answers_are_the_ones_that_the_text_explains(name, taught):
    found = outcomes(name)
    assert len(found) == len(taught) and all(map(str.startswith, found, taught)), found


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
        (ASKING, "a step after it"),
        (ASKING + 'choices = ["a"]\n[[steps]]\ntext = ""', "choices must be numbers"),
        (ASKING + 'choices = [nan]\n[[steps]]\ntext = ""', "choices must be numbers"),
    ],
)
def test_a_faulty_lesson_names_its_step_and_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_lesson(text.encode())


@pytest.mark.parametrize("query", [{"lesson": "nope"}, {"step": "99"}, {"step": "x"}])
def test_a_bad_address_shows_the_first_step_with_a_notice(query):
    place, _, notices = find_step(query)
    assert (place.name, place.number, len(notices)) == ("four-routes", 1, 1)

"""One step of one lesson, with its numbers and the answer to the question before it computed."""

import dataclasses
import math
import re
from collections.abc import Mapping

from mecdash.charts.theme import route_label
from mecdash.explore.lessons.loading import PLACEHOLDER, ROUTE_PREDICTION, Lesson, LessonStep, all_lessons
from mecdash.explore.lessons.placeholders import FACTS, SOLVER_FACTS, deciding_fact, fact_values
from mecdash.explore.protocol.messages import CellRun, LessonCard, LessonCards, Outcome, PolicyCurves
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.solving.summaries import Summary
from mecdash.explore.view.state import View
from mecdash.model.errors import quoted
from mecdash.model.plan import ROUTES

_RISES, _STAYS, _FALLS = _DIRECTIONS = ("It rises", "It stays the same", "It falls")
_NO_ROUTE = "No route"
_ROUNDING = 1e-9
_LESSON_WITH_SLIDERS = "four-routes"
"""For an address that gives a step or a setting, and names no lesson."""


@dataclasses.dataclass(frozen=True)
class ShownStep:
    lessons: dict[str, Lesson]
    name: str
    number: int

    @property
    def _nearby(self) -> dict[str, LessonStep]:
        """This step and its neighbours, by the prefix with which a text names their values."""
        steps = self.lessons[self.name].steps
        numbers = {"before.": self.number - 1, "": self.number, "next.": self.number + 1}
        return {prefix: steps[number - 1] for prefix, number in numbers.items() if 1 <= number <= len(steps)}

    @property
    def view(self) -> View:
        return self._nearby[""].view

    @property
    def views_to_solve(self) -> tuple[View, ...]:
        return tuple(step.view for step in self._nearby.values())

    @property
    def query(self) -> dict[str, str]:
        return {"lesson": self.name, "step": str(self.number)}

    def card(
        self,
        answers: Mapping[View, Summary | None],
        curves: Mapping[View, PolicyCurves | None],
        runs: Mapping[View, CellRun | None],
    ) -> LessonCard:
        """What the browser shows. A value that waits for the solver reads "…", and `ready` is false."""
        nearby = self._nearby
        values = {
            prefix: fact_values(step.view, answers.get(step.view), curves.get(step.view), runs.get(step.view))
            for prefix, step in nearby.items()
        }
        missing = []

        def filled(found: re.Match[str]) -> str:
            if (value := values[found[1] or ""].get(found[2])) is None:
                missing.append(found[0])
            return "…" if value is None else FACTS[found[2]](value)

        step, asked = nearby[""], nearby.get("before.")
        text, question = (PLACEHOLDER.sub(filled, words) for words in (step.text, step.question))
        outcome = None
        if asked and asked.question:
            outcome = _outcome(asked, (asked.view, values["before."]), (step.view, values[""]))
        return {
            "name": self.name,
            "step": self.number,
            "query": step.view.query(),
            "text": text,
            "question": question,
            "choices": _choices(step) if step.question else None,
            "outcome": outcome,
            "level": step.level,
            "ready": not missing and not (asked and asked.question and not outcome),
        }


def add_lessons(
    parts: Parts,
    lessons: dict[str, Lesson],
    answers: Mapping[View, Summary | None],
    curves: Mapping[View, PolicyCurves | None],
    runs: Mapping[View, CellRun | None],
) -> None:
    """Every step's card, so that the browser can turn to one without asking."""

    def build() -> list[LessonCards]:
        return [
            {
                "name": name,
                "title": lesson.title,
                "steps": [
                    ShownStep(lessons, name, at + 1).card(answers, curves, runs)
                    for at in range(len(lesson.steps))
                ],
            }
            for name, lesson in lessons.items()
        ]

    parts.add("lessons", build, version=hash(tuple(lessons.items())))


def _choices(step: LessonStep) -> list[str]:
    if step.predict == ROUTE_PREDICTION:
        return [*map(route_label, ROUTES), _NO_ROUTE]
    return [f"About {FACTS[step.predict](value).replace('.0 ', ' ')}" for value in step.choices] or list(
        _DIRECTIONS
    )


def _outcome(asked: LessonStep, *steps: tuple[View, dict[str, float]]) -> Outcome | None:
    """`steps` are the asking one and the next, each with its facts. None until the solver has answered."""
    names = [f"n{route}" for route in ROUTES] if asked.predict == ROUTE_PREDICTION else [asked.predict]
    try:
        before, after = ([facts[deciding_fact(name, view)] for name in names] for view, facts in steps)
    except KeyError:
        return None
    is_solved = any(deciding_fact(names[0], view) in SOLVER_FACTS for view, _ in steps)
    if asked.predict == ROUTE_PREDICTION:
        outcome = _route_outcome([new - old for old, new in zip(before, after, strict=True)])
    else:
        outcome = _value_outcome(asked, before[0], after[0], is_solved=is_solved)
    if is_solved and asked.predict not in SOLVER_FACTS:
        outcome["text"] += " With unequal devices, the solver's plan decides."
    return outcome


def _route_outcome(gains: list[float]) -> Outcome:
    if max(gains) <= _ROUNDING:
        return {"right": [_NO_ROUTE], "text": f"{_NO_ROUTE} gains tasks."}
    right = [route_label(ROUTES[index]) for index in _largest(gains)]
    words = "Route {} gains the most tasks." if len(right) == 1 else "Routes {} gain equally many tasks."
    return {"right": right, "text": words.format(" and ".join(right))}


def _value_outcome(asked: LessonStep, old: float, new: float, *, is_solved: bool) -> Outcome:
    show = FACTS[asked.predict]
    if asked.choices:
        nearest = _largest([-abs(choice - new) for choice in asked.choices])
        return {"right": [_choices(asked)[index] for index in nearest], "text": f"It is {show(new)}."}
    # Two solves differ by noise, so they count as equal if they print alike.
    if math.isclose(old, new, rel_tol=_ROUNDING, abs_tol=1e-12) or (is_solved and show(old) == show(new)):
        return {"right": [_STAYS], "text": f"{_STAYS}, at {show(new)}."}
    choice = _RISES if new > old else _FALLS
    return {"right": [choice], "text": f"{choice}, from {show(old)} to {show(new)}."}


def _largest(values: list[float]) -> list[int]:
    return [at for at, value in enumerate(values) if math.isclose(value, max(values), rel_tol=_ROUNDING)]


def find_step(query: Mapping[str, str]) -> tuple[ShownStep, dict[str, str], list[str]]:
    """The step that a query names, the rest of the query, and notices."""
    lessons, notices = all_lessons()
    rest = dict(query)
    unnamed = _LESSON_WITH_SLIDERS if query else next(iter(lessons))
    name, number = rest.pop("lesson", unnamed), rest.pop("step", "1")
    if name not in lessons:
        notices.append(f"There is no lesson {quoted(name)}. The first one is shown instead.")
        name, number = next(iter(lessons)), "1"
    if number not in map(str, range(1, len(lessons[name].steps) + 1)):
        notices.append(f"This lesson has no step {quoted(number)}. Its first step is shown instead.")
        number = "1"
    return ShownStep(lessons, name, int(number)), rest, notices

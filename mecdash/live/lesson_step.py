"""One step of one lesson, with its numbers and the answer to the question before it computed."""

import dataclasses
import math
import re
from collections.abc import Mapping

from mecdash.charts.theme import route_label
from mecdash.live.lesson_facts import FACTS, fact_values
from mecdash.live.lesson_file import PLACEHOLDER, ROUTE_PREDICTION, Lesson, Step, all_lessons
from mecdash.live.messages import LessonCard, LessonCards, Outcome, PolicyCurves
from mecdash.live.parts import Parts
from mecdash.live.points import Answer
from mecdash.live.view import View
from mecdash.model.errors import quoted
from mecdash.model.policy import ROUTES

_RISES, _STAYS, _FALLS = _DIRECTIONS = ("It rises", "It stays the same", "It falls")


@dataclasses.dataclass(frozen=True)
class LessonStep:
    lessons: dict[str, Lesson]
    name: str
    number: int

    @property
    def _nearby(self) -> dict[str, Step]:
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
        self, answers: Mapping[View, Answer | None], curves: Mapping[View, PolicyCurves | None]
    ) -> LessonCard:
        """What the browser shows. A value that waits for the solver reads "…", and `ready` is false."""
        nearby = self._nearby
        values = {
            prefix: fact_values(step.view, answers.get(step.view), curves.get(step.view))
            for prefix, step in nearby.items()
        }
        missing = []

        def filled(found: re.Match[str]) -> str:
            if (value := values[found[1] or ""].get(found[2])) is None:
                missing.append(found[0])
            return "…" if value is None else FACTS[found[2]].format(value)

        step, asked = nearby[""], nearby.get("before.")
        text, question = (PLACEHOLDER.sub(filled, words) for words in (step.text, step.question))
        outcome = _outcome(asked, values["before."], values[""]) if asked and asked.question else None
        return {
            "name": self.name,
            "step": self.number,
            "query": step.view.query(),
            "text": text,
            "question": question,
            "choices": _choices(step) if step.question else None,
            "outcome": outcome,
            "ready": not missing and not (asked and asked.question and not outcome),
        }


def add_lessons(
    parts: Parts,
    lessons: dict[str, Lesson],
    answers: Mapping[View, Answer | None],
    curves: Mapping[View, PolicyCurves | None],
) -> None:
    """Every step's card, so that the browser can turn to one without asking."""

    def build() -> list[LessonCards]:
        return [
            {
                "name": name,
                "title": lesson.title,
                "steps": [
                    LessonStep(lessons, name, at + 1).card(answers, curves) for at in range(len(lesson.steps))
                ],
            }
            for name, lesson in lessons.items()
        ]

    parts.add("lessons", build, version=hash(tuple(lessons.items())))


def _choices(step: Step) -> list[str]:
    if step.predict == ROUTE_PREDICTION:
        return [route_label(route) for route in ROUTES]
    return [
        f"About {FACTS[step.predict].format(value).replace('.0 ', ' ')}" for value in step.choices
    ] or list(_DIRECTIONS)


def _outcome(asked: Step, before: dict[str, float], after: dict[str, float]) -> Outcome | None:
    if asked.predict == ROUTE_PREDICTION:
        route = max(ROUTES, key=lambda route: after[f"n{route}"] - before[f"n{route}"])
        return {"choice": route_label(route), "text": f"Route {route_label(route)} gains the most tasks."}
    if asked.predict not in before.keys() & after.keys():
        return None
    old, new, show = before[asked.predict], after[asked.predict], FACTS[asked.predict].format
    if asked.choices:
        nearest = min(range(len(asked.choices)), key=lambda index: abs(asked.choices[index] - new))
        return {"choice": _choices(asked)[nearest], "text": f"It is {show(new)}."}
    if math.isclose(old, new, rel_tol=1e-9, abs_tol=1e-12):
        return {"choice": _STAYS, "text": f"{_STAYS}, at {show(new)}."}
    choice = _RISES if new > old else _FALLS
    return {"choice": choice, "text": f"{choice}, from {show(old)} to {show(new)}."}


def find_step(query: Mapping[str, str]) -> tuple[LessonStep, dict[str, str], list[str]]:
    """The step that a query names, the rest of the query, and notices."""
    lessons, notices = all_lessons()
    rest = dict(query)
    name, number = rest.pop("lesson", next(iter(lessons))), rest.pop("step", "1")
    if name not in lessons:
        notices.append(f"There is no lesson {quoted(name)}. The first one is shown instead.")
        name, number = next(iter(lessons)), "1"
    if number not in map(str, range(1, len(lessons[name].steps) + 1)):
        notices.append(f"This lesson has no step {quoted(number)}. Its first step is shown instead.")
        number = "1"
    return LessonStep(lessons, name, int(number)), rest, notices

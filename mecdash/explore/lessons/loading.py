"""Lesson files. docs/teaching.md describes the format."""

import collections
import dataclasses
import functools
import math
import os
import re
import tomllib
from pathlib import Path
from typing import Any

from mecdash.explore.lessons.levels import LEVELS
from mecdash.explore.lessons.placeholders import FACTS, SOURCE_CHARTS
from mecdash.explore.view.state import View, one_of, parse_view
from mecdash.files.source import as_utf8
from mecdash.model.errors import InputError, quoted

PLACEHOLDER = re.compile(r"\{(before\.|next\.)?([^{}]*)\}")
ROUTE_PREDICTION = "route"

_BUILT_IN = Path(__file__).parents[2] / "lessons"
_NUMBER = re.compile(r"^(\d+)-")
_MOST_BYTES = 100_000
_STEP_KEYS = {"text": str, "set": dict, "question": str, "predict": str, "choices": list, "level": str}


@dataclasses.dataclass(frozen=True)
class LessonStep:
    view: View
    text: str
    question: str = ""
    predict: str = ""
    """The fact that the question is about, as it will stand in the next step."""
    choices: tuple[float, ...] = ()
    level: str = ""


@dataclasses.dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[LessonStep, ...]


def all_lessons(own: Path | None = None) -> tuple[dict[str, Lesson], list[str]]:
    """The built-in lessons and those in `own` or $MECDASH_LESSONS, and a message for each faulty file."""
    folders = filter(None, (_BUILT_IN, own or os.environ.get("MECDASH_LESSONS")))
    paths = [path for folder in folders for path in sorted(Path(folder).glob("*.toml"), key=_order)]
    lessons, faults = {}, []
    for name, path in _named(paths).items():
        try:
            lessons[name] = _read(path, path.stat().st_mtime_ns)
        except (InputError, OSError) as error:
            faults.append(f"Lesson file {path.name}: {getattr(error, 'strerror', None) or error}")
    titles = collections.Counter(lesson.title for lesson in lessons.values())
    for name, lesson in lessons.items():
        if titles[lesson.title] > 1:
            lessons[name] = dataclasses.replace(lesson, title=f"{lesson.title} ({name})")
    return lessons, faults


def _order(path: Path) -> tuple[float, str]:
    number = _NUMBER.match(path.stem)
    return int(number[1]) if number else math.inf, path.stem


def _named(paths: list[Path]) -> dict[str, Path]:
    """Each file by its name in addresses: `3-energy.toml` is `energy`, unless a later file has that name."""
    named: dict[str, Path] = {}
    for path in reversed(paths):
        names = (
            _NUMBER.sub("", path.stem),
            path.stem,
            *(f"{path.stem}-{n}" for n in range(2, len(paths) + 2)),
        )
        named[next(name for name in names if name not in named)] = path
    return dict(reversed(named.items()))


@functools.lru_cache(maxsize=128)
def _read(path: Path, modified_ns: int) -> Lesson:
    if path.stat().st_size > _MOST_BYTES:
        raise InputError(f"it is past the limit of {_MOST_BYTES:,} bytes")
    return parse_lesson(path.read_bytes())


def parse_lesson(content: bytes) -> Lesson:
    text, guessed_code_page = as_utf8(content)
    if guessed_code_page:
        raise InputError("it is in a legacy code page, which could be misread; save it as UTF-8")
    try:
        data = tomllib.loads(text.decode())
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {error}") from None
    tables = data.get("steps")
    if not (isinstance(data.get("title"), str) and data["title"] and isinstance(tables, list) and tables):
        raise InputError("it needs a title and at least one [[steps]] table")
    steps: list[LessonStep] = []
    for number, table in enumerate(tables, start=1):
        try:
            steps.append(_step(table, steps[-1].view if steps else None, is_last=number == len(tables)))
        except InputError as error:
            raise InputError(f"step {number}: {error}") from None
    return Lesson(data["title"], tuple(steps))


def _step(table: Any, previous: View | None, *, is_last: bool) -> LessonStep:
    if not (isinstance(table, dict) and "text" in table):
        raise InputError("it needs a text")
    for key, value in table.items():
        if not isinstance(value, _STEP_KEYS.get(key, ())):
            raise InputError(
                f"{quoted(key)} is unknown or of the wrong type; a step has {', '.join(_STEP_KEYS)}"
            )
    view, faults = parse_view({key: str(value) for key, value in table.get("set", {}).items()}, previous)
    if faults:
        raise InputError(faults[0].removesuffix(" The default is used instead."))
    step = LessonStep(
        view,
        " ".join(table["text"].split()),
        table.get("question", ""),
        table.get("predict", ""),
        tuple(table.get("choices", ())),
        one_of("level", table.get("level", ""), ("", *LEVELS)),
    )
    for when, name in PLACEHOLDER.findall(step.text + step.question):
        if name not in FACTS:
            raise InputError(f"{quoted(name)} is not a computed value; choose from {', '.join(FACTS)}")
        if (when == "before." and previous is None) or (when == "next." and is_last):
            raise InputError(f"{{{when}{name}}} names a step that does not exist")
    named = {step.predict, *(name for _, name in PLACEHOLDER.findall(step.text + step.question))}
    for name in sorted(named & SOURCE_CHARTS.keys()):
        if not set(charts := SOURCE_CHARTS[name]) & set(view.charts):
            raise InputError(f"{name} comes from the chart {' or '.join(charts)}; add that to charts")
    if bool(step.question) != (step.predict in (*FACTS, ROUTE_PREDICTION)) or (step.question and is_last):
        raise InputError("a question needs `predict`, naming a computed value or route, and a step after it")
    if not all(isinstance(choice, int | float) and abs(choice) < 1e300 for choice in step.choices):
        raise InputError("choices must be numbers")
    return step

"""Write the browser's formulas, message types and planner levels from Python's: python -m scripts.generate"""

import json
import types
import typing
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mecdash.explore import WEB
from mecdash.explore.lessons.levels import LEVELS, planner_level
from mecdash.explore.protocol import messages
from mecdash.explore.view import theory
from mecdash.model.setting import PARAMETERS
from scripts.tracing import javascript

_NOTE = "// Generated from mecdash/explore/{} by `python -m scripts.generate`."
_PLAIN = {str: "string", float: "number", int: "number", bool: "boolean", type(None): "null", Any: "unknown"}


def typescript(kind: Any) -> str:
    origin, inner = typing.get_origin(kind), list(map(typescript, typing.get_args(kind)))
    if origin is None:
        return _PLAIN.get(kind) or kind.__name__
    if origin in (typing.Union, types.UnionType):
        return " | ".join(inner)
    if origin is Mapping:
        return f"Record<{', '.join(inner)}>"
    return f"[{', '.join(inner)}]" if origin is tuple else f"Array<{inner[0]}>"


def declarations() -> str:
    lines = [_NOTE.format("protocol/messages.py")]
    for name, message in vars(messages).items():
        if typing.is_typeddict(message):
            fields = typing.get_type_hints(message).items()
            optional = message.__optional_keys__
            lines += ["", f"interface {name} {{"]
            lines += [f"  {key}{'?' * (key in optional)}: {typescript(kind)};" for key, kind in fields]
            lines.append("}")
    return "\n".join(lines) + "\n"


def formulas() -> str:
    keys = {parameter.field: name for name, parameter in PARAMETERS.items()}
    return "\n".join(
        [
            _NOTE.format("view/theory.py"),
            "",
            "/** @returns {TheoryRow} */",
            javascript(theory.closed_form_row, "closedFormRow", keys),
            javascript(theory.slider_ends, "sliderEnds", keys),
        ]
    )


def levels() -> str:
    lines = [_NOTE.format("lessons/levels.py"), "// deno-fmt-ignore-file", ""]
    lines += ["/** @type {Record<string, PlannerLevel>} */", "export const LEVELS = {"]
    for name, scenario in LEVELS.items():
        # The last digits of a float may differ between computers.
        level = json.loads(
            json.dumps(planner_level(scenario)), parse_float=lambda text: float(f"{float(text):.12g}")
        )
        lines += [
            f"  {name}: {{",
            *(f"    {key}: {json.dumps(value)}," for key, value in level.items()),
            "  },",
        ]
    return "\n".join([*lines, "};", ""])


def files() -> dict[Path, str]:
    return {
        WEB / "messages.d.ts": declarations(),
        WEB / "explore" / "formulas.js": formulas(),
        WEB / "planner" / "levels.js": levels(),
    }


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")

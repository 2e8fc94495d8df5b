"""Write the messages' types for the JavaScript: python -m scripts.message_types"""

import types
import typing
from collections.abc import Mapping
from typing import Any

from mecdash.live import WEB, messages

PATH = WEB / "messages.d.ts"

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
    lines = ["// Generated from mecdash/live/messages.py by `python -m scripts.message_types`."]
    for name, message in vars(messages).items():
        if typing.is_typeddict(message):
            fields = typing.get_type_hints(message).items()
            optional = message.__optional_keys__
            lines += ["", f"export interface {name} {{"]
            lines += [f"  {key}{'?' * (key in optional)}: {typescript(kind)};" for key, kind in fields]
            lines.append("}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PATH.write_text(declarations(), encoding="utf-8")

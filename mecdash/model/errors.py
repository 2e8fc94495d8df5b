"""Messages that users are meant to read."""

import difflib
import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Any, Self, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])


class InputError(ValueError):
    """Input that mecdash cannot use. The message names the place, the cause and, if known, a fix."""

    @property
    def message(self) -> str:
        """The text as it was raised, so that an `Advice` keeps its flag."""
        return self.args[0]


class UnknownArgumentError(InputError, TypeError):
    """Python itself raises a TypeError for an unknown keyword, and callers may rely on that."""


class Message(str):
    """A warning or an error's text, with a kind by which code can tell it from others."""

    kind: str

    def __new__(cls, text: str, kind: str = "") -> Self:
        message = super().__new__(cls, text)
        message.kind = kind
        return message


class Advice(Message):
    """A message that ends in a choice. It reads with the choice's flag; a page shows `text` and a control."""

    text: str
    flag: str

    def __new__(cls, text: str, flag: str, kind: str = "") -> Self:
        advice = super().__new__(cls, f"{text} ({flag})", kind)
        advice.text, advice.flag = text, flag
        return advice

    def __reduce__(self) -> tuple[Any, ...]:
        return Advice, (self.text, self.flag, self.kind)


def kind_of(message: str) -> str:
    return message.kind if isinstance(message, Message) else ""


def prefixed(start: str, message: str) -> str:
    if isinstance(message, Advice):
        return Advice(start + message.text, message.flag, message.kind)
    return Message(start + message, kind_of(message))


def quoted(value: object, most: int = 40) -> str:
    """A user's value as it appears in a message: quoted, on one line, and short."""
    text = str(value)
    return repr(text if len(text) <= most else text[: most - 1] + "…")


_FLAG_SPELLINGS = {
    "dates": "day_first",
    "slot": "slot_s",
    "column": "columns",
    "requests": "log",
    "carrier": "carriers_hz",
}


def refuse_unknown(names: Iterable[str], known: Iterable[str], lacks: str) -> None:
    """Raise for the first of `names` that is not `known`, as "`lacks` 'name'; did you mean …?"."""
    known = list(known)
    for name in (name for name in names if name not in known):
        near = [_FLAG_SPELLINGS[name]] if _FLAG_SPELLINGS.get(name) in known else []
        near += [other for other in known if other.startswith(f"{name}_")]
        near += difflib.get_close_matches(str(name), known, n=1)
        hint = f"did you mean {near[0]}?" if near else f"it takes {', '.join(known) or 'none'}"
        raise UnknownArgumentError(f"{lacks} {quoted(name)}; {hint}")


def strict_keywords(function: _Function) -> _Function:
    """Refuse an unknown keyword by name, with the nearest right one."""
    known = [name for name in inspect.signature(function).parameters if name != "self"]
    lacks = f"{function.__qualname__.removesuffix('.__init__')} has no argument"

    @functools.wraps(function)
    def checked(*args: Any, **keywords: Any) -> Any:
        refuse_unknown(keywords, known, lacks)
        return function(*args, **keywords)

    return cast(_Function, checked)

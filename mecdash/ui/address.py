"""A page's choices: kept by the session, mirrored in the address, and shown by widgets.

No state lives in widgets, as Streamlit forgets one that is hidden or on another page. Each gets the present
choice as its default, and reports only the visitor's changes.
"""

import collections
import contextlib
import dataclasses
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, TypeVar

import streamlit as st

from mecdash.explore.view.state import one_of
from mecdash.model.errors import InputError, quoted
from mecdash.model.units import Unit, parse_quantity
from mecdash.solvers.method import Option
from mecdash.ui.internals import is_back_or_forward
from mecdash.ui.page import page_query, plain, show_warning, widget_key

T = TypeVar("T")


@dataclasses.dataclass
class _Choices:
    texts: dict[str, list[str]]
    """What differs from the defaults, as the address writes it. The link to the page shares it."""
    notices: dict[str, str] = dataclasses.field(default_factory=dict)
    refused: set[str] = dataclasses.field(default_factory=set)
    """Parameters that could not be used. They and their notices stay until the visitor changes something."""
    revisions: collections.Counter[str] = dataclasses.field(default_factory=collections.Counter)
    """Part of a widget's key. Only a new key replaces the value of a widget that is hidden."""

    def refuse(self, name: str, notice: str) -> None:
        self.refused.add(name)
        self.notices[name] = notice

    def forget_faults(self) -> None:
        for name in self.refused:
            self.texts.pop(name, None)
        self.refused, self.notices = set(), {}

    def replace(self, texts: dict[str, list[str]]) -> None:
        self.forget_faults()
        self.revisions.update(name for name in self.texts | texts if self.texts.get(name) != texts.get(name))
        self.texts.clear()
        self.texts.update(texts)

    def change(self, name: str, texts: list[str], default: list[str]) -> None:
        self.forget_faults()
        self.texts[name] = texts
        if texts == default:
            del self.texts[name]


@contextlib.contextmanager
def choices_in_address(names: Collection[str], others: Collection[str] = ()) -> Iterator[None]:
    """Encloses the widgets for `names` and `name.anything`. Other code reads the parameters in `others`.

    The address is read on the first visit and after Back or Forward. At other times it may lag behind.
    """
    address = {name: st.query_params.get_all(name) for name in st.query_params}
    key = widget_key("choices")
    if key not in st.session_state or is_back_or_forward():
        texts = {name: address[name] for name in address if name not in others}
        choices = st.session_state.setdefault(key, _Choices(page_query()))
        choices.replace(texts)
        for name in choices.texts:
            if name.partition(".")[0] not in names:
                choices.refuse(name, f"The link's parameter {quoted(name)} is unknown and was ignored.")
    choices = _choices()
    wanted = {name: address[name] for name in address if name in others} | choices.texts
    # Write an empty query too: the previous page may have written its own after the browser had left it.
    if wanted != address or not wanted:
        st.query_params.from_dict(wanted)
    top = st.container()
    try:
        yield
    finally:
        with top:
            for notice in choices.notices.values():
                show_warning(notice)


def keep_notice(text: str) -> None:
    """Show `text` until the visitor changes a choice, however often the page reruns."""
    _choices().notices[text] = text


def one_in_address(name: str, label: str, offered: Collection[str], default: str, **options: Any) -> str:
    """A drop-down list."""
    value, bound = _bind(name, default, lambda text: one_of(name, text, offered))
    st.selectbox(label, list(offered), list(offered).index(value), **bound, **options)
    return value


def segment_in_address(name: str, label: str, offered: Collection[str], default: str) -> str:
    value, bound = _bind(name, default, lambda text: one_of(name, text, offered))
    st.segmented_control(label, list(offered), default=value, required=True, **bound)
    return value


def several_in_address(
    name: str,
    label: str,
    offered: Collection[str],
    default: Sequence[str],
    more: Collection[str] = (),
    **options: Any,
) -> list[str]:
    """Pills, with those in `more` behind a button. An unknown name is left out with a notice."""
    choices = _choices()

    def in_order(chosen: Collection[str]) -> list[str]:
        return [each for each in offered if each in chosen]

    texts = choices.texts.get(name, default)
    try:
        for text in filter(None, texts):
            one_of(name, text, offered)
    except InputError as error:
        choices.notices[name] = f"{error}, and was left out."
        choices.texts[name] = in_order(texts) or [""]

    def pills(label: str, group: list[str], part: str = "") -> None:
        def take(chosen: list[str]) -> None:
            others = [each for each in choices.texts.get(name, default) if each not in group]
            choices.change(name, in_order([*chosen, *others]) or [""], in_order(default))

        chosen = [each for each in group if each in texts]
        st.pills(
            label, group, selection_mode="multi", default=chosen, **_reporting(name, take, part), **options
        )

    pills(label, [each for each in offered if each not in more])
    if more:
        count = len(set(more) & set(texts))
        with st.popover(f"More ({count} chosen)" if count else "More", key=widget_key(f"more {name}")):
            pills(f"More {label.lower()}", in_order(more), " more")
    return in_order(texts)


def number_in_address(option: Option, **options: Any) -> Any:
    """A box for `option`. One without a default may be emptied, which gives None."""
    label = plain(option.meaning or option.name)

    def read(text: str) -> Any:
        try:
            number = parse_quantity(text, Unit.NONE)
        except InputError:
            return option.checked(text)
        return option.checked(number)

    if option.default is None:
        return text_in_address(option.name, label, None, read, placeholder="automatic", **options)
    value, bound = _bind(option.name, option.checked(None), read)
    kind: Any = int if option.whole else float
    least, most = (kind(end) if abs(end) < 2**53 else None for end in (option.min, option.max))
    style: dict[str, Any] = {"format": "%d", "step": 1} if option.whole else {"format": "%g"}
    st.number_input(label, least, most, value, **bound, **style | options)
    return value


def text_in_address(
    name: str,
    label: str,
    default: T,
    read: Callable[[str], T],
    write: Callable[[T], str] | None = None,
    complete: Callable[[str, T], str] = lambda typed, shown: typed,
    **options: Any,
) -> T:
    """A box that always shows the value in use. Emptying it restores the default.

    `complete` may add to a typed text what the value on show implies, such as its unit.
    """
    choices, as_text = _choices(), write or _as_text
    value = _value(name, default, read)

    def take(typed: str) -> None:
        try:
            new = read(complete(typed, value)) if typed.strip() else default
            choices.change(name, [as_text(new)], [as_text(default)])
        except InputError as error:
            choices.forget_faults()
            choices.notices[name] = f"{error}. The value before is kept."

    shown, bound = as_text(value), _reporting(name, take)
    if st.session_state.get(key := bound["key"], shown) != shown:
        # Setting the state keeps the focus, unlike a new key. Streamlit warns if there is a default too.
        st.session_state[key], shown = shown, ""
    st.text_input(label, shown, autocomplete="off", **bound, **options)
    return value


def _value(name: str, default: T, read: Callable[[str], T]) -> T:
    choices = _choices()
    try:
        return read(choices.texts[name][-1]) if name in choices.texts else default
    except InputError as error:
        choices.refuse(name, f"{error}. The default is used instead.")
        return default


def _bind(name: str, default: T, read: Callable[[str], T]) -> tuple[T, dict[str, Any]]:
    """The present value, and the keywords with which a widget changes it."""
    choices = _choices()
    bound = _reporting(name, lambda new: choices.change(name, [_as_text(new)], [_as_text(default)]))
    return _value(name, default, read), bound


def _reporting(name: str, take: Callable[[Any], None], part: str = "") -> dict[str, Any]:
    choices = _choices()
    revision = choices.revisions[name]
    key = widget_key(f"{name}{part} {revision}")

    def on_change() -> None:
        # A browser may still send the value of a widget that has been replaced.
        if choices.revisions[name] == revision:
            take(st.session_state[key])

    return {"key": key, "on_change": on_change}


def _choices() -> _Choices:
    return st.session_state[widget_key("choices")]


def _as_text(value: object) -> str:
    return "" if value is None else str(value).removesuffix(".0" if isinstance(value, float) else "")

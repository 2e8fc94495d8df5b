"""Widgets whose value is kept in the page's address.

Streamlit's own binding names a parameter after the widget's key, so two pages could not both have a `seed`.
"""

import time
from collections.abc import Callable, Collection
from typing import Any

import streamlit as st

from mecdash.model.errors import InputError, quoted
from mecdash.solvers.method import Option
from mecdash.ui.page import plain, widget_key

_MOST_LOADING_S = 20.0


def in_address(
    name: str,
    default: Any,
    read: Callable[[list[str]], Any],
    widget: Callable[..., Any],
    *args: Any,
    **options: Any,
) -> Any:
    """Show `widget(*args, **options)`. A parameter that `read` refuses falls back to `default`."""
    key, last_seen = widget_key(name), widget_key(f"{name} in the address")
    texts, given = st.query_params.get_all(name), widget_key(f"{name} as given")
    if key not in st.session_state or texts != st.session_state.get(last_seen):
        try:
            st.session_state[key] = read(texts) if texts else default
        except ValueError:
            st.session_state[key] = default
        st.session_state[given] = st.session_state[key], time.monotonic()
    # Streamlit tells the browser of a value only in the run that sets it. If another run follows before the
    # widget's code has loaded, the widget would start from its own default, so the value is set again.
    first, since = st.session_state[given]
    if st.session_state[key] == first and time.monotonic() - since < _MOST_LOADING_S:
        st.session_state[key] = first
    value = widget(*args, key=key, **options)
    listed = (value or [""]) if isinstance(value, list) else [value]
    wanted = (
        []
        if value == default
        else [str(each).removesuffix(".0" * isinstance(each, float)) for each in listed]
    )
    if wanted and wanted != texts:
        st.query_params[name] = wanted
    elif texts and not wanted:
        del st.query_params[name]
    st.session_state[last_seen] = wanted
    return value


def one_of(choices: Collection[str]) -> Callable[[list[str]], str]:
    def read(texts: list[str]) -> str:
        if texts[-1] not in choices:
            raise InputError(f"{quoted(texts[-1])} is unknown")
        return texts[-1]

    return read


def number_in_address(option: Option, **options: Any) -> Any:
    kind: Any = int if option.whole else float
    least, most = (kind(end) if abs(end) < 2**53 else None for end in (option.min, option.max))
    return in_address(
        option.name,
        option.checked(None),
        lambda texts: option.checked(float(texts[-1])),
        st.number_input,
        plain(option.meaning or option.name),
        least,
        most,
        None if option.default is None else "min",
        **{"format": "%d" if option.whole else "%g", "step": 1 if option.whole else None} | options,
    )

"""The frame around every page, and messages in which a user's text stays text."""

import contextlib
import re
from collections.abc import Iterator

import streamlit as st
from streamlit.errors import StreamlitAPIException

from mecdash.explore import WEB
from mecdash.explore.view.explanations import QUESTIONS
from mecdash.model.errors import Advice, InputError

PAGES = {
    "Explore": "app.py",
    "Will it fit": "pages/1_Will_it_fit.py",
    "One slot": "pages/5_One_slot.py",
    "Lessons": "pages/4_Lessons.py",
    "Your data": "pages/1_Your_data.py",
    "Solvers": "pages/2_Solvers.py",
    "Paper": "pages/3_Paper.py",
}

_STYLE = "".join((WEB / name).read_text(encoding="utf-8") for name in ("page.css", "base.css"))
_ICON = (WEB / "icon.svg").read_text(encoding="utf-8")
# Only what Markdown would act on, because a screen reader gets a widget's label with its backslashes.
_MARKUP = re.compile(
    r"[\\`*\[|~$]|(?<![^\W_])_|_(?![^\W_])|<(?=[\w/!?])|&(?=#?\w+;)|:(?=[^\W\d])|^\s*[-+=#>:]|^\s*\d+[.)](?!\S)",
    re.MULTILINE,
)
# Backslashes do not stop Streamlit from making links, emoji and arrows, so an invisible joiner splits them.
_FOUND_LATER = re.compile(r"(:(?=//|[\w+/-]+:)|www(?=\.)|@|<(?=[-=])|[-~>](?=[->=]))", re.IGNORECASE)


@contextlib.contextmanager
def page(title: str) -> Iterator[None]:
    """Set a page up, with its navigation, and turn an InputError inside it into a message."""
    st.set_page_config(page_title=f"{title} · mecdash", page_icon=_ICON, layout="wide")
    st.session_state["page"] = title
    st.html(f"<style>{_STYLE}</style>")
    with st.container(key="nav", horizontal=True, vertical_alignment="center", gap=None):
        st.html("<span class='md-brand'>mecdash</span>", width="content")
        for label, script in PAGES.items():
            with st.container(key="nav-here" if label == title else None, width="content"):
                page_link(script, label, page_query(label))
    st.html(f"<h1 class='md-question'>{QUESTIONS[title]}</h1>")
    try:
        yield
    except InputError as error:
        show_error(error.message)


def widget_key(name: str) -> str:
    """All pages of a visit share one set of keys, so each key starts with its page."""
    return f"{st.session_state['page']}/{name}"


def page_query(title: str | None = None) -> dict[str, list[str]]:
    """The choices that the visitor has made on a page, by default this one. A link to it carries them."""
    return st.session_state.setdefault(f"{title or st.session_state['page']}/query", {})


def page_link(script: str, label: str, query: dict[str, list[str]] | None = None) -> None:
    # A page that is run by itself has no others to link to.
    with contextlib.suppress(StreamlitAPIException):
        st.page_link(script, label=label, query_params=query)


def plain(text: str) -> str:
    """`text` for anything that reads Markdown, such as a label or a caption, so that it shows as typed."""
    joined = _FOUND_LATER.sub("\\1\u2060", text)
    return _MARKUP.sub(lambda found: f"{found[0][:-1]}\\{found[0][-1]}", joined).replace("\n", "  \n")


def on_page(message: str) -> str:
    """An Advice ends with a command-line flag. On a page it points to the file's preview instead."""
    return f"{message.text} in the file's preview" if isinstance(message, Advice) else message


def show_error(text: str) -> None:
    st.error(plain(on_page(text)))


def show_warning(text: str) -> None:
    st.warning(plain(on_page(text)))

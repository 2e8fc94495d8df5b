"""Names as users write them, in the pieces from which every page is made."""

import sys

from playwright.sync_api import expect

from scripts.harness import PHONE, free_port, running

LABELS = ["user_id (ms), e.g. 1.5", "day-1.csv: log", "Time limit, in s: 5 % < 6 & more!", "a/b #2"]
MARKUP = [
    *("*a* _b_ __c__ `d` ~~e~~ $f$ \\g", "[a](b) ![c](d) <b>e</b> &amp; <http://f>", ":red[a] :smile: b:c"),
    *("# a", "- a", "+ a", "> a", "1. a", "2) a", "---", "a|b", "::a", "a@b.org www.c.org d -> e -- f"),
]
APP = f"""
import streamlit as st
from mecdash.ui.blocks import show_table
from mecdash.ui.page import page, plain

with page("Solvers"):
    for label in {LABELS}:
        st.text_input(plain(label))
    with st.container(key="markup"):
        for text in {MARKUP}:
            st.markdown(plain(text))
    with st.container(key="picker", horizontal=True):
        st.text("W" * 300, width="stretch")
    st.warning("W" * 300)
    for key in ("methods-table", "other-table"):
        with st.container(key=key):
            show_table([("Name", "Value"), ("W" * 300, "1")])
"""


def test_odd_text_is_shown_and_spoken_as_typed_and_widens_nothing(visit, tmp_path):
    (tmp_path / "odd.py").write_text(APP, encoding="utf-8")
    port = free_port()
    command = [sys.executable, "-m", "streamlit", "run", tmp_path / "odd.py", f"--server.port={port}"]
    with running([*command, "--server.headless=true"], port) as server:
        page = visit(server.url)
        expect(page.get_by_role("table")).to_have_count(2)
        for label in LABELS:
            expect(page.get_by_role("textbox", name=label, exact=True)).to_be_visible()
        shown = page.locator(".st-key-markup [data-testid=stMarkdownContainer] > p").all_inner_texts()
        assert [text.replace("\u2060", "") for text in shown] == MARKUP
        for table in page.locator(".data-table").all():
            assert table.evaluate("box => box.scrollWidth <= box.clientWidth")
        page.set_viewport_size(PHONE)
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= innerWidth")

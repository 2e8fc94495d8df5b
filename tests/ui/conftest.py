"""Tabs of one browser on the Your data page, without a browser. Jobs run at once, in this process."""

import re
import secrets

import pytest
from streamlit.testing.v1 import AppTest

from mecdash.model.errors import InputError
from mecdash.ui import component, jobs, visitor_store
from mecdash.ui.data import downloads
from scripts.harness import ROOT
from tests.data_tabs import tab_of
from tests.tables import as_text


def _run_at_once(job):
    try:
        job.end("done", job.function(*job.args, report=id, cancelled=lambda: False))
    except InputError as error:
        job.end("failed", error=error)
    return job


@pytest.fixture
def new_tab(monkeypatch):
    token, files = secrets.token_hex(16), {}
    monkeypatch.setattr(jobs.LONG, "submit", _run_at_once)
    monkeypatch.setattr(component, "_renderer", lambda: lambda **_: None)
    monkeypatch.setattr(visitor_store, "_STORE", visitor_store.Store())
    monkeypatch.setattr(downloads, "_download", lambda _, name, make, **__: files.update({name: make}))

    def opened(cookie_ending=""):
        monkeypatch.setattr(visitor_store, "_sent_cookie", lambda: token + cookie_ending)
        return Tab(files)

    return opened


class Tab:
    def __init__(self, downloads):
        self.app, self.downloads = (
            AppTest.from_file(ROOT / "pages/1_Your_data.py", default_timeout=120),
            downloads,
        )
        self.run()

    def run(self):
        self.app.run()
        assert not self.app.exception, self.app.exception[0].stack_trace
        return self

    def drop(self, files):
        self.app.file_uploader[0].set_value(
            [(name, as_text(rows).encode(), "text/csv") for name, rows in files.items()]
        )
        return self.run()

    def widget(self, kind, label):
        return next((each for each in getattr(self.app, kind) if each.label.startswith(label)), None)

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def type(self, label, text):
        return self.set("text_input", label, text)

    def click(self, label):
        self.widget("button", label).click()
        return self.run()

    def open(self, question):
        """A tab, or one folded question on its tab."""
        for key in [
            key for key in self.app.session_state if key.startswith(("Your data/tab", "Your data/fold-"))
        ]:
            del self.app.session_state[key]
        self.work.tab, self.work.unfolded = tab_of(question), {question}
        return self.run()

    @property
    def work(self):
        return self.app.session_state["work"]

    @property
    def text(self):
        kinds = self.app.subheader, self.app.text, self.app.caption, self.app.error, self.app.warning
        return " ".join(each.value for kind in kinds for each in kind).replace("\\", "")

    def figure_hz(self, name="bandwidth"):
        found = re.search(
            f'data-{name}-hz="(.*?)"', "".join(each.proto.body for each in self.app.get("html"))
        )
        return found and float(found[1])

    def report_headings(self):
        return set(re.findall("<h2>([^<]*)</h2>", self.downloads["report.html"]().decode()))

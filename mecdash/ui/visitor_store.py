"""A browser's work, which its tabs share and which outlives a reload.

Its key is a random cookie, and never part of the address, so that a copied link hands nothing over.
"""

import dataclasses
import json
import re
import secrets
import threading
import time
import weakref
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import streamlit as st
from cachetools import LRUCache, TTLCache

from mecdash.model.scenario import Scenario
from mecdash.ui.leaving import close_when_left
from mecdash.ui.work.history import History
from mecdash.ui.work.packed import Packed
from mecdash.ui.work.workspace import Workspace, size_bytes

KEPT_HOURS = 4
MOST_BYTES = 400_000_000
_MOST_ANSWER_BYTES = 40_000_000
_OVERHEAD_BYTES = 100_000
_EXPIRE_EVERY_S = 60
_COOKIE = re.compile(r"([0-9a-f]{32})(-files)?")

# Another tab may have set the cookie since this one connected. One reload then joins its work.
_SET_COOKIE = """{
  const [name, token, ending] = %s;
  const other = document.cookie.match(`(?:^| )${name}=([0-9a-f]{32})`)?.[1] ?? token;
  if (other !== token && sessionStorage.getItem(name) !== other) {
    sessionStorage.setItem(name, other);
    location.reload();
  } else {
    const secure = location.protocol === "https:" ? "; Secure" : "";
    document.cookie = `${name}=${token}${ending}; Path=/; SameSite=Strict${secure}`;
  }
}"""


class KeptScenario(NamedTuple):
    name: str
    fingerprint: str
    scenario: Packed[Scenario]


def _no_history() -> History[Workspace]:
    return History((("", Workspace()),))


@dataclasses.dataclass(eq=False)
class Work:
    """One browser's files, history and answers. All are bytes or small values, so its size is known."""

    token: str
    history: History[Workspace] = dataclasses.field(default_factory=_no_history)
    offer: Workspace | None = None
    """Files that were dropped. They join the history only once they have been read."""
    loaded: KeptScenario | None = None
    """What the present workspace gives, for the other pages."""
    answers: LRUCache[Hashable, Packed[Any]] = dataclasses.field(
        default_factory=lambda: LRUCache(_MOST_ANSWER_BYTES, len)
    )
    tab: str | None = None
    unfolded: set[str] = dataclasses.field(default_factory=set)
    """The questions on the tabs that are open."""
    is_new: bool = True
    """Nothing has been saved in it yet."""
    lock: threading.RLock = dataclasses.field(default_factory=threading.RLock)

    @property
    def space(self) -> Workspace:
        return self.history.present

    @property
    def size_bytes(self) -> int:
        spaces = [*(space for _, space in self.history.steps), self.offer or Workspace()]
        loaded_bytes = len(self.loaded.scenario) if self.loaded else 0
        return _OVERHEAD_BYTES + size_bytes(spaces) + loaded_bytes + int(self.answers.currsize)

    def change(self, label: str, change: Callable[[Workspace], Workspace]) -> None:
        """`change` gets the latest workspace, which another tab may have made."""
        with self.lock:
            self.history = self.history.after(label, change(self.space))
        self.save()

    def undo(self) -> None:
        with self.lock:
            self.history, self.offer = self.history.moved(0 if self.offer else -1), None

    def redo(self) -> None:
        with self.lock:
            self.history, self.offer = self.history.moved(1), None

    def forget(self) -> None:
        with self.lock:
            self.history, self.offer, self.loaded, self.tab = _no_history(), None, None, None
            self.answers.clear()
            self.unfolded.clear()
        self.save()

    def get(self, key: Hashable) -> Any:
        """A check's answer. With `put`, this makes it an `AnswerStore`."""
        with self.lock:
            packed = self.answers.get(key)
        return packed and packed.unpacked()

    def put(self, key: Hashable, answer: Any) -> None:
        """Keep the answer under this key; None removes it."""
        packed = answer and Packed(answer)
        with self.lock:
            self.answers.pop(key, None)
            if packed and self.space.files and len(packed) <= self.answers.maxsize:
                self.answers[key] = packed
        self.save()

    def save(self) -> bool:
        """Put it in the store. False if it is too large to be kept once its tabs have closed."""
        self.is_new = False
        return _STORE.put(self)


class Store:
    """Every browser's Work, within a byte budget and a time limit. An open tab keeps its own alive."""

    def __init__(self, most_bytes: int = MOST_BYTES, timer: Callable[[], float] = time.monotonic) -> None:
        self._kept = TTLCache[str, Work](most_bytes, KEPT_HOURS * 3600, timer, lambda work: work.size_bytes)
        self._in_use = weakref.WeakValueDictionary[str, Work]()
        self._lock = threading.Lock()
        self._expire()

    def open(self, token: str) -> Work:
        with self._lock:
            self._kept.expire()
            return self._in_use.setdefault(token, Work(token))

    def put(self, work: Work) -> bool:
        with self._lock, work.lock:
            self._kept.pop(work.token, None)
            while work.size_bytes > self._kept.maxsize and work.history.place:
                work.history = work.history.without_oldest()
            if fits := work.size_bytes <= self._kept.maxsize:
                self._kept[work.token] = work
            return fits

    def _expire(self) -> None:
        """A TTLCache drops old entries only when it is used, and files must go even if nobody comes."""
        with self._lock:
            self._kept.expire()
        again = threading.Timer(_EXPIRE_EVERY_S, self._expire)
        again.daemon = True
        again.start()


_STORE = Store()


def _cookie_name() -> str:
    """Browsers share cookies between the ports of a host."""
    return f"mecdash-{st.get_option('server.port')}"


def _sent_cookie() -> str:
    return str(st.context.cookies.get(_cookie_name()))


def work() -> Work:
    close_when_left()
    if "work" not in st.session_state:
        sent = _COOKIE.fullmatch(_sent_cookie())
        st.session_state["had-files"] = bool(sent and sent[2])
        st.session_state["work"] = _STORE.open(sent[1] if sent else secrets.token_hex(16))
    return st.session_state["work"]


def is_lost() -> bool:
    """Whether this browser had files that the server no longer has, and has brought none since."""
    return work().is_new and st.session_state["had-files"]


def set_cookie() -> None:
    """The cookie also records whether there are files, so a restarted server can say that they are lost."""
    ending = "-files" if work().space.files or is_lost() else ""
    script = _SET_COOKIE % json.dumps([_cookie_name(), work().token, ending])
    with st.container(key="cookie"):
        st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)

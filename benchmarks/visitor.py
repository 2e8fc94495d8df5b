"""A real Streamlit session without a browser: it sends Explore the requests that the page would."""

import asyncio
import json
import random
import time
import zlib
from collections.abc import Sequence
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from mecdash.explore.protocol.messages import Change
from mecdash.explore.solving.work_list import SliderPoint
from mecdash.explore.view import scales
from mecdash.explore.view.state import parse_view
from mecdash.model.setting import SLIDERS

_DRAG_S = 1.0
_FOLLOW_S = 0.05
_REST_S = (2.0, 4.0)
_TIMEOUT_S = 60.0
_STOPS = 121
_CHANGES = [("cache", 2), ("energy", 2), ("cpu", 2), ("cpu", 0.5)]


class Visitor:
    def __init__(self, socket: ClientConnection, seed: int) -> None:
        self.round_trips_s: list[float] = []
        """Of requests that carry a move; polls for the solver are left out."""
        self.solver_waits_s: list[float] = []
        self.requests = 0
        self.reply: dict[str, Any] = {}
        self._socket = socket
        self._random = random.Random(seed)
        self._parts: list[dict[str, Any]] = []
        self._component = self._fragment = self._page = ""

    @classmethod
    async def arrive(cls, url: str, query: str, seed: int, page: str = "") -> "Visitor":
        address = url.replace("http", "ws", 1) + "/_stcore/stream"
        visitor = cls(await connect(address, max_size=None, compression=None, proxy=None), seed)
        message = BackMsg()
        message.rerun_script.query_string, message.rerun_script.page_name = query, page
        await visitor._exchange(message)
        return visitor

    async def leave(self) -> None:
        await self._socket.close()

    async def ask(self, edits: dict[str, str], ahead: Sequence[Change] = ()) -> None:
        self.requests += 1
        query = self.reply["query"] | edits
        view = parse_view(query)[0]
        is_resting = view.mode != "identical" and not (edits or ahead)
        request = {
            "seq": str(self.requests),
            "query": query,
            "have": [part["key"] for part in (*self._parts[:1], *self._parts[-40:])],
            "ahead": ahead if self.reply["solver"]["follows_drags"] else [],
            "changes": [(name, times * view.setting.value(name)) for name, times in _CHANGES * is_resting],
        }
        message = BackMsg()
        state = message.rerun_script
        state.page_script_hash, state.fragment_id = self._page, self._fragment
        state.widget_states.widgets.add(id=self._component, json_value=json.dumps({"request": request}))
        seconds = await self._exchange(message)
        has_failed = any(part["kind"].endswith("failure") for part in self.reply["parts"])
        if self.reply["seq"] != request["seq"] or self.reply["notices"] or has_failed:
            raise RuntimeError(f"a faulty reply: {self.reply['notices']} {self.reply['solver']}")
        if edits or ahead:
            self.round_trips_s.append(seconds)

    async def move_a_slider(self, *, unhurried: bool = True) -> None:
        """SliderPoint at a slider, drag it and let go."""
        name = self._random.choice(SLIDERS)
        view = parse_view(self.reply["query"])[0]
        stops = [scales.value_at(name, at) for at in scales.coordinates(view, None, name, _STOPS)]
        start, end = (self._random.randrange(len(stops)) for _ in range(2))
        began = time.monotonic()
        while unhurried and (share := (time.monotonic() - began) / _DRAG_S) < 1:
            if self.reply["solver"]["follows_drags"]:
                here = round(start + share * (end - start))
                ahead = stops[here + 1 :] if end > start else stops[:here][::-1]
                await self.ask({name: str(stops[here]), "along": name}, [(name, stop) for stop in ahead[:12]])
            await asyncio.sleep(_FOLLOW_S)
        await self.ask({name: str(stops[end]), "along": name})

    def _has_answer(self) -> bool:
        at = SliderPoint.of(parse_view(self.reply["query"])[0], None).at
        return any(part["kind"] == "answer" and part["at"] == at for part in self._parts)

    async def watch_the_solver(self) -> None:
        """Poll when told to, until the solver has answered and the visitor has looked for a while."""
        began = time.monotonic()
        until = began + self._random.uniform(*_REST_S)
        while not self._has_answer():
            if time.monotonic() - began > _TIMEOUT_S:
                raise RuntimeError("the solver never answered")
            await self.poll()
        self.solver_waits_s.append(time.monotonic() - began)
        while self.reply["poll_ms"] and time.monotonic() + self.reply["poll_ms"] / 1000 < until:
            await self.poll()
        await asyncio.sleep(until - time.monotonic())

    async def poll(self) -> None:
        await asyncio.sleep(self.reply["poll_ms"] / 1000)
        await self.ask({})

    async def _exchange(self, message: BackMsg) -> float:
        """Have the script rerun, and return the seconds until it has finished."""
        began = time.perf_counter()
        await self._socket.send(message.SerializeToString())
        data = b""
        while True:
            frame = await asyncio.wait_for(self._socket.recv(decode=False), _TIMEOUT_S)
            received = ForwardMsg.FromString(frame)
            element = received.delta.new_element
            if received.HasField("new_session"):
                self._page = received.new_session.page_script_hash
            elif element.HasField("exception"):
                raise RuntimeError("the page raised an exception")
            elif element.HasField("bidi_component"):
                self._component, self._fragment = element.bidi_component.id, received.delta.fragment_id
                data = element.bidi_component.bytes
            elif received.HasField("script_finished"):
                break
        seconds = time.perf_counter() - began
        self.reply = json.loads(zlib.decompress(data))["data"]
        self._parts += self.reply["parts"]
        return seconds

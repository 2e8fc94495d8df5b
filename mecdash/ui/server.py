"""What the web server does besides Streamlit's own work."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from pathlib import Path

import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.cli_util import open_browser

from mecdash.live.explanations import QUESTIONS

_BASE = "<script>window.__streamlit = { BACKEND_BASE_URL: new URL('.', location.href).href };</script>"
EVERY_INTERFACE = (None, "0.0.0.0", "::")


def _page(request: Request) -> HTMLResponse:
    """Streamlit's page, told where its server is. It would first ask under its own address, and get 404s."""
    html = (Path(st.__file__).parent / "static" / "index.html").read_text(encoding="utf-8")
    return HTMLResponse(html.replace("<head>", f"<head>{_BASE}", 1), headers={"Cache-Control": "no-cache"})


ROUTES = [Route(f"/{name.replace(' ', '_')}", _page) for name in list(QUESTIONS)[1:]]


def _caching_plotly(app: ASGIApp) -> ASGIApp:
    """Streamlit gives a component's files no lifetime. Plotly's address holds its version, so it can last."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_lasting(message: Message) -> None:
            if message.get("status") == 200:
                MutableHeaders(scope=message)["Cache-Control"] = "public, max-age=31536000, immutable"
            await send(message)

        await app(scope, receive, send_lasting if scope.get("path", "").endswith("/plotly.min.js") else send)

    return serve


MIDDLEWARE = [Middleware(_caching_plotly)]


def local_address(host: str | None, port: int) -> str:
    shown = "localhost" if host in EVERY_INTERFACE else f"[{host}]" if ":" in str(host) else host
    return f"http://{shown}:{port}"


@contextlib.asynccontextmanager
async def opening_a_browser(app: object) -> AsyncIterator[None]:
    """Streamlit does that only for an app without routes of its own."""
    if not st.get_option("server.headless"):
        address = local_address(st.get_option("server.address"), st.get_option("server.port"))
        path = f"{address}/{st.get_option('server.baseUrlPath').strip('/')}"
        asyncio.get_running_loop().call_later(0.3, open_browser, path)
    yield

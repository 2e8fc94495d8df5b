"""What the web server does besides Streamlit's own work."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from pathlib import Path

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit.cli_util import open_browser

from mecdash.charts.plotly_js import PLOTLY_JS, plotly_js
from mecdash.explore.view.explanations import QUESTIONS

_BASE = "<script>window.__streamlit = { BACKEND_BASE_URL: new URL('.', location.href).href };</script>"
EVERY_INTERFACE = (None, "0.0.0.0", "::")


def _page(request: Request) -> HTMLResponse:
    """Streamlit's page, told where its server is. It would first ask under its own address, and get 404s."""
    html = (Path(st.__file__).parent / "static" / "index.html").read_text(encoding="utf-8")
    return HTMLResponse(html.replace("<head>", f"<head>{_BASE}", 1), headers={"Cache-Control": "no-cache"})


ROUTES = [Route(f"/{name.replace(' ', '_')}", _page) for name in list(QUESTIONS)[1:]]


def _serving_plotly(app: ASGIApp) -> ASGIApp:
    """In place of the whole file, to which Streamlit gives no lifetime. Its address holds its version."""
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        is_plotly = scope["type"] == "http" and scope["path"].endswith(f"/{PLOTLY_JS.name}")
        answer = Response(plotly_js(), headers=headers, media_type="text/javascript") if is_plotly else app
        await answer(scope, receive, send)

    return serve


MIDDLEWARE = [Middleware(_serving_plotly)]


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

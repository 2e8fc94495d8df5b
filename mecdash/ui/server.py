"""What the web server does besides Streamlit's own work."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import HTMLResponse
from starlette.routing import Route
from streamlit.cli_util import open_browser

from mecdash.live.explanations import QUESTIONS

_BASE = "<script>window.__streamlit = { BACKEND_BASE_URL: new URL('.', location.href).href };</script>"
EVERY_INTERFACE = (None, "0.0.0.0", "::")


def _page(request: Request) -> HTMLResponse:
    """Streamlit's page, told where its server is. It would first ask under its own address, and get 404s."""
    html = (Path(st.__file__).parent / "static" / "index.html").read_text(encoding="utf-8")
    return HTMLResponse(html.replace("<head>", f"<head>{_BASE}", 1), headers={"Cache-Control": "no-cache"})


ROUTES = [Route(f"/{name.replace(' ', '_')}", _page) for name in list(QUESTIONS)[1:]]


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

"""What the web server does besides Streamlit's own work."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from typing import Any

import streamlit as st
from starlette.requests import Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from mecdash.charts.plotly_js import plotly_js
from mecdash.explore import WEB
from mecdash.explore.view.explanations import QUESTIONS
from mecdash.ui.internals import INDEX_HTML, open_browser

_BASE = "<script>window.__streamlit = { BACKEND_BASE_URL: new URL('.', location.href).href };</script>"
EVERY_INTERFACE = (None, "0.0.0.0", "::")


def _base_path() -> str:
    """Not a constant, because the command line imports this module before Streamlit has read its options."""
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".removesuffix("/")


def _page(request: Request) -> HTMLResponse:
    """Streamlit's page with the server's address set. Otherwise it first probes /Paper/_stcore/, a 404."""
    html = INDEX_HTML.read_text(encoding="utf-8")
    return HTMLResponse(html.replace("<head>", f"<head>{_BASE}", 1), headers={"Cache-Control": "no-cache"})


def _plotly(request: Request) -> Response:
    """Browsers may keep it for good, because its address holds its version."""
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    return Response(plotly_js(), headers=headers, media_type="text/javascript")


class _Modules(StaticFiles):
    def file_response(self, *args: Any, **keywords: Any) -> Response:
        """Browsers must revalidate, or after an upgrade they would mix old modules with new ones."""
        response = super().file_response(*args, **keywords)
        response.headers["Cache-Control"] = "no-cache"
        return response


def routes() -> list[Route | Mount]:
    pages = [Route(f"{_base_path()}/{name.replace(' ', '_')}", _page) for name in list(QUESTIONS)[1:]]
    web = f"{_base_path()}/web"
    return [*pages, Route(f"{web}/plotly.min.js", _plotly), Mount(web, _Modules(directory=WEB))]


def local_address(host: str | None, port: int) -> str:
    shown = "localhost" if host in EVERY_INTERFACE else f"[{host}]" if ":" in str(host) else host
    return f"http://{shown}:{port}"


@contextlib.asynccontextmanager
async def opening_a_browser(app: object) -> AsyncIterator[None]:
    """Streamlit opens a browser itself only for an app without custom routes."""
    if not st.get_option("server.headless"):
        address = local_address(st.get_option("server.address"), st.get_option("server.port"))
        asyncio.get_running_loop().call_later(0.3, open_browser, f"{address}{_base_path()}/")
    yield

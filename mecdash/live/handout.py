"""The live view as one HTML file, with every frame of one slider inside it."""

import base64
import json
import posixpath
import re

from mecdash.charts.export import html_page
from mecdash.live import WEB
from mecdash.live.messages import Handout
from mecdash.live.parts import Parts, closed_form_reply, stops_for
from mecdash.live.theme import browser_theme
from mecdash.live.view import USUAL_CHARTS, View
from mecdash.model.setting import VARIABLES, Setting

_STYLES = ("handout.css", "base.css", "explore/controls.css", "explore/results.css", "explore/main.css")


def handout_html(setting: Setting, slider: str, x: str = "cache", y: str = "cpu") -> str:
    charts = tuple(chart for chart in USUAL_CHARTS if chart != "baselines")
    view = View(setting, x=x, y=y, along=slider, sliders=(slider,), charts=charts)
    reply = closed_form_reply(Parts(view, stops_for(view, None)), slider)
    fixed = {
        f"{parameter.label} {parameter.symbol}": parameter.format(setting.value(name), 6)
        for name, parameter in VARIABLES.items()
        if name != slider
    }
    data = Handout(theme=browser_theme(), reply=reply, fixed=fixed)
    body = (
        "<header><b>Bandwidth saved by device caching, computing and multicast</b>"
        "<span>Identical devices and tasks · Sun, Chen, Tao and Liu, arXiv 1901.09738 · mecdash</span>"
        f"</header><script type='importmap'>{json.dumps({'imports': _modules()})}</script>"
        "<script type='module'>import { show } from 'mecdash/handout.js';"
        f"show({_script_json(data)});</script>"
    )
    style = "".join((WEB / name).read_text(encoding="utf-8") for name in _STYLES)
    return html_page("mecdash handout", body, re.sub(r"@import .*;", "", style))


def _script_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _modules() -> dict[str, str]:
    """Each module as a data: URL. Those cannot import by relative path, so imports get names from the map."""

    def as_url(name: str) -> str:
        def absolute(found: re.Match[str]) -> str:
            return f'from "mecdash/{posixpath.normpath(posixpath.join(posixpath.dirname(name), found[1]))}"'

        source = re.sub(r'from "(\.[^"]+)"', absolute, (WEB / name).read_text(encoding="utf-8"))
        return "data:text/javascript;base64," + base64.b64encode(source.encode()).decode()

    names = [
        path.relative_to(WEB).as_posix() for pattern in ("*.js", "explore/*.js") for path in WEB.glob(pattern)
    ]
    return {f"mecdash/{name}": as_url(name) for name in sorted(names)}

"""The live view as one HTML file that needs no server: a published site, or a handout."""

import base64
import dataclasses
import json
import posixpath
import re
import zlib

from mecdash.charts.blocks import Chart
from mecdash.charts.export import figure_csv, figure_json, html_page
from mecdash.explore import WEB
from mecdash.explore.protocol.messages import ChartData, Part, Site, SitePage, Texts
from mecdash.explore.protocol.payloads import Parts
from mecdash.explore.publish.other_pages import OTHER_PAGES
from mecdash.explore.view.controls import add_controls
from mecdash.explore.view.explanations import QUESTIONS
from mecdash.explore.view.state import View
from mecdash.explore.view.theme import browser_theme
from mecdash.model.setting import VARIABLES


def site_html(prepared: list[Part], view: View | None = None) -> str:
    """It opens on the theory at `view`, or as the bare address does.

    `prepared` is what the solver found for lessons and presets.
    """
    shown = view and View(view.setting, x=view.x, y=view.y, along=view.along, cell=view.cell)
    return _page("mecdash", shown, prepared, None)


def handout_html(view: View, slider: str) -> str:
    fixed = {
        f"{parameter.label} {parameter.symbol}": parameter.format(view.setting.value(name), 6)
        for name, parameter in VARIABLES.items()
        if name != slider
    }
    charts = ("headline", "map", "system", "split", "gain", "along", "formula")
    shown = dataclasses.replace(
        View(view.setting, x=view.x, y=view.y, cell=view.cell), along=slider, sliders=(slider,), charts=charts
    )
    return _page("mecdash handout", shown, [], fixed)


def _page(title: str, view: View | None, prepared: list[Part], fixed: Texts | None) -> str:
    parts = Parts()
    add_controls(parts, None)
    live = [part for part in prepared if part["kind"] not in OTHER_PAGES]
    site = Site(
        theme=browser_theme(),
        reply={"query": view.query() if view else {}, "parts": [*parts.new, *live], "notices": []},
        pages={part["kind"]: _other_page(part) for part in prepared if part["kind"] in OTHER_PAGES},
        questions=QUESTIONS,
        fixed=fixed,
    )
    script = f"import {{ show }} from 'mecdash/site.js'; show({_script_json(site)});"
    return _document(title, script, "explore/main.css")


def chart_data(chart: Chart, caption: str = "") -> ChartData:
    """What chart.js shows. A saved picture has `caption`, or else the summary."""
    return ChartData(
        figure=figure_json(chart.figure),
        summary=chart.summary,
        csv=(figure_csv(chart.figure) if chart.csv is None else chart.csv).decode("utf-8"),
        name=chart.name,
        caption=caption or chart.summary,
    )


def chart_html(chart: Chart) -> str:
    """One chart as the dashboard shows it, with its menu."""
    script = (
        "import { create } from 'mecdash/chart.js'; const root = document.querySelector('main');"
        "root.className = 'md'; root.style.cssText = 'max-width: 60rem; margin: 1rem auto';"
        f"create(root).update({_script_json(chart_data(chart))});"
    )
    return _document(chart.figure.layout.title.text, script, "chart.css")


def _document(title: str, script: str, style: str) -> str:
    font = base64.b64encode((WEB / "pdf" / "font.ttf").read_bytes()).decode()
    font_licence = (WEB / "pdf" / "font-licence.txt").read_text(encoding="utf-8")
    body = (
        "<noscript>This page needs JavaScript.</noscript>"
        f"<script>globalThis.FIGURE_FONT = 'data:font/ttf;base64,{font}';\n/*! {font_licence}*/</script>"
        f"<script type='importmap'>{json.dumps({'imports': _modules()})}</script>"
        f"<script type='module'>{script}</script>"
    )
    return html_page(title, body, "".join(map(_style, ("site.css", "base.css", style))))


def _other_page(part: Part) -> SitePage:
    title, module, _, note, _ = OTHER_PAGES[part["kind"]]
    packed = base64.b64encode(zlib.compress(_script_json(part["content"]).encode(), 9)).decode()
    return SitePage(title=title, module=module, note=note, style=_style(f"{module}.css"), packed=packed)


def _style(name: str) -> str:
    """A style sheet with those that it imports."""
    text = (WEB / name).read_text(encoding="utf-8")
    return re.sub(
        r'@import "(.*)";', lambda found: _style(posixpath.join(posixpath.dirname(name), found[1])), text
    )


def _script_json(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def _modules() -> dict[str, str]:
    """Each module as a data: URL. Those cannot import by relative path, so imports get names from the map."""

    def as_url(name: str) -> str:
        def absolute(found: re.Match[str]) -> str:
            return f'"mecdash/{posixpath.normpath(posixpath.join(posixpath.dirname(name), found[1]))}"'

        source = re.sub(r'"(\.[^"\s]+\.js)"', absolute, (WEB / name).read_text(encoding="utf-8"))
        return "data:text/javascript;base64," + base64.b64encode(source.encode()).decode()

    names = [path.relative_to(WEB).as_posix() for path in WEB.rglob("*.js")]
    return {f"mecdash/{name}": as_url(name) for name in sorted(names)}

"""plotly.js from the installed package, without the kinds of chart that mecdash never draws.

Its 3D, map and WebGL charts are three quarters of the file, and take a browser about a second to start.
"""

import functools
import re
from pathlib import Path

import plotly

PLOTLY_JS = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"

_TRACE_TYPES = ("scatter", "bar", "heatmap", "contour")
_START = "var Plotly=(()=>{"
_END = re.compile(
    r"=(?P<core>[\w$]+\(\));[\w$]+\.register\(\[(?P<traces>[\w$(),]+)\]\);"
    r"[\w$.=]+\}\);return [\w$]+\(\);\}\)\(\);"
    r"(?P<licences>.*)window\.Plotly = Plotly;",
    re.DOTALL,
)


@functools.cache
def plotly_js() -> str:
    """The trimmed bundle with its licence's text, which every copy must carry and the bundle lacks."""
    licence = Path(__file__).with_name("plotly-js-licence.txt").read_text(encoding="utf-8")
    return f"{trimmed(PLOTLY_JS.read_text(encoding='utf-8'))}\n/*! plotly.js\n\n{licence}*/"


def trimmed(bundle: str) -> str:
    """Cut the bundle after the last trace type in use, which is safe as modules follow their dependencies.

    A bundle whose layout is not recognised is returned whole.
    """
    start, end = bundle.find(_START), _END.search(bundle, max(bundle.rfind(".register([") - 100, 0))
    needed = [bundle.find(f'moduleType:"trace",name:"{name}"') for name in _TRACE_TYPES]
    if not end or min(start, *needed) < 0:
        return bundle
    traces = end["traces"].split(",")
    for count, call in enumerate(traces, start=1):
        module = re.search(rf"var {re.escape(call[:-2])}=[^{{}}]+\{{[^{{}}]+\}}\);", bundle)
        if module and module.start() > max(needed):
            notice, modules = bundle[: bundle.index("*/") + 2], bundle[start + len(_START) : module.end()]
            api = f"const api={end['core']};api.register([{','.join(traces[:count])}]);return api"
            return f'{notice}\nwindow.Plotly=(function(){{"use strict";{modules}{api}}})();{end["licences"]}'
    return bundle

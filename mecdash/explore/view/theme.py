"""The charts' names and colours, for what the browser draws by itself."""

from mecdash.charts import theme
from mecdash.explore.protocol.messages import RouteLook, Theme
from mecdash.model.plan import ROUTE_MEANINGS, ROUTE_NAMES, ROUTES
from mecdash.solvers.registry import FAIR_BASELINE


def browser_theme() -> Theme:
    routes = [
        RouteLook(
            name=ROUTE_NAMES[route],
            label=theme.route_label(route),
            meaning=ROUTE_MEANINGS[route],
            colour=theme.ROUTE_COLOURS[route],
            ink=theme.ROUTE_INK[route],
            pattern=theme.ROUTE_PATTERNS[route],
        )
        for route in ROUTES
    ]
    greedy = theme.method_style(FAIR_BASELINE.name)["line"]["color"]
    return Theme(
        accent=theme.ACCENT, muted=theme.MUTED, highlight=theme.HIGHLIGHT, greedy_full=greedy, routes=routes
    )

"""The top of the page: what devices should do on the log, or without one the fixed plan with its proof."""

from mecdash.charts.markup import text_html
from mecdash.charts.plan import headline
from mecdash.charts.wording import quality_text
from mecdash.checks.compare.comparison import Comparison
from mecdash.model.units import format_hz
from mecdash.solvers.result import Result


def headline_html(found: Comparison | None, result: Result | None) -> str:
    """The attributes give the figures in full, also the plan's where the words leave it out."""
    if found:
        advice, need = map(text_html, found.headline)
        notes = text_html(found.headline_note)
        words = (
            f'<div data-testid="{"recommendation" if found.is_whole else "first-recommendation"}" '
            f'data-mean-hz="{found.best.mean_hz!r}"><h2><strong>{advice}</strong> {need}</h2>'
            f'<p class="data-aside">{notes}</p></div>'
        )
    elif result:
        quality = text_html(quality_text(result.bandwidth_hz, result.lower_bound_hz))
        words = (
            f"<h2><strong>Devices should follow one fixed plan.</strong> "
            f"That needs {text_html(format_hz(result.bandwidth_hz))} on average, {quality}.</h2>"
            f'<p class="data-aside">{text_html(headline(result)[1])}</p>'
        )
    else:
        words = ""
    figures = result and (
        f'data-testid="answer" data-bandwidth-hz="{result.bandwidth_hz!r}" data-mec-hz="{result.mec_hz!r}"'
    )
    return f'<div class="data-answer" role="status" {figures or ""}>{words}</div>'

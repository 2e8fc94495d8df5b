"""The top of the page: with a log the recommendation, and always the fixed plan with its proof."""

import streamlit as st

from mecdash.charts.markup import text_html
from mecdash.charts.plan import headline
from mecdash.charts.wording import quality_text
from mecdash.checks.compare.comparison import Comparison
from mecdash.model.units import format_hz
from mecdash.solvers.result import Result


def baselines_html(found: Comparison) -> str:
    means = ", ".join(f"{name} {format_hz(load.mean_hz)}" for name, load in found.served.items())
    return (
        '<div class="data-answer" role="status" data-testid="baselines">'
        f"<h2>So far, on average over unseen traffic: {text_html(means)}.</h2></div>"
    )


def show_recommendation(found: Comparison) -> None:
    st.html(
        f'<div class="data-answer" role="status" data-testid="recommendation" '
        f'data-mean-hz="{found.best.mean_hz!r}">'
        f"<h2><b>{text_html(found.choice_text)}.</b> On traffic that it had not seen, "
        f"{text_html(found.need_text)}.</h2>"
        f"<p>{text_html(' '.join(found.lead))}</p></div>"
    )


def show_plan(result: Result, *, leads: bool) -> None:
    figure, quality = (
        format_hz(result.bandwidth_hz),
        text_html(quality_text(result.bandwidth_hz, result.lower_bound_hz)),
    )
    words = (
        f"<h2><b>{figure}</b> on average, {quality}</h2><p>{text_html(headline(result)[1])}</p>"
        if leads
        else "<p class='data-aside'>In the paper's model, with this log's popularities known in advance, "
        f"a fixed plan would need {text_html(figure)} on average, {quality} fixed plan.</p>"
    )
    st.html(
        '<div class="data-answer" role="status" data-testid="answer" '
        f'data-bandwidth-hz="{result.bandwidth_hz!r}" data-mec-hz="{result.mec_hz!r}">{words}</div>'
    )

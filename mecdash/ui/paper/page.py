"""The paper's figures and claims, filling in as a worker computes them."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import streamlit as st

import mecdash.paper as paper
from mecdash.charts.blocks import Chart
from mecdash.charts.paper import paper_figure, paper_figure_csv
from mecdash.explore.view.state import explore_url
from mecdash.model.parameter import Parameter
from mecdash.model.units import Unit, format_quantity, with_shown_unit
from mecdash.paper import ASSUMPTIONS, Answers, Assumptions, PaperFigure
from mecdash.ui import jobs
from mecdash.ui.address import choices_in_address, text_in_address
from mecdash.ui.blocks import show_chart
from mecdash.ui.page import page, plain
from mecdash.ui.paper.claims import STYLE, show_claims, unbroken
from mecdash.ui.paper.work import compute_pieces, recall, remember

_SLOT = "paper"
_POLL_S = 2.0
# Two fields fit side by side on a phone.
_FIELD_PX = 155
_ALWAYS_LISTED = ("deadline", "draw", "samples", "rho", "gamma", "delta")


def show_paper() -> None:
    with page("Paper"), choices_in_address(ASSUMPTIONS):
        st.html(f"<style>{STYLE}</style>")
        st.markdown(
            "Figures 2–7 of Sun, Chen, Tao and Liu, *Bandwidth Gain from Mobile Edge Computing and Caching "
            "in Wireless Multicast Systems* (arXiv 1901.09738), and [a check of each claim](#claims)."
        )
        assumptions = _assumptions()
        closed = [figure for figure in paper.figures(assumptions, {}) if figure.symmetric]
        pieces = paper.pieces(assumptions)
        with st.container():
            answers, running = _work(assumptions, pieces)
        live = st.fragment(run_every=_POLL_S if running else None)

        st.header("Unequal devices and tasks", anchor=False)
        st.caption(
            "50 tasks of 10–15 Mbit with Zipf popularity, α = 3 and Ē = 1,700 J. Unless on the axis, K = 4, "
            "f₁ = 110 GHz and C = 30 % of all inputs. cccp-admm is the paper's method, started from "
            "edge-only. We add greedy-full, the best plan that auto finds and its proved bound. These "
            "curves often coincide: hover for their values, or click a name to hide one."
        )
        live(_show_solved)(assumptions, answers)
        st.header("Identical devices and tasks", anchor=False)
        st.caption(
            "The corrected closed forms, with 50 tasks of 15 Mbit and α = 2. Figure 5 assumes "
            f"f₁ = {format_quantity(assumptions.cpu_hz, Unit.HERTZ)}, and Figure 6 has βc = 0.3. "
            "B* is the least bandwidth, "
            "divided by that of edge-only (MEC) or unicast, so lower is better. βc is the share of outputs "
            "that a cache holds, and βe the share of tasks that the energy computes."
        )
        _show_figures(closed)
        st.header("The claims", anchor="claims")
        st.caption(
            "n₁…n₄ count a device's tasks on each route. I is an input's size, w the CPU cycles per bit, "
            "τ the deadline, and μ·f₁² the joules per cycle. Three savings with slashes are against "
            "edge-only, greedy-cache and greedy in turn."
        )
        live(_show_claims)(assumptions, answers, len(pieces))


def _assumptions() -> Assumptions:
    summary = st.container()
    with st.expander("Change the assumptions"):
        with st.container(horizontal=True):
            assumptions = Assumptions(**{item.field: _box(item) for item in ASSUMPTIONS.values()})
        st.caption(
            "ρ and γ are relative to a request's cost, and δ to the objective, so none has a unit. "
            "Figures 5–7 each add a curve below and above their middle value. "
            "Empty a box to restore its default."
        )
    texts, defaults = assumptions.texts(), Assumptions().texts()
    listed = [name for name in texts if name in _ALWAYS_LISTED or texts[name] != defaults[name]]
    summary.caption(
        plain(f"Assumed, where the paper's text gives no value or no scale: {assumptions.describe(listed)}")
    )
    return assumptions


def _box(item: Parameter) -> Any:
    return text_in_address(
        item.name,
        item.label,
        getattr(Assumptions(), item.field),
        lambda text: getattr(Assumptions.parse({item.name: text}), item.field),
        item.exact_text,
        lambda typed, shown: with_shown_unit(typed, shown, item.unit),
        width=_FIELD_PX,
    )


def _work(assumptions: Assumptions, pieces: list[paper.Piece]) -> tuple[Callable[[], Answers], bool]:
    """Start on what is not cached. Returns a reader of the answers so far, and whether more will come."""
    known = recall(pieces)
    missing = [piece for piece in pieces if piece not in known]
    if not missing:
        jobs.tracker().forget_if_running(_SLOT)
        return lambda: known, False
    job = jobs.tracker().start(_SLOT, assumptions, compute_pieces, missing, on_change=remember)

    def answers() -> Answers:
        return {**known, **(job.so_far or {})}

    def show_progress(_: Answers) -> None:
        st.progress(len(answers()) / len(pieces), f"{len(answers())} of {len(pieces)} computations done")

    jobs.watch(_SLOT, job, "Solving", show_progress)
    return answers, not job.ended


def _show_solved(assumptions: Assumptions, answers: Callable[[], Answers]) -> None:
    _show_figures([figure for figure in paper.figures(assumptions, answers()) if not figure.symmetric])


def _show_claims(assumptions: Assumptions, answers: Callable[[], Answers], wanted: int) -> None:
    known = answers()
    show_claims(paper.claims(assumptions, known), assumptions, complete=len(known) == wanted)


def _show_figures(figures: Sequence[PaperFigure]) -> None:
    columns = st.container(key=f"paper-row-{figures[0].number}").columns(len(figures))
    for column, figure in zip(columns, figures, strict=True):
        url = explore_url(figure.setting, "identical" if figure.symmetric else "unequal", along=figure.along)
        with column:
            name, csv = f"figure{figure.number}", paper_figure_csv(figure)
            show_chart(Chart(name, paper_figure(figure), unbroken(figure.summary), csv), figure.caption)
            label = f"Open Figure {figure.number} in Explore"
            if figure.along == "devices" and not figure.symmetric:
                # The figure's mean channel worsens as K grows, but Explore's K slider leaves it as it is.
                label += f" (the same at K = {figure.setting.devices} only)"
            st.html(f"<a class='explore-link' href='{escape(url)}'>{label}</a>")

"""The claims table."""

import re
from collections.abc import Sequence
from html import escape
from pathlib import Path

import streamlit as st

from mecdash.charts.paper import claims_csv, with_indices
from mecdash.paper import Assumptions, Claim
from mecdash.paper.claim import Verdict

STYLE = (Path(__file__).parent / "paper.css").read_text(encoding="utf-8")

_TIED_SPACES = re.compile(
    r" %| [=≤<>+−/] |(?<=\d) (?:GHz|ms|J)\b|\b(?:route|Theorem|Figure) (?=\d)|(?<=\d) of (?=\d)"
)
_HEADINGS = ("Claim", "In our words", "What we computed", "Verdict")
_MARKS: dict[Verdict, tuple[str, str]] = {
    "holds": ("holds", "✓"),
    "holds with a correction": ("corrected", "✎"),
    "not reproduced": ("open", "?"),
}


def show_claims(claims: Sequence[Claim], assumptions: Assumptions, *, complete: bool) -> None:
    if claims:
        head = "".join(f"<th scope='col'>{heading}</th>" for heading in _HEADINGS)
        rows = "".join(map(_row, claims))
        st.html(f"<table class='claims'><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>")
    if complete:
        rows_csv = claims_csv(claims, assumptions)
        st.download_button("Download the table", rows_csv, "claims.csv", "text/csv", on_click="ignore")
    else:
        st.caption("Rows appear once they are computed.")


def unbroken(text: str) -> str:
    """`text` with no line break inside a formula, or between a number and its unit or name."""
    spaced = _TIED_SPACES.sub(lambda found: found[0].replace(" ", "\N{NO-BREAK SPACE}"), text)
    return re.sub(r"(?<=\S)/(?=\S)", "/\N{WORD JOINER}", spaced)


def _row(claim: Claim) -> str:
    kind, mark = _MARKS[claim.verdict]
    statement, computed = (with_indices(escape(unbroken(text))) for text in (claim.statement, claim.computed))
    return (
        f"<tr><th scope='row'>{escape(claim.claim)}</th><td>{statement}</td>"
        f"<td class='computed'>{computed}</td><td class='outcome'>"
        f"<span class='verdict {kind}'><span aria-hidden='true'>{mark} </span>{claim.verdict}</span>"
        "</td></tr>"
    )

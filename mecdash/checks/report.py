"""The report: one HTML file that opens without a network. The command and the page both make it here."""

import dataclasses
from collections.abc import Mapping
from html import escape
from typing import Any

from mecdash.charts import plan as plan_charts
from mecdash.charts.blocks import Blocks
from mecdash.charts.export import html_page
from mecdash.charts.markup import BLOCKS_STYLE, blocks_html, text_html
from mecdash.checks import capacity, compare
from mecdash.checks.check import FIT, Answer, Inputs
from mecdash.checks.compare.comparison import Comparison
from mecdash.checks.registry import CHECKS
from mecdash.checks.replay import preview_slots
from mecdash.files.notes import Notes
from mecdash.files.tables.table import Reading
from mecdash.model.errors import InputError
from mecdash.model.scenario import Scenario
from mecdash.solvers.registry import BASELINES
from mecdash.solvers.result import Result, remarks
from mecdash.solvers.solve import solve


@dataclasses.dataclass(frozen=True)
class Plan:
    """The solver's answer, beside the baselines."""

    scenario: Scenario
    result: Result
    baselines: list[Result]

    @classmethod
    def of(cls, scenario: Scenario, result: Result) -> "Plan":
        return cls(scenario, result, [solve(scenario, name) for name in reversed(BASELINES)])

    @property
    def aside(self) -> str:
        """The plan's bandwidth in a sentence, for a page that leads with a log's recommendation."""
        answer, context = plan_charts.headline(self.result)
        return (
            "In the paper's model, with independent requests, content that does not change and this log's "
            f"popularities known in advance, a fixed plan would need {answer}. {context}"
        )

    def blocks(self) -> Blocks:
        return [*remarks(self.result), *plan_charts.plan_blocks(self.scenario, self.result, self.baselines)]


def report_html(
    name: str,
    inputs: Inputs,
    plan: Plan,
    notes: Notes,
    code: str,
    answers: Mapping[str, Answer],
    assumption: str = "",
    **values: Any,
) -> str:
    """The report. Standard checks that are missing from `answers` are run here, with the keywords `values`.

    For a page, only those that need no solve are run. `assumption` is a caveat under the headline.
    """
    inputs = dataclasses.replace(inputs, routes=plan.result.routes)
    answers, notes = dict(answers), notes + Notes()
    for check in CHECKS.values():
        can_run = (inputs.log or check.log != "needed") and (check.takes_plan or inputs.use != "page")
        if not check.in_report or check.name in answers:
            continue
        if check.is_slow_for(inputs):
            notes.left_out.append(
                f"“{check.question}” takes long for data this large. "
                f"Open it on Your data, or run mecdash {check.name}."
            )
        elif can_run:
            keywords = {key: values.get(key, usual) for key, usual in check.defaults().items()}
            try:
                answers[check.name] = check.run(inputs, **keywords)
            except InputError as error:
                notes.left_out.append(f"“{check.question}” has no answer: {error}")
    notes.warnings += [warning for warning in inputs.planner.warnings if warning not in plan.result.warnings]
    sections = {
        "The plan": plan.blocks(),
        **{each.question: answers[each.name].blocks() for each in CHECKS.values() if each.name in answers},
        plan_charts.ROUTES_TITLE: plan_charts.routes_blocks(inputs.scenario, plan.result.routes),
        "The data": plan_charts.data_blocks(inputs.scenario, notes),
    }
    answer, context = plan_charts.headline(plan.result)
    lead = f"<p><strong>Mean bandwidth: {text_html(answer)}.</strong> {text_html(context)}</p>"
    if isinstance(compared := answers.get(compare.CHECK.name), Comparison) and compared.is_whole:
        advice, need = map(text_html, compared.headline)
        lead = f"<p><strong>{advice}</strong> {need}</p><p>{text_html(compared.headline_note)}</p>"
        sections["The fixed plan"] = [plan.aside, *sections.pop("The plan")]
        first = [compare.CHECK.question, capacity.CHECK.question, "The fixed plan"]
        sections = {title: sections[title] for title in first if title in sections} | sections
    parts = [
        f"<style>{BLOCKS_STYLE}</style><h1>Bandwidth plan for {escape(name)}</h1>",
        lead,
        blocks_html([assumption] if assumption else []),
        blocks_html([f"Warning: {line}" for line in inputs.log_warnings()]),
        *(f"<h2>{escape(title)}</h2>{blocks_html(blocks)}" for title, blocks in sections.items()),
        f"<h2>Reproduce it</h2><pre>{escape(code)}</pre>",
        '<p class="soft">Made with mecdash, on the model of arXiv 1901.09738.</p>',
    ]
    return html_page(f"mecdash: {name}", "\n".join(parts))


def python_lines(
    path: str,
    scenario: Scenario,
    keywords: dict[str, object],
    log: tuple[list[str], float | None, Reading] | None,
    fit: float = FIT.default,
    lifetime: int | None = None,
    cell: Mapping[str, object] | None = None,
) -> str:
    """A script that gives the report's figures again.

    `keywords` go to `solve`; `log` is (paths, slot_s, reading); `fit` is the share to learn from.
    `cell` has the keywords of `capacity`; without it that is left out.
    """

    def listed(options: Mapping[str, object]) -> str:
        return "".join(f", {key}={value!r}" for key, value in options.items() if value not in (None, {}))

    requests = (
        f", {log[0] if log[0][1:] else log[0][0]!r}" + listed({"slot_s": log[1]} | log[2].answers())
        if log
        else listed({"slots": preview_slots(scenario)})
    )
    comparing = listed(keywords | ({} if fit == FIT.default else {"fit": fit}) | {"lifetime": lifetime})
    lines = [
        "import mecdash",
        "",
        f"scenario = mecdash.load({path!r})",
        f"plan = mecdash.solve(scenario{listed(keywords)})",
        "print(plan.bandwidth_hz, plan.lower_bound_hz, plan.mec_hz)",
        f"traffic = mecdash.replay(scenario, plan.routes{requests})",
        'print(traffic["mean_hz"], traffic["p95_hz"], traffic["peak_hz"])',
        *([f'print(mecdash.compare(scenario{requests}{comparing})["verdict"])'] if log else []),
    ]
    if cell is not None:
        # By its path, because a preset or an address has conditions that the scenario lacks.
        fitting = (requests if log else "") + listed({**keywords, **cell, "lifetime": lifetime})
        lines.append(f'print(mecdash.capacity({path!r}{fitting})["verdict"])')
    return "\n".join(lines) + "\n"

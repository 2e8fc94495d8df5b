"""Figures 5–7: the symmetric closed forms."""

import numpy as np

from mecdash.model.limits import MAX_TASKS
from mecdash.model.physics import compute_joules
from mecdash.model.setting import Setting
from mecdash.model.symmetric import closed_form
from mecdash.model.units import Unit, format_quantity
from mecdash.paper.assumptions import Assumptions
from mecdash.paper.figure import Curve, PaperFigure, conditions
from mecdash.paper.printed import printed_ratio

_GAIN = "B* / B_MEC"
_HELD = ("tasks", "input", "alpha", "cycles-per-bit", "mu")
_IDENTICAL = "identical devices and tasks"


def symmetric_setting(assumptions: Assumptions) -> Setting:
    """The captions of Figures 5 and 6, at βc = 0.3."""
    setting = Setting(0.3 * 50 * 30e6, assumptions.cpu_hz, 0, 2, 10, 50, deadline_s=assumptions.deadline_s)
    task_j = compute_joules(setting.mu, setting.input_bits, setting.cycles_per_bit, setting.cpu_hz)
    return setting.with_values({"energy": float(f"{assumptions.energy_share * task_j:.12g}")})


def closed_figures(assumptions: Assumptions) -> list[PaperFigure]:
    setting = symmetric_setting(assumptions)
    return [
        _against_cache(setting, assumptions),
        _against_cpu(setting.with_values({"energy": assumptions.energy_j}), assumptions),
        _against_devices(setting.with_values({"tasks": assumptions.tasks}), assumptions),
    ]


def _against_cache(setting: Setting, assumptions: Assumptions) -> PaperFigure:
    shares = np.linspace(0, 1, 101)
    cache_bits = shares * setting.tasks * setting.alpha * setting.input_bits
    curves, ends = [], []
    for factor in (0.5, 1, 2):
        form = closed_form(setting, {"cache": cache_bits, "energy": factor * setting.energy_j})
        name = f"βe = {factor * assumptions.energy_share:.3g}"
        curves.append(Curve(name, shares.tolist(), form.ratio.tolist()))
        ends.append(f"{shares[form.ratio.argmin()]:.2f}")
    printed = printed_ratio(setting.alpha, form)
    summary = f"Nothing is left to send from βc = {', '.join(ends)} in turn."
    if printed.min() < 0 and form.energy_share.max() <= 1:
        below = printed <= 1e-12
        curves.append(Curve("as printed", shares[below].tolist(), printed[below].tolist(), "guide"))
        summary += f" As printed, Theorem 1 continues below zero, here for {name}."
    title = "Share of edge-only's bandwidth, by cache"
    held = conditions(setting, _HELD, _IDENTICAL, assumptions.describe(("deadline", "cpu", "energy-share")))
    return PaperFigure(
        5, title, "Cache βc = C / (F·O)", _GAIN, (0, 1), curves, summary, setting, "cache", True, held
    )


def _against_cpu(setting: Setting, assumptions: Assumptions) -> PaperFigure:
    slowest_hz = setting.input_bits * setting.cycles_per_bit / setting.deadline_s
    cpu_hz = slowest_hz * np.geomspace(1, 14, 160)
    curves, best = [], []
    for factor in (0.1, 1, 4):
        ratio = closed_form(setting, {"cpu": cpu_hz, "energy": factor * setting.energy_j}).ratio
        name = f"Ē = {format_quantity(factor * setting.energy_j, Unit.JOULES)}"
        curves.append(Curve(name, (cpu_hz / 1e9).tolist(), ratio.tolist()))
        best.append(f"{format_quantity(cpu_hz[ratio.argmin()], Unit.HERTZ, 2)} for {name}")
    return PaperFigure(
        number=6,
        title="Share of edge-only's bandwidth, by CPU",
        x_title="CPU speed f₁ (GHz)",
        y_title=_GAIN,
        x_range=(cpu_hz[0] / 1e9, cpu_hz[-1] / 1e9),
        curves=curves,
        summary=f"The bandwidth is least at {', '.join(best)}.",
        setting=setting.with_values({"cpu": float(f"{3 * slowest_hz:.3g}")}),
        along="cpu",
        symmetric=True,
        conditions=conditions(
            setting, ("cache", *_HELD), _IDENTICAL, assumptions.describe(("deadline", "energy"))
        ),
    )


def _against_devices(setting: Setting, assumptions: Assumptions) -> PaperFigure:
    devices = np.arange(1, 101)
    curves, last = [], []
    for tasks in sorted({max(setting.tasks // 5, 1), setting.tasks, min(2 * setting.tasks, MAX_TASKS)}):
        ratio = closed_form(setting, {"devices": devices, "tasks": tasks}).multicast_ratio
        curves.append(Curve(f"F = {tasks}", devices.tolist(), ratio.tolist()))
        last.append(f"{ratio[-1]:.2f} for F = {tasks}")
    summary = (
        f"With {devices[-1]} devices, multicast needs this share of unicast's bandwidth: {', '.join(last)}."
    )
    title = "Share of unicast's bandwidth, by devices"
    held = conditions(setting, (), _IDENTICAL, assumptions.describe(("tasks",)))
    return PaperFigure(
        7, title, "Devices K", "B* / B_unicast", (1, 100), curves, summary, setting, "devices", True, held
    )

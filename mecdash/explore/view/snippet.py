"""A few lines of Python that reproduce a view."""

import dataclasses

from mecdash.explore.view.state import View


def python_for(view: View) -> str:
    fields = dataclasses.fields(view.setting)
    values = [
        f"    {field.name}={value!r},"
        for field in fields
        if (value := getattr(view.setting, field.name)) != field.default
    ]
    scenario = {
        "identical": "setting.symmetric_scenario()",
        "unequal": "setting.unequal_scenario()",
        "data": 'mecdash.adjusted(mecdash.load("scenario.json"), setting)  # saved from Your data',
    }[view.mode]
    lines = [
        "import mecdash",
        "",
        "setting = mecdash.Setting(",
        *values,
        ")",
        "theory = mecdash.symmetric(setting)",
        _print_saving("theory", "theory['bandwidth_hz']", "theory['mec_hz']"),
    ]
    solving = [
        f"scenario = {scenario}",
        f'result = mecdash.solve(scenario, solver="{view.solver}")',
        _print_saving("solver", "result.bandwidth_hz", "result.mec_hz"),
        'print("bound in Hz:", result.lower_bound_hz)',
    ]
    return "\n".join(lines if view.setting.clock else lines + solving)


def _print_saving(name: str, needed: str, edge_only: str) -> str:
    words = "{100 - 100 * need / edge_only:.1f} % saved, {need:g} MHz against {edge_only:g} MHz"
    return f'need, edge_only = {needed} / 1e6, {edge_only} / 1e6\nprint(f"{name}: {words}")'

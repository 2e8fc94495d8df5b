"""A few lines of Python that reproduce a view."""

import dataclasses

from mecdash.live.view import View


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
        'print("theory:", mecdash.symmetric(setting))',
        f"scenario = {scenario}",
        f'result = mecdash.solve(scenario, solver="{view.solver}")',
        'print("solver:", result.bandwidth_hz, "Hz; bound:", result.lower_bound_hz)',
    ]
    return "\n".join(lines)

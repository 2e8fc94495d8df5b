"""Turns a function of numpy's elementwise operations into JavaScript, by calling it on symbols."""

import json
from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

_SIGNS = {
    "add": "+",
    "subtract": "-",
    "multiply": "*",
    "divide": "/",
    "less": "<",
    "less_equal": "<=",
    "greater": ">",
    "greater_equal": ">=",
    "equal": "===",
    "bitwise_and": "&&",
}
_TEMPLATES = {name: f"{{0}} {sign} {{1}}" for name, sign in _SIGNS.items()} | {
    "negative": "-{0}",
    "logical_not": "!{0}",
    "square": "{0} * {0}",
    "sqrt": "Math.sqrt({0})",
    "minimum": "Math.min({0}, {1})",
    "maximum": "Math.max({0}, {1})",
    "expm1": "Math.expm1({0})",
    "log1p": "Math.log1p({0})",
    "where": "{0} ? {1} : {2}",
}


class Symbol(np.lib.mixins.NDArrayOperatorsMixin):
    """A constant of the JavaScript function. `names` maps each expression so far to its constant."""

    def __init__(self, expression: str, names: dict[str, str]) -> None:
        self.names = names
        self.name = names.setdefault(expression, f"v{len(names)}")

    def __bool__(self) -> bool:
        raise TypeError("a formula that the browser shares cannot branch; use np.where")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> "Symbol":
        return self._applied(ufunc.__name__, *inputs)

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> "Symbol":
        if function is not np.select:
            return self._applied(function.__name__, *inputs)
        tests, choices, chosen = inputs
        for test, choice in zip(reversed(tests), reversed(choices), strict=True):
            chosen = self._applied("where", test, choice, chosen)
        return chosen

    def _applied(self, operation: str, *inputs: Any) -> "Symbol":
        return Symbol(_TEMPLATES[operation].format(*map(_text, inputs)), self.names)


def javascript(function: Callable[[Any], Mapping[str, Any]], name: str, keys: Mapping[str, str]) -> str:
    """The function `name(values)`. `keys` maps the attributes that `function` reads to keys of `values`."""
    names: dict[str, str] = {}

    class Argument(SimpleNamespace):
        def __getattr__(self, attribute: str) -> Symbol:
            return Symbol(f'values["{keys[attribute]}"]', names)

    results = function(Argument())
    return "\n".join(
        [
            f"export function {name}(values) {{",
            *(f"  const {constant} = {expression};" for expression, constant in names.items()),
            "  return {",
            *(f"    {key}: {_text(value)}," for key, value in results.items()),
            "  };\n}\n",
        ]
    )


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return value.name if isinstance(value, Symbol) else json.dumps(float(value)).removesuffix(".0")

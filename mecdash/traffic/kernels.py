"""Functions on arrays that run as plain Python on a short log, and compiled by numba on a long one.

Importing numba takes a second and compiling takes several, so both wait until a long log needs them.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

_Function = TypeVar("_Function", bound=Callable[..., Any])
_unregistered: list[Callable[..., Any]] = []


def compilable(function: _Function) -> _Function:
    """Kernels may call this function too. It must index arrays cell by cell, and create none."""
    _unregistered.append(function)
    return function


def register_compilables() -> None:
    from numba.extending import register_jitable

    while _unregistered:
        # Inlined, because a call would copy the description of every array in the state.
        register_jitable(_nrt=False, forceinline=True, error_model="numpy")(_unregistered.pop())


@functools.cache
def compiled(function: _Function) -> _Function:
    from mecdash.solvers.compiled import kernel

    register_compilables()
    return kernel(function)


def for_python(value: Any) -> Any:
    """The same memory, behind memoryviews. Python reads their cells three times as fast as an array's."""
    if isinstance(value, tuple):
        return type(value)(*map(for_python, value))
    return value.data if isinstance(value, np.ndarray) else value

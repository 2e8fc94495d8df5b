"""A failure inside HiGHS is never taken for an answer."""

import dataclasses

import numpy as np
import pytest
from scipy import sparse

from mecdash import InputError, Run
from mecdash.solvers.highs import Milp, minimise
from tests.tables import CLEAN

WEIGHTS = np.random.default_rng(0).uniform(1, 2, (4, 30))
KNAPSACK = Milp(
    -WEIGHTS[0], sparse.csc_array(WEIGHTS[1:]), np.zeros(3), np.full(3, 20.0), np.ones(30), np.ones(30, bool)
)


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError, ZeroDivisionError])
@pytest.mark.parametrize("callback", ["on_solution", "on_bound"])
def test_an_exception_in_a_callback_reaches_the_caller(callback, error):
    errors = [error]

    def fail_once(*_):
        if errors:
            raise errors.pop()

    with pytest.raises(error):
        minimise(KNAPSACK, Run(CLEAN, "test"), **{"on_solution": lambda *_: None} | {callback: fail_once})


def test_a_program_or_an_option_that_highs_refuses_is_an_error():
    with pytest.raises(InputError, match="HiGHS"):
        minimise(dataclasses.replace(KNAPSACK, matrix=KNAPSACK.matrix * 1e30), Run(CLEAN, "test"), print)
    with pytest.raises(InputError, match="no_such_option"):
        minimise(KNAPSACK, Run(CLEAN, "test"), print, no_such_option=1)

"""`cccp`: Problem 7 in cvxpy, compiled once and re-solved by an interior-point method."""

import warnings
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import sparse

from mecdash.model.arrays import Floats
from mecdash.model.errors import InputError
from mecdash.solvers.cccp.problem import Linearisation, PenalisedProblem
from mecdash.solvers.cccp.procedure import Schedule, run_cccp
from mecdash.solvers.run import Run

_MAX_MEMBERS = 200_000

# To compile with parameters, cvxpy fills arrays of variables × parameters: 35 GB at K = 50, F = 200.
# Past this size each step compiles afresh, which by then takes far less time than solving.
_MAX_COMPILED_CELLS = 30_000_000


def solve_cccp(run: Run, **schedule: Any) -> None:
    run_cccp(run, Schedule(**schedule), lambda problem: ConicStep(problem, run))


class ConicStep:
    """Has a variable only for each open route of a sampled pair."""

    def __init__(self, problem: PenalisedProblem, run: Run) -> None:
        self._run = run
        groups, choices = problem.groups, problem.choices
        if len(groups.member_device) > _MAX_MEMBERS:
            raise InputError(
                f"solver cccp takes {_MAX_MEMBERS:,} distinct sampled requests, and this sample has "
                f"{len(groups.member_device):,}. Use fewer samples, or cccp-admm."
            )
        self._free = choices.usable & (problem.weight > 0)[:, :, None]
        device, task, _ = np.nonzero(self._free)
        columns = np.arange(len(device))
        _, pair = np.unique(device * self._free.shape[1] + task, return_inverse=True)
        # A closed route has a zero coefficient, so the column that it points to does not matter.
        column = np.maximum(self._free.cumsum() - 1, 0).reshape(self._free.shape)[groups.member_pair]
        group, top_output = groups.member_group, groups.largest(problem.output_cost)

        self._x = x = cp.Variable(len(columns), nonneg=True)
        self._pull, self._imbalance = cp.Parameter(len(columns)), cp.Parameter(len(groups.task))
        a, b, outputs = (cp.Variable(len(groups.task)) for _ in range(3))
        total = cp.Variable(len(groups.task))
        objective = (
            cp.sum_squares(total) / 4
            - self._imbalance @ cp.multiply(problem.input_cost / 2, a - b)
            + top_output @ outputs
            - self._pull @ x
        )
        constraints = [
            total == cp.multiply(np.sqrt(problem.input_cost), a + b),
            sparse.csr_array((np.ones(len(columns)), (pair, columns))) @ x == 1,
            *(
                sparse.csr_array((share[self._free], (device, columns))) @ x <= 1
                for share in (choices.cache_share, choices.energy_share)
            ),
            a[group] >= cp.multiply(problem.channel, x[column[:, 2]]),
            b[group] >= cp.multiply(problem.rate, x[column[:, 2]]),
            outputs[group] >= cp.multiply(problem.output_cost / top_output[group], x[column[:, 3]]),
        ]
        self._program = cp.Problem(cp.Minimize(objective), constraints)
        variables = sum(variable.size for variable in self._program.variables())
        self._recompiles = variables * (self._pull.size + self._imbalance.size) > _MAX_COMPILED_CELLS

    def __call__(self, linearisation: Linearisation, x: Floats) -> tuple[Floats, dict[str, float]]:
        self._pull.value, self._imbalance.value = linearisation.pull[self._free], linearisation.imbalance
        try:
            # The procedure checks every step against the true objective, so an inexact one is harmless.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                self._program.solve(
                    cp.CLARABEL, ignore_dpp=self._recompiles, time_limit=max(self._run.seconds_left, 1e-3)
                )
        except cp.SolverError:
            return x, {}
        if self._x.value is None or self._program.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
            return x, {}
        solved = x.copy()
        solved[self._free] = np.clip(self._x.value, 0, 1)
        return solved, {}

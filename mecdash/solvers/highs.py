"""Run a mixed-integer program on HiGHS under a Run's time limit and cancellation."""

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from mecdash.model.arrays import Bools, Floats
from mecdash.solvers.method import MethodError
from mecdash.solvers.run import Run


@dataclasses.dataclass(frozen=True)
class Milp:
    """Minimise cost·x subject to row_lower ≤ matrix·x ≤ row_upper and 0 ≤ x ≤ upper."""

    cost: Floats
    matrix: sparse.csc_array
    row_lower: Floats
    row_upper: Floats
    upper: Floats
    whole: Bools


def minimise(
    milp: Milp,
    run: Run,
    on_solution: Callable[[Floats, float], None],
    on_bound: Callable[[float], None] = lambda bound: None,
    start: Floats | None = None,
    **settings: float,
) -> None:
    """Report each better solution with its objective, and each better bound.

    `start` gives values to the first whole variables. `settings` are HiGHS options.
    """
    if run.should_stop():
        return
    highs = highspy.Highs()
    defaults = {"output_flag": False, "mip_abs_gap": 0.0, "time_limit": max(run.seconds_left, 0.0)}
    for name, value in (defaults | settings).items():
        _check(highs.setOptionValue(name, value), f"its option {name}")
    _check(_load(highs, milp), "the program")
    if start is not None:
        highs.setSolution(len(start), np.flatnonzero(milp.whole)[: len(start)].astype(np.int32), start)
    best_bound = -math.inf

    def take_bound(bound: float) -> None:
        nonlocal best_bound
        if best_bound < bound < math.inf:
            best_bound = bound
            on_bound(bound)

    def poll(event: Any) -> None:
        take_bound(event.data_out.mip_dual_bound)
        if run.should_stop():
            event.interrupt()

    def improve(event: Any) -> None:
        on_solution(np.array(event.data_out.mip_solution), event.data_out.objective_function_value)

    def keeping_errors(callback: Callable[[Any], None]) -> Callable[[Any], None]:
        # highspy turns an exception in a callback into a bare error status.
        def call(event: Any) -> None:
            try:
                callback(event)
            except BaseException as error:
                errors.append(error)
                raise

        return call

    errors: list[BaseException] = []
    highs.cbMipInterrupt.subscribe(keeping_errors(poll))
    highs.cbMipImprovingSolution.subscribe(keeping_errors(improve))
    status = highs.run()
    if errors:
        raise errors[0]
    _check(status, highs.modelStatusToString(highs.getModelStatus()))
    info = highs.getInfo()
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        on_solution(np.array(highs.getSolution().col_value), info.objective_function_value)
    if info.valid:
        take_bound(info.mip_dual_bound)
    if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        run.should_stop(reserve_s=math.inf)


def _check(status: highspy.HighsStatus, cause: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise MethodError(f"HiGHS, the MILP solver, failed on this scenario ({cause}); use auto instead")


def _load(highs: highspy.Highs, milp: Milp) -> highspy.HighsStatus:
    rows, columns = milp.matrix.shape
    return highs.passModel(
        columns,
        rows,
        milp.matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        milp.cost,
        np.zeros(columns),
        milp.upper,
        milp.row_lower,
        milp.row_upper,
        milp.matrix.indptr.astype(np.int32),
        milp.matrix.indices.astype(np.int32),
        milp.matrix.data,
        milp.whole.astype(np.int32),
    )

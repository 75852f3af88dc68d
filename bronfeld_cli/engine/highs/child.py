"""HiGHS's MIP solver, run as a script in a process of its own.

HiGHS can overrun its time limit by minutes and cannot be interrupted while it presolves, so the
only sure way to stop it is to end its process. The script reads one pickled task from standard
input, and writes pickled `(finished, bound, values or None)` reports to standard output.
"""

import math
import os
import pickle
import signal
import sys
import threading
from typing import Any, BinaryIO

# At its defaults HiGHS calls a gap of 1e-4 optimal, and drops coefficients below 1e-9.
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 1e-10,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}

# HiGHS prunes by an absolute tolerance, which a large objective makes harmless.
_OBJECTIVE = 1e3


def _solve(task: dict[str, Any], out: BinaryIO) -> None:
    import highspy
    import numpy as np

    highs, last = highspy.Highs(), math.inf
    for name, value in (_OPTIONS | task["options"]).items():
        highs.setOptionValue(name, value)
    columns, rows = len(task["upper"]), len(task["row_lower"])
    cost = np.zeros(columns)
    cost[0] = -_OBJECTIVE
    shape = columns, rows, len(task["value"]), highspy.MatrixFormat.kColwise
    sides = np.zeros(columns), task["upper"], task["row_lower"], task["row_upper"]
    matrix = task["start"], task["row"], task["value"]
    highs.passModel(*shape, highspy.ObjSense.kMinimize, 0.0, cost, *sides, *matrix, task["integer"])
    if task["first"] is not None:
        first = highspy.HighsSolution()
        first.col_value = task["first"]
        highs.setSolution(first)

    def report(finished: bool, dual_bound: float, values: Any) -> None:
        nonlocal last
        bound = -dual_bound / _OBJECTIVE
        if finished or values is not None or bound < last:
            last = bound
            pickle.dump((finished, bound, None if values is None else np.array(values)), out)
            out.flush()

    highs.cbMipInterrupt.subscribe(lambda event: report(False, event.data_out.mip_dual_bound, None))
    # The bound that comes with a plan can be a sub-problem's, so it is not passed on.
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(False, -math.inf, event.data_out.mip_solution)
    )
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        sys.exit(highs.modelStatusToString(highs.getModelStatus()))
    info = highs.getInfo()
    bound = info.mip_dual_bound if task["integer"].any() else info.objective_function_value
    report(True, bound, highs.getSolution().col_value)


def _leave_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    reports = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints stays out of the reports
    given = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    _solve(given, reports)

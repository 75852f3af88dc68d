"""HiGHS's MIP solver, run in a process of its own.

HiGHS can overrun its time limit by minutes and cannot be interrupted while it presolves, so the
only sure way to stop it is to end its process. `main` reads one pickled task from standard
input, and writes pickled `(finished, bound, values, failure)` reports to standard output.
"""

import math
import os
import pickle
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


def main() -> None:
    reports = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever HiGHS prints stays out of the reports
    try:
        # On Windows, loading a DLL hangs while a thread waits on standard input. So this is first.
        import highspy  # noqa: F401
    except Exception as error:
        fix = "pip install --force-reinstall highspy"
        _send(reports, False, -math.inf, None, f"it could not be loaded ({error}); try `{fix}`")
        return
    task = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    serve(task, reports)


def serve(task: dict[str, Any], out: BinaryIO) -> None:
    """Solve the task. The last report says that it is finished, or why it failed."""
    try:
        _solve(task, out)
    except Exception as error:
        _send(out, False, -math.inf, None, str(error) or type(error).__name__)


def _loaded(task: dict[str, Any]) -> Any:
    import highspy
    import numpy as np

    highs = highspy.Highs()
    for name, value in (_OPTIONS | task["options"]).items():
        _require(highs.setOptionValue(name, value), f"it refused the option {name}")
    columns, rows = len(task["upper"]), len(task["row_lower"])
    shape = columns, rows, len(task["value"]), highspy.MatrixFormat.kColwise
    costs = highspy.ObjSense.kMinimize, 0.0, task["cost"]
    sides = np.zeros(columns), task["upper"], task["row_lower"], task["row_upper"]
    matrix = task["start"], task["row"], task["value"]
    status = highs.passModel(*shape, *costs, *sides, *matrix, task["integer"])
    _require(status, "it refused the model, whose numbers may lie too far apart")
    if task["first"] is not None:
        first = highspy.HighsSolution()
        first.col_value = task["first"]
        _require(highs.setSolution(first), "it refused our plan as a start")
    return highs


def _require(status: Any, failure: str) -> None:
    if status.name == "kError":
        raise RuntimeError(failure)


def _solve(task: dict[str, Any], out: BinaryIO) -> None:
    import numpy as np

    highs, last = _loaded(task), -math.inf

    def report(finished: bool, bound: float, values: Any) -> None:
        nonlocal last
        if finished or values is not None or bound > last:
            last = bound
            _send(out, finished, bound, None if values is None else np.array(values), None)

    highs.cbMipInterrupt.subscribe(lambda event: report(False, event.data_out.mip_dual_bound, None))
    # The bound that comes with a plan can be a sub-problem's, so it is not passed on.
    highs.cbMipImprovingSolution.subscribe(
        lambda event: report(False, -math.inf, event.data_out.mip_solution)
    )
    ran, status = highs.run(), highs.getModelStatus()
    _require(ran, highs.modelStatusToString(status))
    if status.name in ("kInfeasible", "kUnboundedOrInfeasible"):  # every column is bounded
        report(True, math.inf, None)
    elif status.name == "kOptimal":
        info = highs.getInfo()
        bound = info.mip_dual_bound if task["integer"].any() else info.objective_function_value
        report(True, bound, highs.getSolution().col_value)
    else:
        raise RuntimeError(highs.modelStatusToString(status))


def _send(out: BinaryIO, *report: object) -> None:
    pickle.dump(report, out)
    out.flush()


def _leave_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)

"""Each solver as a function from arrays in memory to μ. Building its model is part of the job.

The general solvers get one column per rate and one for μ, in the plan's own units, passed as
arrays. They run at their default tolerances. IPX skips its crossover, which only costs it time.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.families import Arrays
from bronfeld_cli import Plan, solve
from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.engine.highs.model import build_model


def bronfeld(arrays: Arrays) -> float:
    """All of `Plan.from_pairs` and `solve`, with the final check."""
    solution = solve(Plan.from_pairs(*arrays))
    if solution.status != "optimal":
        raise RuntimeError(f"not proved: {solution}")
    return solution.objective


def loaded_highs(model: Model, **options: object) -> Any:
    """HiGHS, ready to minimise −μ."""
    import highspy

    highs, zeros = highspy.Highs(), np.zeros(len(model.upper))
    for name, value in {"output_flag": False, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refuses {name} = {value}")
    shape = len(zeros), len(model.row_lower), len(model.value), highspy.MatrixFormat.kColwise
    costs = highspy.ObjSense.kMinimize, 0.0, model.cost
    sides = zeros, model.upper, model.row_lower, model.row_upper
    matrix = model.start, model.row, model.value
    highs.passModel(*shape, *costs, *sides, *matrix, model.integer.astype(np.int32))
    return highs


def least_by_highs(model: Model, **options: object) -> float:
    """The optimum of a linear model."""
    highs = loaded_highs(model, **options)
    highs.run()
    if (status := highs.modelStatusToString(highs.getModelStatus())) != "Optimal":
        raise RuntimeError(status)
    return float(highs.getInfo().objective_function_value)


def for_ortools(model: Model) -> Any:
    """The model as the solvers of OR-Tools take it."""
    from ortools.linear_solver.python import model_builder_helper as tools
    from scipy.sparse import csc_matrix

    given = tools.ModelBuilderHelper()
    matrix = csc_matrix((model.value, model.row, model.start)).tocsr()
    sides = np.zeros(len(model.cost)), model.upper, model.cost, model.row_lower, model.row_upper
    given.fill_model_from_sparse_data(*sides, matrix)
    for column in np.flatnonzero(model.integer).tolist():
        given.set_var_integrality(column, True)
    return given


def _highs(arrays: Arrays, **options: object) -> float:
    return -least_by_highs(build_model(Plan.from_pairs(*arrays)), **options)


def _ortools(arrays: Arrays, name: str, parameters: str = "") -> float:
    from ortools.linear_solver.python import model_builder_helper as tools

    given = for_ortools(build_model(Plan.from_pairs(*arrays)))
    solver = tools.ModelSolverHelper(name)
    solver.set_solver_specific_parameters(parameters)
    solver.solve(given)
    if solver.status() != tools.SolveStatus.OPTIMAL:
        raise RuntimeError(solver.status().name)
    return float(-solver.objective_value())


SOLVERS: dict[str, Callable[[Arrays], float]] = {
    "Bronfeld": bronfeld,
    "IPX": partial(_highs, solver="ipx", run_crossover="off"),
    "simplex": partial(_highs, solver="simplex"),
    "GLOP": partial(_ortools, name="glop"),
    "PDLP": partial(_ortools, name="pdlp", parameters="num_threads: 2"),
}

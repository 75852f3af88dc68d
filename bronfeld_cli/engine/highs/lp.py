"""HiGHS's simplex method on a program that gains columns, to more digits than HiGHS keeps.

HiGHS stops within absolute tolerances. To go beyond them, the program is moved so that the last
answer is its origin, what that answer leaves wrong is magnified, and HiGHS goes on from the same
basis. This is the iterative refinement of Gleixner, Steffy and Wolter.
"""

import math
from typing import Any, Literal, NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model.arrays import Floats, Ints, sums
from bronfeld_cli.model.tolerances import TIE

# Iterations between looks at the clock. A count, so that every run takes the same path.
_SLICE = 500

_TOLERANCE = 1e-9
_OPTIONS: dict[str, object] = {
    "output_flag": False,
    "solver": "simplex",
    "simplex_strategy": 1,  # dual
    "simplex_iteration_limit": _SLICE,
    "presolve": "off",  # it cannot be interrupted, and ignores the prices that we start from
    "simplex_scale_strategy": 0,  # rows and columns come scaled by what they mean
    "primal_feasibility_tolerance": _TOLERANCE,
    "dual_feasibility_tolerance": _TOLERANCE,
    "dual_simplex_pivot_growth_tolerance": 1e-12,
    "small_matrix_value": 1e-12,
}

# Where the dual method stops at a pivot that it finds too small: the primal one, then a new start.
_ATTEMPTS: tuple[dict[str, object], ...] = (
    {},
    {"simplex_strategy": 4},
    {"presolve": "on", "simplex_scale_strategy": 2},
)

# One refinement magnifies by at most this, and none beyond what a float can tell apart.
_ZOOM, _MOST_PRIMAL_ZOOM = 1e4, 1e6

# A cost beyond this only keeps its column at a bound, and would upset HiGHS.
_DEAR = 1e9

# By how much a `SteepLp` magnifies the sum of its rows.
_STEEPER = 1e5


class Columns(NamedTuple):
    """Column `column[k]` has `value[k]` in the row `row[k]`. It lies from 0 to its `upper`."""

    cost: Floats
    upper: Floats
    row: Ints
    column: Ints
    value: Floats

    def joined(self, other: "Columns") -> "Columns":
        moved = other._replace(column=other.column + len(self.cost))
        return Columns._make(map(np.concatenate, zip(self, moved, strict=True)))


class Lp:
    """Make cost·x small, with A·x = `side` and x within its bounds. `y` are the rows' prices."""

    def __init__(self, side: Floats, y: Floats, context: SolveContext) -> None:
        """The dual simplex method starts from the prices `y`."""
        import highspy

        self.side, self.context, self.x, self.y = side, context, np.zeros(0), y
        self.columns = Columns._make(np.zeros(0, kind) for kind in "ddiid")
        self._origin, self._zoom = (self.x, y), (1.0, 1.0)
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        none = np.zeros(0, dtype=np.int32)
        self._highs.addRows(len(side), side, side, 0, none, none, np.zeros(0))
        context.highs_ran = True

    @property
    def prices(self) -> Floats:
        return self.y

    def add(self, new: Columns) -> None:
        count, order = len(new.cost), np.argsort(new.column, kind="stable")
        start = np.searchsorted(new.column[order], np.arange(count)).astype(np.int32)
        matrix = start, new.row[order].astype(np.int32), new.value[order]
        bounds = np.zeros(count), new.upper * self._zoom[0]
        self._highs.addCols(count, self._costs(new), *bounds, len(order), *matrix)
        self.columns, self.x = self.columns.joined(new), np.append(self.x, np.zeros(count))
        self._origin = np.append(self._origin[0], np.zeros(count)), self._origin[1]

    def start_from_inside(self) -> None:
        """Find a first basis by the interior-point method, the faster one on a large program."""
        highs = self._highs

        def look_at_clock(event: Any) -> None:
            self.context.report()
            event.data_in.user_interrupt = self.context.time_left <= 0

        highs.cbIpmInterrupt.subscribe(look_at_clock)
        highs.setOptionValue("solver", "ipm")
        highs.run()
        highs.cbIpmInterrupt.clear()

    def solve(self) -> bool:
        """Whether HiGHS reached what it takes for the optimum. `x` and `y` are where it ended."""
        for options in _ATTEMPTS:
            if (status := self._run(options)) != "failed":
                break
        found = self._highs.getSolution()
        if found.value_valid and found.dual_valid:
            self.x = self._origin[0] + np.array(found.col_value) / self._zoom[0]
            self.y = self._origin[1] + np.array(found.row_dual) / self._zoom[1]
        return status == "optimal"

    def refine(self, side: Floats, magnified: bool = True) -> None:
        """Aim the next `solve` at what the last left wrong, with `side` from now on."""
        columns, highs = self.columns, self._highs
        self.side, self.x = side, self.x.clip(0.0, columns.upper)
        self._origin = self.x, self.y
        if magnified:
            self._zoom = min(self._zoom[0] * _ZOOM, _MOST_PRIMAL_ZOOM), self._zoom[1] * _ZOOM
        else:
            self._zoom = 1.0, 1.0
        made = sums(columns.row, columns.value * self.x[columns.column], len(side))
        left = (side - made) * self._zoom[0]
        lower, upper = ((bound - self.x) * self._zoom[0] for bound in (0.0, columns.upper))
        every = np.arange(len(self.x), dtype=np.int32)
        highs.changeColsCost(len(every), every, self._costs(columns))
        highs.changeColsBounds(len(every), every, lower, upper)
        for row, value in enumerate(left.tolist()):
            highs.changeRowBounds(row, value, value)

    def _costs(self, columns: Columns) -> Floats:
        priced = columns.value * self._origin[1][columns.row]
        reduced = columns.cost - sums(columns.column, priced, len(columns.cost))
        return (reduced * self._zoom[1]).clip(-_DEAR, _DEAR)

    def _run(self, options: dict[str, object]) -> Literal["optimal", "stopped", "failed"]:
        highs = self._highs
        for name, value in (_OPTIONS | options).items():
            highs.setOptionValue(name, value)
        if "presolve" in options:
            highs.clearSolver()
        for _ in range(10 + 100 * len(self.side) // _SLICE):
            highs.run()
            self.context.report()
            if (status := highs.getModelStatus().name) != "kIterationLimit":
                # HiGHS calls an optimum unknown if great prices blur its objective.
                is_met = highs.getInfo().max_primal_infeasibility <= 10 * _TOLERANCE
                return "optimal" if status in ("kOptimal", "kUnknown") and is_met else "failed"
            if self.context.time_left <= 0:
                return "stopped"
        return "failed"


class SteepLp(Lp):
    """For a program that only just can be met, as the row prices `along` show.

    Its rows, added up at those prices, leave a faint row that says which columns must stay at their
    bounds. HiGHS will not pivot on such small numbers, so it gets that row as well, magnified.
    """

    def __init__(self, side: Floats, y: Floats, along: Floats, context: SolveContext) -> None:
        self._along = along * (_STEEPER / (np.abs(along).max() or 1.0))
        super().__init__(self._with_sum(side), np.append(y, 0.0), context)

    @property
    def prices(self) -> Floats:
        prices: Floats = self.y[:-1] + self.y[-1] * self._along
        return prices

    def add(self, new: Columns) -> None:
        terms, count = new.value * self._along[new.row], len(new.cost)
        total, size = (sums(new.column, each, count) for each in (terms, np.abs(terms)))
        column = np.flatnonzero(np.abs(total) > TIE * size)
        row = np.append(new.row, np.full(len(column), len(self._along)))
        value, column = np.append(new.value, total[column]), np.append(new.column, column)
        super().add(new._replace(row=row, column=column, value=value))

    def refine(self, side: Floats, magnified: bool = True) -> None:
        super().refine(self._with_sum(side), magnified)

    def _with_sum(self, side: Floats) -> Floats:
        return np.append(side, math.fsum(side * self._along))

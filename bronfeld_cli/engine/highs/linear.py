"""Any model without whole numbers under HiGHS's simplex method, with the prices of its rows.

Every row becomes an equation, and is counted as a share of its own size. So HiGHS's tolerances are
relative ones, however widely the plan's numbers are spread.
"""

import numpy as np

from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.engine.highs.lp import Columns, Lp, SteepLp
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import DISTINCT, OVERLOAD

# The shares by which all ceilings rise in each refinement. Sets within rounding of μ only just fit,
# or by rounding just do not.
_RELAXATIONS = (0.0, OVERLOAD / 1000, OVERLOAD / 100, OVERLOAD / 10, OVERLOAD / 3, OVERLOAD / 2.1)


class Linear:
    """Call `solve`, check `values` and `duals`, and `refine` and solve again if they fall short.

    `sizes` says, by the name of a block, about how great the sums in its rows will be. By default
    that is a row's side. `worth` is about the size of the objective. `start` and `along` are duals:
    those to start from, and those for a `SteepLp`.
    """

    def __init__(
        self,
        model: Model,
        context: SolveContext,
        sizes: dict[str, Floats],
        worth: float,
        start: Floats | None = None,
        along: Floats | None = None,
    ) -> None:
        self._is_ceiling = np.isinf(model.row_lower)
        side = np.where(self._is_ceiling, model.row_upper, model.row_lower) / model.row_scale
        self._size = np.abs(side)
        for name, size in sizes.items():
            self._size[model.rows[name].span] = size
        self._size[self._size == 0] = 1.0
        self._side, self._money = side / self._size, (worth or 1.0) / len(side)
        self._relaxations, self._is_solved = iter(_RELAXATIONS), False

        y = np.zeros(len(side)) if start is None else start * self._size / self._money
        if along is None:
            self._lp = Lp(self._side, y, context)
        else:
            self._lp = SteepLp(self._side, y, along * self._size, context)
        self._unit = np.zeros(0)  # of each column
        self._slack_rows = row = np.flatnonzero(model.row_lower < model.row_upper)
        zeros, sign = np.zeros(len(row)), np.where(self._is_ceiling[row], 1.0, -1.0)
        self._add(Columns(zeros, zeros + np.inf, row, np.arange(len(row)), sign))
        self.add(model, slice(0, len(model.cost)))
        if start is None:
            self._lp.start_from_inside()

    def add(self, model: Model, span: slice) -> None:
        """Append these columns of a model that has the same rows."""
        start = model.start[span.start : span.stop + 1]
        row, value = model.row[start[0] : start[-1]], model.value[start[0] : start[-1]]
        column = np.repeat(np.arange(len(start) - 1), np.diff(start))
        value = value / model.row_scale[row]
        self._add(Columns(model.cost[span], model.upper[span], row, column, value))

    def solve(self) -> bool:
        """Whether HiGHS reached what it takes for the optimum, in the context's time."""
        self._is_solved = self._lp.solve()
        return self._is_solved

    def refine(self) -> bool:
        """Aim the next `solve` at what the last left wrong. False if that was done often enough."""
        if (share := next(self._relaxations, None)) is None:
            return False
        self._lp.refine(self._side * (1 + share * self._is_ceiling), self._is_solved)
        return True

    @property
    def values(self) -> Floats:
        """Of the columns, in the order in which they came."""
        return (self._lp.x * self._unit)[len(self._slack_rows) :]

    @property
    def duals(self) -> Floats:
        """What a unit more of each row's side, before its `row_scale`, adds to the objective.

        A ceiling that is not reached has none: what HiGHS gives it is rounding.
        """
        y, slack = self._lp.prices * self._money / self._size, np.zeros(len(self._size))
        slack[self._slack_rows] = self._lp.x[: len(self._slack_rows)]
        return np.where(self._is_ceiling, np.minimum(y, 0.0) * (slack <= DISTINCT), y)

    def _add(self, columns: Columns) -> None:
        """Each column is counted in the unit that makes its greatest entry 1."""
        cost, upper, row, column, value = columns
        value, greatest = value / self._size[row], np.zeros(len(cost))
        np.maximum.at(greatest, column, np.abs(value))
        unit = 1 / np.where(greatest > 0, greatest, 1.0)
        self._unit = np.append(self._unit, unit)
        cost, value = cost * unit / self._money, value * unit[column]
        self._lp.add(Columns(cost, upper / unit, row, column, value))

"""The program of a goal on some of the pairs, as HiGHS sees it, and its answer in the plan's terms.

The rows are the needs, the machines and the shared rooms, each as a share of its own size. So
HiGHS's tolerances are relative ones, however widely the plan's numbers are spread.
"""

import numpy as np

from bronfeld_cli.engine.goals.lp import Columns, Lp, SteepLp
from bronfeld_cli.engine.goals.program import Prices, Program
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.tolerances import DISTINCT


class Shortlist:
    """`size` is about what each need will get, and `worth` about the size of the objective."""

    def __init__(
        self,
        program: Program,
        size: Floats,
        worth: float,
        start: Prices,
        along: Prices | None,
        context: SolveContext,
    ) -> None:
        plan, self.program = program.plan, program
        self.n, self.m = len(size), len(plan.time)
        self.listed = np.zeros(len(plan.rate), dtype=bool)
        self.pair = np.zeros(0, dtype=int)
        self._unit = np.zeros(0)  # of each column
        time = plan.time
        if program.goal.name == "extra_time":
            time = np.where(time > 0, time, worth)
        elif program.goal.name == "level":
            time = np.where(program.peaked, time * worth, time)
        self._size = np.concatenate((size, time, program.shared.room))
        self._size[self._size == 0] = 1.0
        self._money = (worth or 1.0) / len(self._size)
        side, y = self.side(0.0), self._of_rows(start)
        self.lp = (
            Lp(side, y, context)
            if along is None
            else SteepLp(side, y, self._of_rows(along), context)
        )
        self._add(self._other_columns())
        self._first = len(self._unit)

    def side(self, ease: float) -> Floats:
        """The rows' right sides, with every room larger by the share `ease`."""
        program = self.program
        made = np.where(program.least == program.most, program.least, 0.0)
        room = np.append(np.where(program.peaked, 0.0, program.plan.time), program.shared.room)
        return np.append(made, room * (1 + ease)) / self._size

    def extend(self, marked: Flags) -> int:
        """List the marked pairs that can be used, and return how many are new."""
        program, plan, shared = self.program, self.program.plan, self.program.shared
        pair = np.flatnonzero(marked & ~self.listed & ~program.barred)
        pair = pair[program.most[plan.need[pair]] > 0]
        was_listed = self.listed[shared.pair]
        self.listed[pair], self.pair = True, np.append(self.pair, pair)
        uses, own = np.flatnonzero(self.listed[shared.pair] & ~was_listed), np.arange(len(pair))
        rows = plan.need[pair], self.n + program.machine[pair], self.n + self.m + shared.row[uses]
        columns = own, own, np.searchsorted(pair, shared.pair[uses])
        values = plan.rate[pair], np.ones(len(pair)), shared.use[uses]
        matrix = np.concatenate(rows), np.concatenate(columns), np.concatenate(values)
        if len(zeros := np.zeros(len(pair))):
            self._add(Columns(program.cost[pair], zeros, zeros + np.inf, *matrix))
        return len(pair)

    @property
    def time(self) -> Floats:
        """For each of `pair`."""
        return (self.lp.x * self._unit)[self._first :]

    @property
    def prices(self) -> Prices:
        """A room that is not used up has none: what HiGHS gives it is rounding."""
        need, rooms = np.split(self.lp.prices * self._money / self._size, [self.n])
        rooms = np.where(self.lp.x[: len(rooms)] > DISTINCT, 0.0, np.maximum(-rooms, 0.0))
        return Prices(need, rooms[: self.m], rooms[self.m :])

    def _of_rows(self, prices: Prices) -> Floats:
        return (
            np.concatenate((prices.need, -prices.machine, -prices.shared))
            * self._size
            / self._money
        )

    def _add(self, columns: Columns) -> None:
        """Each column is counted in the unit that makes its greatest entry 1."""
        cost, lower, upper, row, column, value = columns
        value, greatest = value / self._size[row], np.zeros(len(cost))
        np.maximum.at(greatest, column, np.abs(value))
        unit = 1 / np.where(greatest > 0, greatest, 1.0)
        self._unit = np.append(self._unit, unit)
        figures = cost * unit / self._money, lower / unit, upper / unit
        self.lp.add(Columns(*figures, row, column, value * unit[column]))

    def _other_columns(self) -> Columns:
        """What is left of each room, the amounts that are free to move, and the goal's own."""
        program, plan, name = self.program, self.program.plan, self.program.goal.name
        columns = _each_in_its_row(np.arange(self.n, len(self._size)), 0.0, 1.0)
        free = np.flatnonzero(program.least < program.most)
        machines = self.n + np.arange(self.m)
        if name == "sets":
            surplus = _each_in_its_row(free, 0.0, -1.0)._replace(lower=-plan.stock[free])
            return columns.joined(surplus).joined(_one(-1.0, free, -plan.demand[free]))
        if name == "level":
            peaked = program.peaked & (plan.time > 0)
            return columns.joined(_one(1.0, machines[peaked], -plan.time[peaked]))
        if name == "extra_time":
            return columns.joined(_each_in_its_row(machines, 1.0, -1.0))
        is_first = plan.needs.is_first[free]
        bounds = program.least[free[is_first]], program.most[free[is_first]]
        matrix = free, is_first.cumsum() - 1, np.full(len(free), -1.0)
        return columns.joined(Columns(np.zeros(is_first.sum()), *bounds, *matrix))


def _each_in_its_row(row: Ints, cost: float, value: float) -> Columns:
    zeros = np.zeros(len(row))
    return Columns(zeros + cost, zeros, zeros + np.inf, row, np.arange(len(row)), zeros + value)


def _one(cost: float, row: Ints, value: Floats) -> Columns:
    return Columns(np.full(1, cost), np.zeros(1), np.full(1, np.inf), row, 0 * row, value)

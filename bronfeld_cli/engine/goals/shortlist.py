"""The general model of a goal on some of the pairs, with its answers in the plan's terms."""

import numpy as np

from bronfeld_cli.engine.goals.program import Prices, Program
from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.engine.highs.linear import Linear
from bronfeld_cli.engine.highs.model import build_model
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.subplans import with_pairs
from bronfeld_cli.model.arrays import Flags, Floats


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
        self.listed = np.zeros(len(plan.rate), dtype=bool)
        self.pair = np.zeros(0, dtype=int)
        self._frame = model = self._model(self.listed)
        self._needs, self._machines = model.rows["product"].places, model.rows["machine"].places
        self._shared = np.append(model.rows["max_time"].places, model.rows["limit"].places)
        time = np.where(program.peaked, plan.time * worth, plan.time)
        if program.goal.kind.buys_time:
            time[plan.time == 0] = worth
        self.lp = Linear(
            model,
            context,
            {"product": size, "machine": time},
            worth,
            self._duals(start._replace(need=start.need + program.earned)),
            along and self._duals(along),
        )

    def extend(self, marked: Flags) -> int:
        """List the marked pairs that can be used, and return how many are new."""
        program = self.program
        new = marked & ~self.listed & ~program.barred & (program.most > 0)[program.plan.need]
        if count := np.count_nonzero(new):
            self.listed, self.pair = self.listed | new, np.append(self.pair, np.flatnonzero(new))
            model = self._model(new)
            self.lp.add(model, model.columns["x"].span)
        return int(count)

    @property
    def time(self) -> Floats:
        """For each of `pair`."""
        return self.lp.values[len(self._frame.cost) :]

    @property
    def prices(self) -> Prices:
        y = self.lp.duals
        need = y[self._needs] - self.program.earned
        return Prices(need, 0.0 - y[self._machines], 0.0 - y[self._shared])

    def _model(self, pairs: Flags) -> Model:
        """Its rows, and its columns but for `x`, are the same whichever pairs it has."""
        program = self.program
        plan = with_pairs(program.plan, pairs)
        model = build_model(plan, program.goal, least=program.least, peaked=program.peaked)
        if "peak" in model.columns:  # at the most sets, rounding may take it past 1
            model.upper[model.columns["peak"].span] = np.inf
        return model

    def _duals(self, prices: Prices) -> Floats:
        y = np.zeros(len(self._frame.row_lower))
        y[self._needs], y[self._machines] = prices.need, -prices.machine
        y[self._shared] = -prices.shared
        return y

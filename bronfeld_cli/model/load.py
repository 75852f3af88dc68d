"""The whole order book, less stock, set against the machines' time."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Columns, Flags, Floats, Ints
from bronfeld_cli.model.limits import Draw
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import checks, read_as
from bronfeld_cli.model.solution import need_columns
from bronfeld_cli.model.tolerances import OPTIMAL_GAP

if TYPE_CHECKING:
    import pandas as pd

_DISTINCT_DECIMALS = 8  # loads that agree this far keep the plan's order


@dataclass(frozen=True, eq=False)
class Capacity:
    """What is required of some machines or limits, and what they have, as periods × owners."""

    names: tuple[str, ...]
    available: Floats
    required: Floats

    @cached_property
    def load(self) -> Floats:
        """1 is full. With nothing available it is inf, or NaN if nothing is required either."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.required / self.available

    @cached_property
    def missing(self) -> Floats:
        return np.where(self.load > 1 + OPTIMAL_GAP, self.required - self.available, 0.0)

    @cached_property
    def worst_first(self) -> tuple[Ints, Ints]:
        """Every period and owner, from the highest load down."""
        order = np.argsort(-self.load.round(_DISTINCT_DECIMALS), axis=None, kind="stable")
        period, owner = np.unravel_index(order, self.load.shape)
        return period, owner

    @property
    def overloads(self) -> list[tuple[int, int]]:
        """The period and the owner of each load above 1, worst first."""
        period, owner = self.worst_first
        over = self.missing[period, owner] > 0
        return list(zip(period[over].tolist(), owner[over].tolist(), strict=True))


@dataclass(frozen=True, eq=False, repr=False)
class Load:
    """The work, shared so that the highest load is lowest, then the next.

    Each period bears its own demand. Work that no machine with time can do is `unplaced`, and
    stands on the fastest machine that has a rate for it, if there is one.

    `machines`, `limits`, `allocation` and `unplaced` are data frames with the fields of the JSON
    output.
    """

    plan: Plan
    runs: tuple[Allocation, ...]  # for each period
    unplaced_amounts: Floats  # periods × needs
    only_peak: bool = False  # the runs are just those of the machines that bear a period's peak

    @property
    def peak(self) -> float:
        """The highest load of a machine that has time. 1 is full."""
        return float(self.of_machines.load[self.of_machines.available > 0].max(initial=0.0))

    @property
    def fits(self) -> bool:
        """Whether all the work is placed, and no machine or limit is over."""
        return self.fits_times(1.0)

    def fits_times(self, times: float) -> bool:
        """Whether the work would fit so many times over."""
        loads = np.append(self.of_machines.load, self.of_limits.load)
        is_placed = not self.unplaced_amounts.any()
        return not times or (is_placed and not (loads * times > 1 + OPTIMAL_GAP).any())

    @property
    def unplaced_needs(self) -> Flags:
        return np.asarray(self.unplaced_amounts.any(axis=0))

    @cached_property
    def of_machines(self) -> Capacity:
        """Set-ups are part of what is required."""
        required = np.array([runs.used(self.plan) for runs in self.runs])
        return Capacity(self.plan.machines, self.plan.by_period.time, required)

    @cached_property
    def of_limits(self) -> Capacity:
        """The shared limits, and then each product's `max_time`, which machines share too."""
        plan, capped = self.plan, self._capped
        names = [f"max_time of {plan.need_name(k)}" for k in np.flatnonzero(capped).tolist()]
        most = np.tile(plan.rules.max_time[capped], (len(self.runs), 1))
        required = [np.append(x.drawn(plan), x.held(plan)[capped]) for x in self.runs]
        available = np.hstack([plan.by_period.available, most])
        return Capacity((*plan.limits.names, *names), available, np.array(required))

    @cached_property
    def setups(self) -> Floats:
        """The time that set-ups take, as periods × machines."""
        plan, count = self.plan, len(self.plan.time)
        return np.array([np.bincount(x.machine, x.setups(plan), count) for x in self.runs], float)

    def work_on_machine(self, period: int, machine: int) -> Floats:
        """The time that each product takes of a machine."""
        runs = self.runs[period]
        own = Allocation._make(column[runs.machine == machine] for column in runs)
        return self.plan.needs.total(own.held(self.plan))

    def work_on_limit(self, period: int, limit: int) -> Floats:
        """The amount that each product takes of one of `of_limits`."""
        plan, runs = self.plan, self.runs[period]
        if limit >= len(plan.limits.names):
            need = np.flatnonzero(self._capped)[limit - len(plan.limits.names)]
            return plan.needs.total(runs.held(plan) * (np.arange(len(plan.demand)) == need))
        draw, pair = self._draw, plan.find_pairs(runs.machine, runs.need)
        own = draw.limit == limit
        running, setting_up = np.zeros((2, len(plan.rate)))
        running[draw.pair[own]], setting_up[draw.pair[own]] = (x[own] for x in draw[2:])
        taken = running[pair] * runs.time + setting_up[pair] * runs.setups(plan)
        return np.bincount(plan.product[pair], taken, len(plan.assortment)).astype(np.float64)

    @property
    def read_as(self) -> list[str]:
        """How the plan was understood."""
        return list(read_as(self.plan, "sets"))

    @property
    def checks(self) -> list[str]:
        """The reader's guesses that could change the answer."""
        time = self.of_machines.available.sum(0)
        overall = self.of_machines.required.sum(0)[time > 0] / time[time > 0]
        return checks(self.plan, "sets", 1 / float(overall.max()) if overall.any() else None)

    @property
    def machines(self) -> "pd.DataFrame":
        """Worst first: name, available, required, load, missing; period, setup and overtime."""
        return _frame(self.machine_columns)

    @property
    def limits(self) -> "pd.DataFrame":
        """Worst first: name, available, required, load, missing; and period, if any."""
        return _frame(self.limit_columns)

    @property
    def allocation(self) -> "pd.DataFrame":
        """A row per run: machine, product, time, output; operation, period and setup, if any."""
        return _frame(self.allocation_columns)

    @property
    def unplaced(self) -> "pd.DataFrame":
        """What no machine with time can do: product, amount; operation and period, if any."""
        return _frame(self.unplaced_columns)

    @cached_property
    def machine_columns(self) -> Columns:
        columns, rows = self._capacity_columns(self.of_machines), self.of_machines.worst_first
        if "setup" in self.plan.discrete_rules:
            columns["setup"] = self.setups[rows]
        if self.plan.overtime.any():
            columns["overtime"] = self.plan.by_period.overtime[rows]
        return columns

    @cached_property
    def limit_columns(self) -> Columns:
        return self._capacity_columns(self.of_limits)

    @cached_property
    def allocation_columns(self) -> Columns:
        plan = self.plan
        period = np.repeat(np.arange(len(self.runs)), [len(runs.time) for runs in self.runs])
        runs = Allocation(*map(np.concatenate, zip(*self.runs, strict=True)))
        columns: Columns = {
            "machine": [plan.machines[i] for i in runs.machine.tolist()],
            **need_columns(plan, runs.need),
            **self._period_column(period),
            "time": runs.time,
            "output": runs.time * runs.rates(plan),
        }
        if "setup" in plan.discrete_rules:
            columns["setup"] = runs.setups(plan)
        return columns

    @cached_property
    def unplaced_columns(self) -> Columns:
        period, need = np.nonzero(self.unplaced_amounts)
        return {
            **need_columns(self.plan, need),
            **self._period_column(period),
            "amount": self.unplaced_amounts[period, need],
        }

    @property
    def _capped(self) -> Flags:
        return self.plan.rules.max_time > 0

    @cached_property
    def _draw(self) -> Draw:
        return self.plan.limits.draw(self.plan)

    def _capacity_columns(self, capacity: Capacity) -> Columns:
        rows = period, owner = capacity.worst_first
        return {
            "name": [capacity.names[k] for k in owner.tolist()],
            **self._period_column(period),
            "available": capacity.available[rows],
            "required": capacity.required[rows],
            "load": capacity.load[rows],
            "missing": capacity.missing[rows],
        }

    def _period_column(self, period: Ints) -> Columns:
        periods = self.plan.periods
        return {"period": [periods.labels[t] for t in period.tolist()]} if periods else {}

    def __repr__(self) -> str:
        return f"<Load: peak={self.peak!r}, fits={self.fits}>"


def _frame(columns: Columns) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(columns)

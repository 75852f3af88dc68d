"""What the report of a solved plan gains from periods and their stock balances."""

from itertools import compress

import numpy as np

from bronfeld_cli.horizon.balances import Balances
from bronfeld_cli.horizon.solution import HorizonSolution
from bronfeld_cli.model.arrays import Flags
from bronfeld_cli.model.load import Capacity
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import DISTINCT
from bronfeld_cli.writing.figures import listed, measured, percent
from bronfeld_cli.writing.report import Chart, Column, Ranking, Table
from bronfeld_cli.writing.reports import periods
from bronfeld_cli.writing.reports.bottleneck import Bottleneck, prices_tell, with_nearly_full
from bronfeld_cli.writing.reports.headline import headline, stated_figure, stated_mu
from bronfeld_cli.writing.reports.terms import Terms
from bronfeld_cli.writing.reports.unrolled import per_period

_NAMED = 3  # machines or periods in a headline


def horizon_headline(solution: HorizonSolution, held_by: Bottleneck) -> str:
    """The goal's figure, what binds and when, and what building ahead gains."""
    sentences = [headline(solution), _binding(solution, held_by), _building_ahead(solution)]
    return ". ".join(filter(None, sentences))


class Timeline:
    """The tables and charts over time of an allocation, whether we found it or a planner did."""

    def __init__(self, balances: Balances, scope: str = "") -> None:
        question = balances.question
        self._balances, self._plan, self._scope = balances, question.plan, scope
        self._labels, self._terms = question.plan.by_period.labels, Terms.of(question.plan)
        self._owes = question.goal.kind.may_fall_short
        used = balances.runs.used(question.unrolled).reshape(question.periods, -1)
        self._machines = Capacity(self._plan.machines, self._plan.by_period.time, used)

    def tables(self) -> list[Table]:
        return [periods.heat_map(self._labels, self._machines, self._scope), self._totals()]

    def grids(self) -> list[Table]:
        balances = self._balances
        grids = [
            (
                "Output by period",
                balances.made,
                "What is finished. --format json has more on each.",
            ),
            ("Stock by period", balances.carried, "What is carried at the period's end."),
            ("Backlog by period", balances.backlog, "What is owed at the period's end."),
        ]
        return [table for grid in grids for table in periods.product_grids(self._plan, *grid)]

    def charts(self) -> list[Chart]:
        totals = self._totals()
        plant, *machines = periods.time_charts(totals, self._machines, "Used", self._terms)
        title = "Stock and backlog at the end of each period"
        return [plant, Chart("line", title, totals, ["Carried", "Backlog"]), *machines]

    def _totals(self) -> Table:
        balances, machines = self._balances, self._machines
        available = machines.available.sum(axis=1)
        load = machines.required.sum(axis=1) / np.where(available > 0, available, np.nan)
        overtime = Column(None, "Overtime", balances.overtime.sum(axis=1), unit=self._terms.time)
        columns = [
            *periods.time_columns(self._labels, machines, "Used", self._terms),
            *[overtime] * bool(self._plan.overtime.any()),
            Column(None, "Output", balances.made.sum(axis=1)),
            Column(None, "Delivered", balances.delivered.sum(axis=1), wide=True),
            Column(None, "Carried", balances.carried.sum(axis=1)),
            Column(None, "Backlog", balances.backlog.sum(axis=1), wide=not self._owes),
            Column(None, "Load", load, "load"),
        ]
        note = "Sums over all machines and products. Carried is the stock at the period's end."
        ranking = Ranking(
            "with most stock or backlog", (balances.carried + balances.backlog).sum(1)
        )
        return Table("Periods", columns, note, ranking, scope=self._scope, bars=["Load"])


def _binding(solution: HorizonSolution, held_by: Bottleneck) -> str:
    """The limits and the machines, gathered by their periods unless those differ too much."""
    plan, is_priced = solution.plan, prices_tell(solution)
    held_by = held_by if is_priced else with_nearly_full(solution, held_by)
    names = (*plan.limits.names, *plan.machines)
    binds = np.hstack([per_period(plan, held_by.limits), per_period(plan, held_by.machines)]).T
    groups: dict[tuple[bool, ...], list[str]] = {}
    for name, when in zip(names, binds.tolist(), strict=True):
        if any(when):
            groups.setdefault(tuple(when), []).append(name)
    if len(groups) > _NAMED:
        groups = {tuple(binds.sum(axis=0) > 0): list(compress(names, binds.sum(axis=1) > 0))}
    said = [
        f"{_owners(owners, plan)} in {_when(np.array(when), solution.periods)}"
        for when, owners in groups.items()
    ]
    opening = "The bottleneck is" if is_priced else "It fills"
    return f"{opening} {'; '.join(said)}" if said else ""


def _owners(names: list[str], plan: Plan) -> str:
    is_all = tuple(names) == plan.machines and len(names) > _NAMED + 1
    return f"all {len(names):,} machines" if is_all else listed(names, _NAMED)


def _when(marked: Flags, labels: list[str]) -> str:
    word = f"period{'s' * int(marked.sum() > 1)} " * labels[0].isdigit()
    return word + periods.spans(labels, marked, _NAMED)


def _building_ahead(solution: HorizonSolution) -> str:
    if not solution.build_ahead:
        return "Nothing may be built ahead"
    if (plain := solution.without_building_ahead) is None:
        return "No plan was found with --build-ahead 0"
    terms = Terms.of(solution.plan, solution.goal)
    own, other = solution.mu or 0.0, plain.mu or 0.0
    is_for_most = terms.kind.counts_sets or plain.aim.sets < solution.aim.sets * (1 - DISTINCT)
    if is_for_most:
        gain, size, verb, without = own - other, own, "gains", stated_mu(other)
        amount = measured(gain, "sets", "amount") + (
            f", or {percent(gain / other)}," if other else ""
        )
    else:
        gain, size = solution.aim.sign * (plain.objective - solution.objective), plain.objective
        verb = "gains" if solution.aim.sign < 0 else "saves"
        amount, without = terms.figure(gain, "amount"), stated_figure(terms, plain.objective)
    doubt = "" if solution.status == plain.status == "optimal" else ", in the plans found"
    doubt += ", by HiGHS" * (plain.highs_ran and not solution.highs_ran)
    if gain <= DISTINCT * abs(size):
        return f"Building ahead gains nothing over --build-ahead 0{doubt}"
    return f"Building ahead {verb} {amount} over --build-ahead 0 ({without}{doubt})"

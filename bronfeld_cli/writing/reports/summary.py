"""The lines under the headline: how sure the answer is, how it was found, and of which plan."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import named
from bronfeld_cli.model.rules import RULES
from bronfeld_cli.model.solution import Solution
from bronfeld_cli.model.tolerances import OPTIMAL_GAP
from bronfeld_cli.writing.figures import (
    counted,
    in_period,
    largest_first,
    measured,
    number,
    percent,
)
from bronfeld_cli.writing.report import Fact
from bronfeld_cli.writing.reports.bottleneck import Bottleneck
from bronfeld_cli.writing.reports.headline import is_short
from bronfeld_cli.writing.reports.terms import Terms
from bronfeld_cli.writing.reports.unrolled import unrolled

if TYPE_CHECKING:
    from bronfeld_cli.horizon.balances import Balances

_AMOUNTS_NAMED = 5
_ONE_SET = "one set is the whole assortment"
_SEE_LOAD = "bronfeld load shows every true load, and what fills it"
_MAKE_MOST = "--goal shortage makes as much as can be made"


def demand_facts(solution: Solution) -> list[Fact]:
    """Whether what was asked for can be made, and if not, what is missing."""
    mu, whole = solution.mu or 0.0, solution.whole_sets or 0
    if solution.sets_asked is not None:
        return _shortfall_facts(solution, solution.sets_asked)
    if is_short(solution):
        return _short_facts(solution)
    if not solution.aim.kind.counts_sets:
        most = solution.most_sets
        if most is None or solution.aim.kind.sells or most <= mu * (1 + OPTIMAL_GAP):
            return []
        return [Fact("Most sets", most, "what the plant could make in all its time")]
    if whole >= 2:
        verdict = f"met {whole:,.15g} times over"
    elif whole:
        spare = mu > 1 + OPTIMAL_GAP
        verdict = f"met, with {percent(mu - 1)} to spare" if spare else "met exactly"
    else:
        verdict = f"only {percent(mu)} is met" if mu > 0 else "not met"
    return [Fact("Demand", verdict, _ONE_SET)]


def proof_facts(solution: Solution) -> list[Fact]:
    """How sure the goal's figure is, and what the rules cost."""
    terms = Terms.of(solution.plan, solution.goal)
    side = "Upper" if solution.aim.sign < 0 else "Lower"
    proof = "" if solution.machine_prices is None else "from the prices, checked against the plan"
    facts = [_status(solution, terms), terms.fact(f"{side} bound", solution.objective_bound, proof)]
    if solution.status != "optimal":
        facts.append(Fact("Gap", solution.gap, "the most that a better plan could gain", "share"))
    elif solution.plan.discrete_rules:
        facts.append(Fact("Gap", 0.0, style="share"))
    rules = rule_facts(unrolled(solution).plan, solution.runs)
    return facts + rules + _cost_facts(solution, terms)


def rule_facts(plan: Plan, runs: Allocation) -> list[Fact]:
    terms, rules = Terms.of(plan), []
    for name, rule in RULES.items():
        if (values := getattr(plan.rules, name)).any():
            first = measured(values[0], terms.time * rule.is_time)
            is_alike = (values == values[0]).all()
            rules.append(f"{rule.title} {first if is_alike else f'by {rule.owner}'}")
    facts = [Fact("Rules", ", ".join(rules))] if rules else []
    if "setup" in plan.discrete_rules:
        setups, used = runs.setups(plan), runs.used(plan).sum()
        share = f", {percent(setups.sum() / used)} of the time used" if used else ""
        remark = counted(int(np.count_nonzero(setups)), "set-up") + share
        facts.append(Fact("Set-up time", float(setups.sum()), remark, "amount", terms.time))
    return facts


def charge_facts(balances: "Balances") -> list[Fact]:
    """The overtime and the holding of stock, whose costs belong to no run."""
    plan, charges, facts = balances.question.plan, balances.question.charges, []
    terms = Terms.of(plan)
    if worked := float(balances.overtime.sum()):
        cost = float((balances.overtime * charges.overtime).sum())
        remark = f"of {terms.duration(plan.overtime.sum())} at hand"
        remark += f"; it costs {number(cost, 'amount')} on top" * bool(cost)
        facts.append(Fact("Overtime", worked, remark, "amount", terms.time))
    if holding := float((balances.carried * charges.holding).sum()):
        remark = "of the stock at the end of each period"
        facts.append(Fact("Holding cost", holding, remark, "amount"))
    return facts


def one_set_facts(solution: Solution, held_by: Bottleneck) -> list[Fact]:
    """One set fits in 1/μ of the time, unless rules, limits or stock keep runs from scaling."""
    plan, mu = solution.plan, solution.mu
    if not solution.aim.kind.counts_sets or not mu:
        return []
    if plan.discrete_rules or plan.has_shared_limits or plan.stock.any() or plan.periods:
        return []
    terms, remark = Terms.of(plan), "of the time available"
    for i in np.flatnonzero(held_by.machines)[:1].tolist():
        needed, available = terms.duration(plan.time[i] / mu), terms.duration(plan.time[i], "sets")
        remark = f"{named('machine', plan.machines[i])} needs {needed}, and has {available}"
    return [Fact("Time for one set", 1 / mu, remark, "share")]


def plan_facts(plan: Plan, what_if: Sequence[str], read_as: Sequence[str]) -> list[Fact]:
    """The size of the plan, how it was read, and how it differs from its file."""
    counts = {"machine": len(plan.time), "product": len(plan.assortment)}
    if plan.has_operations:
        counts["operation"] = len(plan.demand)
    counts["rate"] = len(plan.rate)
    if plan.limits.names:
        counts["shared limit"] = len(plan.limits.names)
    if plan.periods:
        counts["period"] = len(plan.periods.labels)
    size = Fact("Plan", ", ".join(counted(count, noun) for noun, count in counts.items()))
    changes = [Fact("What if", "; ".join(what_if))] if what_if else []
    return [size, *labelled("Read as", read_as), *changes]


def next_facts(solution: Solution) -> list[Fact]:
    """The question that a planner asks next."""
    counts_sets = solution.aim.kind.counts_sets
    if is_short(solution):
        return [Fact("Next", _SEE_LOAD)]
    if solution.sets_asked is not None or (counts_sets and not solution.whole_sets):
        return labelled("Next", [_SEE_LOAD, _MAKE_MOST])
    if counts_sets and (solution.mu or 0.0) > 1 + OPTIMAL_GAP:
        return [Fact("Next", "--goal time or --goal level makes one set and no more")]
    return []


def labelled(label: str, lines: Sequence[str]) -> list[Fact]:
    """Several lines under one label."""
    return [Fact("" if k else label, line) for k, line in enumerate(lines)]


def _status(solution: Solution, terms: Terms) -> Fact:
    if solution.status == "optimal":
        return Fact("Status", "optimal", f"proved: no allocation {terms.words.better}", look="good")
    if solution.status == "within_epsilon":
        return Fact("Status", "within epsilon", "close enough; --epsilon 0 asks for the proof")
    stop = "stopped by Ctrl-C" if solution.interrupted else "limit reached"
    return Fact("Status", stop, "the best so far; a better one may exist", look="warning")


def _shortfall_facts(solution: Solution, asked: float) -> list[Fact]:
    plan, terms = solution.plan, Terms.of(solution.plan)
    sets = measured(asked - (solution.mu or 0.0), "sets", "amount")
    facts = [Fact("Short", sets, "every product is cut back, even one that fits", look="bad")]
    if (extra := solution.extra_time) is not None and np.isfinite(extra).all():
        machines = [f"on {name}" for name in plan.machines]
        where = _amounts(extra, terms.time, machines, plan.by_period.labels)
        remark = f"would be enough: {where}"
        facts.append(
            Fact("Extra time", float(extra.sum()), remark, "amount", terms.time, "warning")
        )
    return facts


def _short_facts(solution: Solution) -> list[Fact]:
    """What each product lacks in the end, and at its worst if that is earlier."""
    plan, facts = solution.plan, []
    products = [f"of {name}" for name in plan.products]
    short = np.reshape(solution.product_columns["short"], (-1, len(plan.assortment)))
    if short[-1].any():
        ordered = counted(int(np.count_nonzero(plan.assortment)), "product")
        remark = f"{np.count_nonzero(short[-1]):,} of {ordered}" + ", in the end" * (len(short) > 1)
        lacking = _amounts(short[-1], "", products, [""])
        facts.append(Fact("Short", lacking, remark, look="bad"))
    worst = (np.arange(len(short))[:, None] == short.argmax(axis=0)) & (short > short[-1])
    if worst.any():
        late = _amounts((short * worst).ravel(), "", products, plan.by_period.labels)
        facts.append(Fact("Late", late, "each product's greatest backlog", look="warning"))
    return facts


def _amounts(amounts: Floats, unit: str, owners: Sequence[str], labels: Sequence[str]) -> str:
    """The largest of amounts that go period by period: `8 h on Lathe in May`."""

    def describe(place: int) -> str:
        t, k = divmod(place, len(owners))
        return f"{measured(amounts[place], unit, 'amount')} {owners[k]}{in_period(labels[t])}"

    return largest_first(amounts, describe, _AMOUNTS_NAMED)


def _cost_facts(solution: Solution, terms: Terms) -> list[Fact]:
    is_sets, rules = solution.aim.kind.counts_sets, solution.plan.discrete_rules
    free = solution.continuous_mu if is_sets else solution.continuous_objective
    if free is None:
        return []
    label, cause = "Without rules", "the rules and set-ups" if "setup" in rules else "the rules"
    if rules == ("setup",):
        label, cause = "Without set-ups", "set-ups"
    cost = solution.aim.sign * (solution.objective - free)
    if cost <= OPTIMAL_GAP * abs(free):
        return [terms.fact(label, free, f"{cause} cost nothing")]
    verb = "cost" if solution.aim.sign < 0 else "raise it by"
    verb += "" if solution.status == "optimal" else " at most"
    amount = f"{number(cost, 'amount')} sets" if is_sets else terms.figure(cost, "amount")
    share = f", or {percent(cost / abs(free))}" if free and not terms.kind.lowers_peak else ""
    return [terms.fact(label, free, f"{cause} {verb} {amount}{share}")]

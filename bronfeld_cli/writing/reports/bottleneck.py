"""What holds a result back: machines, products, shared limits and the time per product."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Solution
from bronfeld_cli.model.tolerances import DISTINCT, DUST
from bronfeld_cli.writing.figures import NAMES_LISTED, listed
from bronfeld_cli.writing.report import Fact
from bronfeld_cli.writing.reports.periods import spans
from bronfeld_cli.writing.reports.unrolled import has_timeline, per_period, unrolled
from bronfeld_cli.writing.screen import Look

_NEARLY_ALL = 0.8
_NEARLY_FULL = 0.99


class Bottleneck(NamedTuple):
    """Those with a price. Where prices do not tell: those that are full, or have no surplus.

    With periods, the flags go period by period.
    """

    machines: Flags
    needs: Flags  # under another goal every need has a price, so none stands out
    limits: Flags
    max_time: Flags  # per need

    @classmethod
    def of(cls, solution: Solution) -> "Bottleneck":
        plan, runs = unrolled(solution).plan, solution.runs
        most = plan.rules.max_time
        if not prices_tell(solution):
            machines, needs = _full(runs.used(plan), plan.time), _without_surplus(solution)
            limits = _full(runs.drawn(plan), plan.limits.available)
            max_time = _full(runs.held(plan), most) & (most > 0)
        else:
            machines = _priced(solution.machine_prices, len(plan.time))
            needs = _priced(solution.need_prices, len(most)) & (plan.demand > 0)
            limits = _priced(solution.limit_prices, len(plan.limits.names))
            max_time = _priced(solution.max_time_prices, len(most))
        return cls(
            machines & (plan.time > 0), needs & solution.aim.kind.counts_sets, limits, max_time
        )

    def products(self, plan: Plan) -> Flags:
        return plan.needs.total(self.needs.astype(np.float64)) > 0

    def overall(self, plan: Plan) -> "Bottleneck":
        """Those that hold it back in any period."""
        return Bottleneck(*(per_period(plan, flags).sum(axis=0) > 0 for flags in self))

    def periods(self, plan: Plan) -> Flags:
        """Those in which something runs out, or else those of the orders that cannot be made."""
        machines, needs, limits, max_time = (per_period(plan, x).sum(axis=1) > 0 for x in self)
        runs_out: Flags = machines | limits | max_time
        return runs_out if runs_out.any() else needs

    def document(self, plan: Plan) -> dict[str, object]:
        when = {"periods": list(compress(plan.by_period.labels, self.periods(plan)))}
        return self.overall(plan)._names(plan) | (when if plan.periods else {})

    def _names(self, plan: Plan) -> dict[str, object]:
        named: dict[str, object] = {
            "machines": list(compress(plan.machines, self.machines)),
            "products": list(compress(plan.products, self.products(plan))),
        }
        if plan.has_operations:
            named["operations"] = need_objects(plan, np.flatnonzero(self.needs))
        if plan.limits.names:
            named["limits"] = list(compress(plan.limits.names, self.limits))
        if plan.rules.max_time.any():
            named["max_time"] = need_objects(plan, np.flatnonzero(self.max_time))
        return named


def prices_tell(solution: Solution) -> bool:
    """At the most sets, another goal's prices may be 0 on the very machines that cap the sets."""
    most = solution.most_sets
    is_at_most = most is not None and solution.aim.required_sets >= most * (1 - DISTINCT) > 0
    is_capped = is_at_most or solution.sets_asked is not None
    return solution.machine_prices is not None and not is_capped


def bottleneck_facts(solution: Solution, held_by: Bottleneck) -> list[Fact]:
    """Where prices do not tell, the lines only describe this allocation, as their labels say."""
    plan, priced = solution.plan, prices_tell(solution)
    kind = "Bottleneck" if priced else "Full"
    nearly = ""
    if not priced:
        exactly, held_by = held_by.machines, with_nearly_full(solution, held_by)
        nearly = f"at {_NEARLY_FULL:.0%} or more" * bool((exactly != held_by.machines).any())
    when, held_by = held_by.periods(plan), held_by.overall(plan)
    names, others = _machines(plan, held_by.machines)
    lines = [
        (f"{kind} limits", _names(list(compress(plan.limits.names, held_by.limits)))),
        (f"{kind} max time", _names(need_names(plan, held_by.max_time))),
        (f"{kind} machines", (names, "; ".join(filter(None, [others, nearly])))),
        ("Bottleneck products" if priced else "No surplus of", _needs(plan, held_by.needs)),
    ]
    if has_timeline(plan) and when.any():
        lines.append((f"{kind} periods", (spans(plan.by_period.labels, when), "")))
    doubt = "by the prices so far" if priced and solution.status != "optimal" else ""
    look: Look = "bottleneck" if priced else "plain"
    facts = [
        Fact(label, value, "; ".join(filter(None, [remark, doubt])), look=look)
        for label, (value, remark) in lines
        if value
    ]
    if not (held_by.machines.any() or held_by.limits.any() or held_by.max_time.any()):
        why = _of_more_time(solution) if priced and not solution.aim.kind.counts_sets else ""
        facts.insert(0, Fact(f"{kind} machines", "none", doubt or why))
    return facts


def _of_more_time(solution: Solution) -> str:
    """Where no machine with time has a price, one without time still may."""
    plan = solution.plan
    is_priced = _priced(solution.machine_prices, len(unrolled(solution).plan.time))
    names = [plan.machines[i] for i in np.flatnonzero(per_period(plan, is_priced).any(axis=0))]
    if names:
        return f"but time where there is none may help: {listed(names)}"
    return "more time would not help"


def with_nearly_full(solution: Solution, held_by: Bottleneck) -> Bottleneck:
    """For people, where prices do not tell: under rules, a machine is seldom full to the minute."""
    plan = unrolled(solution).plan
    is_full = solution.runs.used(plan) >= _NEARLY_FULL * plan.time
    return held_by._replace(machines=is_full & (plan.time > 0))


def need_names(plan: Plan, needs: Flags) -> list[str]:
    return [plan.need_name(k) for k in np.flatnonzero(needs).tolist()]


def need_objects(plan: Plan, needs: Sequence[int] | Ints) -> list[dict[str, str]]:
    return [need_object(plan, k) for k in needs]


def need_object(plan: Plan, need: int) -> dict[str, str]:
    """A need as JSON names it."""
    named = {"product": plan.products[plan.needs.product[need]]}
    return named | {"operation": plan.needs.operation[need]} if plan.needs.operation else named


def _names(names: list[str]) -> tuple[str, str]:
    return listed(names) if names else "", ""


def _machines(plan: Plan, binding: Flags) -> tuple[str, str]:
    names = list(compress(plan.machines, binding))
    others = list(compress(plan.machines, ~binding & (plan.time > 0)))
    if len(names) < 2 or len(names) < _NEARLY_ALL * (len(names) + len(others)):
        return _names(names)
    if others:
        return "nearly the whole plant", f"all but {listed(others)}"
    few = len(names) <= NAMES_LISTED
    return "the whole plant", listed(names) if few else f"all {len(names):,} machines with time"


def _needs(plan: Plan, binding: Flags) -> tuple[str, str]:
    count, others = int(binding.sum()), ~binding & (plan.demand > 0)
    if count <= NAMES_LISTED or count < _NEARLY_ALL * (count + others.sum()):
        return _names(need_names(plan, binding))
    every = "every operation" if plan.has_operations else "every product"
    if others.any():
        return f"nearly {every}", f"all but {listed(need_names(plan, others))}"
    return every, ""


def _without_surplus(solution: Solution) -> Flags:
    """The needs of which just enough is made, over all periods."""
    plan, flat = solution.plan, unrolled(solution).plan
    made = solution.runs.output(flat).reshape(-1, len(plan.demand))
    is_spent = _full(plan.demand * (solution.mu or 0.0), made.sum(axis=0) + plan.stock)
    return np.tile(is_spent, len(made)) & (flat.demand > 0)


def _full(used: Floats, available: Floats) -> Flags:
    return available - used <= DUST * available


def _priced(prices: Floats | None, count: int) -> Flags:
    return np.zeros(count, bool) if prices is None else prices > 0

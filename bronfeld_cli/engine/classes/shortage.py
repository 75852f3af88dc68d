"""Why a μ cannot be made: which needs, on which machines, and the bound that follows."""

from collections.abc import Callable, Sequence

import numpy as np

from bronfeld_cli.engine.bounds import Bound
from bronfeld_cli.engine.subplans import makers
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.trace import Shortage

_MOST_NAMES = 6


def shortage_of(plan: Plan, bound: Bound) -> Shortage:
    """The needs that a bound prices, and all that can serve them. `plan` still has its stock."""
    priced = (bound.prices > 0) & (plan.demand > 0)
    serving = np.append(makers(plan, priced), priced[plan.stock > 0])
    needs, machines = (tuple(np.flatnonzero(marked).tolist()) for marked in (priced, serving))
    return Shortage(needs, machines, bound.mu)


def shortage_in_words(plan: Plan, shortage: Shortage) -> str:
    """A shortage as a sentence, in the names of the plan that `shortage_of` was given."""
    machines = [i for i in shortage.machines if i < len(plan.time)]
    needs = _listed(shortage.needs, plan.need_name)
    if len(shortage.needs) == np.count_nonzero(plan.demand) > _MOST_NAMES:
        needs = "the whole assortment"
    stock = len(machines) < len(shortage.machines)
    sets = f"at most {shortage.bound:.7g} sets"
    if not machines:
        return f"No machine can make {needs}" + (f", and the stock gives {sets}." if stock else ".")
    means = "the stock and all their time give" if stock else "all their time gives"
    if len(machines) == len(plan.time) > _MOST_NAMES:
        return f"The machines cannot cover {needs}: {means} {sets}."
    means = means.replace("their", "its") if len(machines) == 1 else means
    return f"Only {_listed(machines, plan.machine_name)} can make {needs}, and {means} {sets}."


def _listed(places: Sequence[int], name: Callable[[int], str]) -> str:
    names = [repr(name(place)) for place in places[:_MOST_NAMES]]
    if len(places) > _MOST_NAMES:
        names[-1] = f"{len(places) - _MOST_NAMES + 1:,} more"
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))

"""How a plan was understood, in the sentences that every result shows."""

import numpy as np

from bronfeld_cli.model.goal_kinds import GOALS, KINDS, GoalName
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.source import Source as Source
from bronfeld_cli.model.source import Waiting as Waiting

# A set is spelled out for this many products.
_SHOWN = 3
_MOST_LEFT_OUT = 40
# An order book this many times too large or too small is doubted.
_FAR = 100
_NOT_USED = "Not used: "
_UNDER_A_GOAL = {
    "cost": "The costs are",
    "price": "The price is",
    "profit": "The profit is",
    "min": "The least output is",
    "max": "The most that sells is",
    "penalty": "The penalty for a unit that is short is",
    "holding_cost": "The cost of holding a unit for a period is",
    "overtime_cost": "The further cost of overtime is",
}


def read_as(plan: Plan, goal: GoalName, sets: float = 1.0) -> tuple[str, ...]:
    """One real cell in words, what a set is, and every number that was left out.

    `sets` is the number that was asked for, which a goal that sells may then sell.
    """
    used, unused = _goal_columns(plan, goal)
    own = plan.source.sentences
    rest = [sentence for sentence in own if sentence.startswith(_NOT_USED)]
    told = [sentence for sentence in own if sentence not in rest]
    return (*_cell(plan), *_making(plan), *_set(plan, goal, sets), *told, *used, *unused, *rest)


def checks(plan: Plan, goal: GoalName, mu: float | None) -> list[str]:
    """Each guess that could change the answer, with the option that settles it."""
    roles = _roles_in_use(plan, goal)
    of_goal = [text for each in plan.source.waiting if each.role in roles for text in each.checks]
    return [*dict.fromkeys([*plan.source.checks, *of_goal, *_scale(plan, goal, mu)])]


def _scale(plan: Plan, goal: GoalName, mu: float | None) -> list[str]:
    """An order book that is far from what the machines can do has likely been misread."""
    if not plan.source.doubts_scale or not plan.has_assortment:
        return []
    least, most = (mu, mu) if mu and KINDS[goal].counts_sets else _bounds_on_sets(plan)
    if least >= _FAR:
        size = f"The machines can make the order book {figure(round(least))} times over"
    elif 0 < most <= 1 / _FAR:
        size = f"The order book needs {figure(round(1 / most))} times the machines' time"
    else:
        return []
    return [
        f"{size}, so a unit may be misread (give --rate-unit, with --rates-are and --time-unit "
        "if those are wrong)."
    ]


def _bounds_on_sets(plan: Plan) -> tuple[float, float]:
    """With all work on its fastest machine: as it falls, and as if any machine could take it."""
    rate = np.where(plan.time[plan.machine] > 0, plan.rate, 0.0)
    best = np.zeros(len(plan.demand))
    np.maximum.at(best, plan.need, rate)
    if not best[plan.demand > 0].all():
        return 0.0, 0.0
    fastest = np.flatnonzero((rate == best[plan.need]) & (rate > 0))
    need = plan.need[fastest]
    work = plan.demand[need] / best[need] / np.bincount(need)[need]
    load = np.bincount(plan.machine[fastest], work, len(plan.time))
    return float((plan.time[load > 0] / load[load > 0]).min()), float(plan.time.sum() / load.sum())


def left_out(labels: list[str], advice: str) -> str:
    """The sentence on numbers that were not used, with the option that they share."""
    more = f" and {len(labels) - _MOST_LEFT_OUT:,} more" * (len(labels) > _MOST_LEFT_OUT)
    advice = advice.replace("apply it", "apply them") if len(labels) > 1 else advice
    return f"{_NOT_USED}{', '.join(labels[:_MOST_LEFT_OUT])}{more}{f' ({advice})' * bool(advice)}."


def figure(value: float) -> str:
    """A number as a planner would type it."""
    return f"{value:,.0f}" if 1e5 <= value < 1e15 else f"{value:,.6g}"


def time_in_words(value: float, unit: str | None) -> str:
    """A time with its unit: 7.5 h, 3 shifts, 15 × 8h."""
    plural = "" if value == 1 else "s"
    if unit is None:
        return f"{figure(value)} unit{plural} of time"
    if unit[0].isdigit():
        return f"{figure(value)} × {unit}"
    return f"{figure(value)} {unit}{plural * (unit not in ('s', 'min', 'h'))}"


def every(unit: str | None) -> str:
    """What follows a rate: an hour, a shift, in 8h."""
    if unit is None:
        return "in one unit of time"
    if unit[0].isdigit():
        return f"in {unit}"
    return {"s": "a second", "min": "a minute", "h": "an hour"}.get(unit, f"a {unit}")


def amount_in_words(value: float, unit: str, product: str) -> str:
    """So much of a product: 300 Cap, 540 kg of Resin, 20 of product 4001."""
    name = named("product", product)
    if unit in ("", "piece"):
        return f"{figure(value)} {'of ' * (name != product)}{name}"
    return f"{figure(value)} {unit} of {name}"


def named(what: str, name: str) -> str:
    """A name in a sentence. One that starts with a digit would read as an amount."""
    return f"{what} {name}" if name[:1].isdigit() or what == "operation" else name


def _cell(plan: Plan) -> list[str]:
    if not len(plan.rate):
        return []
    machine, says = plan.source.cell or (int(np.searchsorted(plan.start, 0, "right")) - 1, "")
    unit = plan.source.time_unit
    says = says or (
        f"{named('Machine', plan.machines[machine])} makes "
        f"{amount_in_words(plan.rate[0], '', plan.need_name(plan.need[0]))} {every(unit)}"
    )
    return [f"{says}, and has {time_in_words(plan.time[machine], unit)}{_in_all(plan)}."]


def _in_all(plan: Plan) -> str:
    count = len(plan.by_period.labels)
    return f" over the {count:,} periods" * (count > 1)


def _making(plan: Plan) -> list[str]:
    if plan.source.are_stages:
        return ["A product must pass every machine that has a number for it."]
    if plan.has_operations:
        return ["A product needs all its operations, each on any machine with a rate for it."]
    sentences = ["Any one machine with a rate can make a product by itself."]
    if plan.source.may_be_stages and len(plan.rate) > np.count_nonzero(np.bincount(plan.need)):
        sentences.append("(If it must pass them all, give --machines-are stages.)")
    return sentences


def _set(plan: Plan, goal: GoalName, sets: float) -> list[str]:
    wanted = np.flatnonzero(plan.assortment)
    if not len(wanted):
        return []
    shown = wanted if len(wanted) <= _SHOWN else wanted[: _SHOWN - 1]
    parts = [
        amount_in_words(plan.assortment[j], plan.source.amount, plan.products[j]) for j in shown
    ]
    parts += [f"{len(wanted) - len(shown):,} more products"] * (len(wanted) > _SHOWN)
    is_most = KINDS[goal].sells and "max" not in plan.sales
    most = (
        "that sells"
        if sets <= 1
        else f"{figure(sets)} sets sell"
        if sets < np.inf
        else "the sets asked for sell"
    )
    return [f"A set is {_joined(parts)}{_in_all(plan)}{f', and no more than {most}' * is_most}."]


def _roles_in_use(plan: Plan, goal: GoalName) -> set[str]:
    """A profit is already net of costs."""
    roles = {*KINDS[goal].roles}
    is_net = "profit" in roles and any(each.role == "profit" for each in plan.source.waiting)
    return roles - {"cost", "price"} if is_net else roles


def _goal_columns(plan: Plan, goal: GoalName) -> tuple[list[str], list[str]]:
    """Sentences on the columns that this goal uses, and on those that wait for another."""
    waiting = plan.source.waiting
    roles = _roles_in_use(plan, goal)
    used = [
        f"{opening} {_joined(labels)}."
        for role, opening in _UNDER_A_GOAL.items()
        if role in roles
        if (labels := [f"{each.label}{each.per}" for each in waiting if each.role == role])
    ]
    unused: dict[str, list[str]] = {}
    for each in [each for each in waiting if each.role not in roles]:
        first = next((name for name, kind in GOALS.items() if each.role in kind.roles), goal)
        is_in_profit = each.role in KINDS[goal].roles
        advice = (
            "the profit is net of costs" if is_in_profit else f"to apply it, give --goal {first}"
        )
        unused.setdefault(advice, []).append(each.label)
    return used, [left_out(labels, advice) for advice, labels in unused.items()]


def _joined(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))

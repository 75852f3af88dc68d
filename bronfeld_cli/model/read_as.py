"""How a plan was understood, in the sentences that every result shows."""

import numpy as np

from bronfeld_cli.model.goal import ROLES_OF_GOAL, GoalName
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.source import Source as Source
from bronfeld_cli.model.source import Waiting as Waiting

# A set is spelled out for this many products.
_SHOWN = 3
_MOST_LEFT_OUT = 40
_NOT_USED = "Not used: "
_UNDER_A_GOAL = {
    "cost": "The costs are",
    "price": "The price is",
    "profit": "The profit is",
    "min": "The least output is",
    "max": "The most that sells is",
}


def read_as(plan: Plan, goal: GoalName) -> tuple[str, ...]:
    """One real cell in words, what a set is, and every number that was left out."""
    used, unused = _goal_columns(plan, goal)
    own = plan.source.sentences
    rest = [sentence for sentence in own if sentence.startswith(_NOT_USED)]
    told = [sentence for sentence in own if sentence not in rest]
    return (*_cell(plan), *_making(plan), *_set(plan, goal), *told, *used, *unused, *rest)


def checks(plan: Plan, goal: GoalName, mu: float | None) -> list[str]:
    """Each guess that could change the answer, with the option that settles it."""
    return list(plan.source.checks)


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
    says = says or (
        f"{named('Machine', plan.machines[machine])} makes "
        f"{amount_in_words(plan.rate[0], '', plan.need_name(plan.need[0]))} in one unit of time"
    )
    return [f"{says}, and has {time_in_words(plan.time[machine], plan.source.time_unit)}."]


def _making(plan: Plan) -> list[str]:
    if plan.source.are_stages:
        return ["A product must pass every machine that has a number for it."]
    if plan.has_operations:
        return ["A product needs all its operations, each on any machine with a rate for it."]
    sentences = ["Any one machine with a rate can make a product by itself."]
    if plan.source.may_be_stages and len(plan.rate) > np.count_nonzero(np.bincount(plan.need)):
        sentences.append("(If it must pass them all, give --machines-are stages.)")
    return sentences


def _set(plan: Plan, goal: GoalName) -> list[str]:
    wanted = np.flatnonzero(plan.assortment)
    if not len(wanted):
        return []
    shown = wanted if len(wanted) <= _SHOWN else wanted[: _SHOWN - 1]
    parts = [
        amount_in_words(plan.assortment[j], plan.source.amount, plan.products[j]) for j in shown
    ]
    parts += [f"{len(wanted) - len(shown):,} more products"] * (len(wanted) > _SHOWN)
    is_most = goal == "profit" and "max" not in plan.sales
    return [f"A set is {_joined(parts)}{', and no more than that sells' * is_most}."]


def _goal_columns(plan: Plan, goal: GoalName) -> tuple[list[str], list[str]]:
    """Sentences on the columns that this goal uses, and on those that wait for another."""
    waiting = plan.source.waiting
    roles = {*ROLES_OF_GOAL.get(goal, ())}
    is_net = goal == "profit" and any(each.role == "profit" for each in waiting)
    roles -= {"cost", "price"} if is_net else set()
    used = [
        f"{opening} {_joined(labels)}."
        for role, opening in _UNDER_A_GOAL.items()
        if role in roles
        if (labels := [f"{each.label}{each.per}" for each in waiting if each.role == role])
    ]
    unused: dict[str, list[str]] = {}
    for each in [each for each in waiting if each.role not in roles]:
        advice = f"to apply it, give --goal {'cost' if each.role == 'cost' else 'profit'}"
        unused.setdefault("the profit is net of costs" if is_net else advice, []).append(each.label)
    return used, [left_out(labels, advice) for advice, labels in unused.items()]


def _joined(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))

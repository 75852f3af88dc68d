"""The further columns that a plan can have, and what each does to it. A new one is a row here."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.forms.tables import as_given
from bronfeld_cli.model.given import Given, Owner
from bronfeld_cli.model.plan_data import PlanData
from bronfeld_cli.model.rules import RULES
from bronfeld_cli.model.values import first_bad, out_of_range


class Role(NamedTuple):
    """`apply` changes a plan that is still being built."""

    owners: tuple[Owner, ...]
    apply: Callable[[PlanData, str, Given], None]
    is_whole: bool = False
    is_signed: bool = False


def apply_role(plan: PlanData, name: str, value: Any) -> None:
    """Check a column in any of its forms, and apply it. The most specific table goes first."""
    if name not in ROLES:
        raise TypeError(f"{name!r} is no column of a plan; use one of {', '.join(ROLES)}")
    role = ROLES[name]
    for given in sorted(as_given(plan, name, role.owners, value), key=lambda x: -x.specificity):
        values = np.nan_to_num(
            given.values, posinf=0.0 if name == "max" else np.inf, neginf=-np.inf
        )
        if (row := first_bad(np.abs(values) if role.is_signed else values)) is not None:
            raise out_of_range(name + given.whose(plan, row), values[row])
        if role.is_whole and (values % 1).any():
            raise InputError(f"{name} must be a whole number")
        role.apply(plan, name, given)


def _allowed(plan: PlanData, _: str, given: Given) -> None:
    plan.pairs = plan.pairs.kept(given.per_pair(plan) != 0)


def _count(plan: PlanData, _: str, given: Given) -> None:
    count, own = np.nan_to_num(given.per_machine(plan), nan=1.0), plan.by_period
    plan.set_by_period(own._replace(time=own.time * count, overtime=own.overtime * count))


def _overtime(plan: PlanData, _: str, given: Given) -> None:
    own, stated = plan.by_period, given.per_machine(plan)
    overtime = np.where(np.isnan(stated), own.overtime, stated)
    plan.set_by_period(own._replace(time=own.time - own.overtime + overtime, overtime=overtime))


def _overtime_cost(plan: PlanData, _: str, given: Given) -> None:
    plan.overtime_cost = np.nan_to_num(given.per_machine(plan))


def _efficiency(plan: PlanData, name: str, given: Given) -> None:
    for row in np.flatnonzero(given.values > 5)[:1].tolist():
        share = given.values[row]
        raise InputError(f"{name}{given.whose(plan, row)} is {share:g}; give it as {share / 100:g}")
    rate = plan.rate * np.nan_to_num(given.per_pair(plan), nan=1.0)
    plan.pairs = plan.pairs.with_columns(rate=rate).kept(rate > 0)


def _stock(plan: PlanData, _: str, given: Given) -> None:
    plan.stock = np.nan_to_num(given.per_product(plan))[plan.needs.product]


def _sales(plan: PlanData, name: str, given: Given) -> None:
    plan.sales = {**plan.sales, name: given.per_product(plan)}


def _added(plan: PlanData, name: str, given: Given) -> None:
    """Tables add up, and a value that one of them lacks stays unknown."""
    _add(plan, name, given.per_pair(plan))


def _cost(plan: PlanData, name: str, given: Given) -> None:
    if given.owner == "machine":
        _added(plan, "time_cost", given)
    elif given.machine is None and given.need is None:
        _add(plan, name, np.where(plan.needs.is_first[plan.need], given.per_pair(plan), 0.0))
    else:
        _added(plan, name, given)


def _profit(plan: PlanData, name: str, given: Given) -> None:
    (_added if given.owner == "rate" else _sales)(plan, name, given)


def _add(plan: PlanData, name: str, values: Floats) -> None:
    plan.pairs = plan.pairs.with_columns(**{name: plan.pairs.columns.get(name, 0.0) + values})


def _setup(plan: PlanData, name: str, given: Given) -> None:
    own = plan.pairs.columns.get(name, np.nan)
    merged = np.where(np.isnan(own), given.per_pair(plan), own)
    plan.pairs = plan.pairs.with_columns(**{name: merged})


def _rule(plan: PlanData, name: str, given: Given) -> None:
    """A machine or a product that already has its own value keeps it."""
    own = getattr(plan.rules, name)
    other = given.per_machine(plan) if RULES[name].owner == "machine" else given.per_need(plan)
    plan.rules = plan.rules._replace(**{name: np.where(own > 0, own, np.nan_to_num(other))})


_ANY: tuple[Owner, ...] = ("rate", "machine", "product")

ROLES = {
    "allowed": Role(("rate",), _allowed),
    "count": Role(("machine",), _count),
    "overtime": Role(("machine",), _overtime),
    "overtime_cost": Role(("machine",), _overtime_cost),  # per unit of overtime, on top
    "efficiency": Role(("machine", "rate"), _efficiency),
    "stock": Role(("product",), _stock),
    "cost": Role(_ANY, _cost),  # per unit made, but a machine's is per unit of time
    "time_cost": Role(_ANY, _added),  # per unit of time, whoever it is given for
    "price": Role(("product",), _sales),
    "profit": Role(("rate", "product"), _profit, is_signed=True),
    "min": Role(("product",), _sales),
    "max": Role(("product",), _sales),
    "penalty": Role(("product",), _sales),  # per unit that is short
    "holding_cost": Role(("product",), _sales),  # per unit in stock at the end of a period
    "setup": Role(_ANY, _setup),
    **{name: Role((rule.owner,), _rule, not rule.is_time) for name, rule in RULES.items()},
}

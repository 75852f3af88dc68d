"""The standard tables that give a plan back when they are read."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import checks
from bronfeld_cli.model.rules import RULES

# Names and numbers by heading. A blank is "" or NaN.
Columns = dict[str, list[str] | Floats]

# A faulty column refuses the goals that need it. These columns go with it, so that the tables
# refuse those goals too, and do not answer them with a part of the numbers.
_GO_TOGETHER = {
    "cost": ("cost", "time_cost", "price"),
    "price": ("price",),
    "profit": ("profit", "price"),
    "min": ("min", "max", "price", "profit"),
    "max": ("min", "max", "price", "profit"),
}


def unsound_columns(plan: Plan) -> set[str]:
    """The columns that cannot be written, as a cell of theirs is at fault."""
    faulty = [each for each in plan.source.waiting if each.faults]
    unsound = {column for each in faulty for column in _GO_TOGETHER.get(each.role, ())}
    earnings = {"price", "profit"} & {*_stated(plan.sales), *plan.pairs.columns}
    has_a_goal = plan.has_assortment or bool(earnings - unsound)
    if faulty and not (has_a_goal and all(each.role in _GO_TOGETHER for each in faulty)):
        raise InputError(*dict.fromkeys(fault for each in faulty for fault in each.faults))
    return unsound


def checks_of_all_goals(plan: Plan) -> list[str]:
    """What is doubtful in the tables, which serve every goal."""
    of_goals = [check for each in plan.source.waiting for check in each.checks]
    return list(dict.fromkeys([*checks(plan, "sets", None), *of_goals]))


def standard_tables(plan: Plan) -> dict[str, Columns]:
    """By name, without the tables and the columns that have nothing to say."""
    plan = _without(plan, unsound_columns(plan))
    by_product, by_operation = _rules_of_work(plan)
    machine_rules = {x: getattr(plan.rules, x) for x in RULES if RULES[x].owner == "machine"}
    tables = {"about": _about(plan), "rates": _rates(plan), "time": _time(plan)}
    if plan.has_assortment:
        tables["assortment"] = _assortment(plan)
    if numbers := _stated(_zeros_blank({"overtime_cost": plan.overtime_cost, **machine_rules})):
        tables["machines"] = {"machine": list(plan.machines), **numbers}
    stock = _zeros_blank({"stock": plan.stock[plan.needs.first]})
    if numbers := _stated({**stock, **plan.sales, **_zeros_blank(by_product)}):
        tables["products"] = {"product": list(plan.products), **numbers}
    if numbers := _stated(_zeros_blank(by_operation)):
        tables["operations"] = {**_work(plan, np.arange(len(plan.demand))), **numbers}
    if plan.limits.names:
        tables["limits"], tables["usage"] = _limits(plan), _usage(plan)
    return tables


def _without(plan: Plan, columns: set[str]) -> Plan:
    plan = copy.copy(plan)
    plan.sales = {name: values for name, values in plan.sales.items() if name not in columns}
    kept = {name: values for name, values in plan.pairs.columns.items() if name not in columns}
    plan.pairs = replace(plan.pairs, columns=kept)
    return plan


def _about(plan: Plan) -> Columns:
    stated = {"format": "1"} | ({"time_unit": unit} if (unit := plan.source.time_unit) else {})
    return {"key": list(stated), "value": list(stated.values())}


def _rates(plan: Plan) -> Columns:
    """Work that no machine can do keeps one row, with the rate 0."""
    undone = np.flatnonzero(np.bincount(plan.need, minlength=len(plan.demand)) == 0)
    need = np.append(plan.need, undone)
    order = np.argsort(need, kind="stable")

    def padded(values: Floats | Ints, filler: float) -> Floats:
        return np.append(values, np.full(len(undone), filler))[order]

    return {
        "machine": _named(plan.machines, padded(plan.machine, 0).astype(int)),
        **_work(plan, need[order]),
        "rate": padded(plan.rate, 0),
        **_stated({name: padded(values, np.nan) for name, values in plan.pairs.columns.items()}),
    }


def _time(plan: Plan) -> Columns:
    own = plan.by_period
    keys, cells = _by_period(plan, "machine", plan.machines, np.ones(own.time.shape, dtype=bool))
    time, overtime = own.time[cells], own.overtime[cells]
    if not overtime.any():
        return {**keys, "time": time}
    # Taking the overtime off again leaves rounding in the last digit.
    regular = np.array([float(f"{value:.14g}") for value in (time - overtime).tolist()])
    return {**keys, "time": np.where(overtime > 0, regular, time), "overtime": overtime}


def _assortment(plan: Plan) -> Columns:
    assortment = plan.by_period.assortment
    is_listed = assortment > 0
    is_listed[0] |= ~is_listed.any(axis=0)
    keys, cells = _by_period(plan, "product", plan.products, is_listed)
    return {**keys, "assortment": assortment[cells]}


def _limits(plan: Plan) -> Columns:
    available = plan.by_period.available
    keys, cells = _by_period(plan, "limit", plan.limits.names, np.ones(available.shape, dtype=bool))
    return {**keys, "available": available[cells]}


def _usage(plan: Plan) -> Columns:
    usage = plan.limits.usage
    return {
        "limit": _named(plan.limits.names, usage.limit),
        "machine": _named((*plan.machines, ""), usage.machine),
        "product": _named((*plan.products, ""), usage.product),
        "per_hour": usage.per_hour,
        "per_unit": usage.per_unit,
    }


def _rules_of_work(plan: Plan) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The rules that are alike for all operations of each product, and the others."""
    by_product, by_operation = {}, {}
    for name in [name for name, rule in RULES.items() if rule.owner == "product"]:
        values = getattr(plan.rules, name)
        if (values == values[plan.needs.first][plan.needs.product]).all():
            by_product[name] = values[plan.needs.first]
        else:
            by_operation[name] = values
    return by_product, by_operation


def _by_period(
    plan: Plan, owner: str, names: Sequence[str], is_listed: Flags
) -> tuple[Columns, tuple[Ints, Ints]]:
    """The keys of the marked cells of a periods × owners array, by owner, and those cells."""
    place, period = np.nonzero(is_listed.T)
    keys: Columns = {owner: _named(names, place)}
    if plan.periods:
        keys["period"] = _named(plan.periods.labels, period)
    return keys, (period, place)


def _work(plan: Plan, need: Ints) -> Columns:
    keys: Columns = {"product": _named(plan.products, plan.needs.product[need])}
    if plan.needs.operation is not None:
        # In the tables, only a product's one and only operation may go without a name.
        is_alone = (np.bincount(plan.needs.product) == 1)[plan.needs.product]
        names = zip(plan.needs.operation, is_alone.tolist(), strict=True)
        keys["operation"] = _named(
            [x or ("" if alone else "(unnamed)") for x, alone in names], need
        )
    return keys


def _named(names: Sequence[str], places: Ints) -> list[str]:
    return [names[k] for k in places.tolist()]


def _zeros_blank(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    return {name: np.where(values > 0, values, np.nan) for name, values in columns.items()}


def _stated(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    return {name: values for name, values in columns.items() if not np.isnan(values).all()}

"""Joining the rates to the time and the assortment, by name."""

from itertools import repeat
from typing import NamedTuple

import numpy as np

from bronfeld_cli.arrays import Flags, Floats, Ints
from bronfeld_cli.errors import InputError
from bronfeld_cli.names import fold_all, nearest
from bronfeld_cli.plan import Plan
from bronfeld_cli.reading import words
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.layouts.margin import OWNER
from bronfeld_cli.reading.layouts.tables import Lines, Margin, Margins, Pairs
from bronfeld_cli.reading.words import Role

# Looking for the nearest name takes a moment for each thousand names.
_MOST_TO_SEARCH = 20_000


class _Side(NamedTuple):
    """The plan's machines or its products."""

    names: list[str]
    values: Floats  # the time or the assortment
    position: Ints  # of each of the rates' names


def join(rates: Pairs, margins: Margins, context: Context) -> Plan:
    origin = rates.machines.sheet.origin
    if "assortment" not in margins:
        raise _missing_assortment(origin, rates.margins.get("time"))
    for lines, what in ((rates.machines, "machine"), (rates.products, "product")):
        if not lines.names:
            raise InputError(f"{origin}: no {what} has a rate; fill in the rates")
    machines = _side(rates.machines, margins.get("time"), "time", rates.is_list, context)
    products = _side(rates.products, margins["assortment"], "assortment", rates.is_list, context)
    if not products.values.any():
        context.fault(
            f"{margins['assortment'].place(0)}: the assortment is all zeros; "
            "a set needs at least one product"
        )
    machine, product, rate = _unique_pairs(rates, machines, products, context)
    context.stop_on_faults()

    if context.cycle_times:
        rate = np.divide(1.0, rate, out=np.zeros_like(rate), where=rate > 0)
    plan = Plan.from_pairs(machine, product, rate, machines.values, products.values)
    # The names are already known to differ, and checking them again is slow.
    plan.machines, plan.products = tuple(machines.names), tuple(products.names)
    rules = {role: _rule(margins[role], machines) for role in words.RULES if role in margins}
    return plan.with_rules(**rules) if rules else plan


def suggestion(name: str, names: list[str]) -> str:
    """A question about the nearest name, or nothing."""
    meant = nearest(name, names[:_MOST_TO_SEARCH])
    return f" (is it {quoted(meant)}?)" if meant else ""


def _missing_assortment(origin: str, time: Margin | None) -> InputError:
    """The one line of a grid that has no time is likely the assortment, by another name."""
    advice = "name yours with --assortment-name"
    if time and len(untimed := np.flatnonzero(np.isnan(time.values))) == 1:
        advice = f"give --assortment-name {quoted(time.lines.names[untimed[0]])} if that is it"
    return InputError(
        f"{origin}: the assortment is missing; add a row named 'assortment' with the amount of "
        f"each product in one set, {advice}, or give --assortment FILE"
    )


def _side(
    lines: Lines, margin: Margin | None, role: Role, is_list: bool, context: Context
) -> _Side:
    """A grid gives the order of the names. For a list, the margin's table does."""
    own = np.arange(len(lines.rows), dtype=np.int32)
    if margin is None:
        context.notice(
            f"{lines.sheet.origin} gives no time, so every machine has time 1; "
            "if it is under another heading, give --time-name"
        )
        return _Side(lines.names, np.ones(len(own)), own)
    entry = _positions(lines.keys, margin.lines.keys)
    values = np.r_[margin.values, np.nan][entry]
    others = np.delete(np.arange(len(margin.values)), entry[entry >= 0])
    _refuse_missing(lines, margin, role, entry, np.isnan(values), others, context)

    others = others[~np.isnan(margin.values[others])].tolist()
    if others:
        context.notice(
            f"{margin.lines.sheet.origin}: there are no rates for "
            f"{listed(others, lambda k: quoted(margin.lines.names[k]))}"
        )
    names = lines.names + [margin.lines.names[k] for k in others]
    values = np.r_[values, margin.values[others]]
    if not is_list:
        return _Side(names, values, own)
    order = np.argsort(np.r_[entry, others])
    position = np.argsort(order).astype(np.int32)[own]
    return _Side(np.array(names, dtype=object)[order].tolist(), values[order], position)


def _positions(keys: list[str], among: list[str]) -> Ints:
    """Where each key stands among the others, or -1."""
    if keys == among:
        return np.arange(len(keys))
    index = dict(zip(among, range(len(among)), strict=True))
    return np.fromiter(map(index.get, keys, repeat(-1)), np.intp, len(keys))


def _refuse_missing(
    lines: Lines,
    margin: Margin,
    role: Role,
    entry: Ints,
    missing: Flags,
    others: Ints,
    context: Context,
) -> None:
    unmatched = [margin.lines.names[k] for k in others[:_MOST_TO_SEARCH].tolist()]

    def describe(k: int) -> str:
        name = quoted(lines.names[k])
        if entry[k] < 0:
            return (
                f"{lines.place(k)}: the {OWNER[role]} {name} has no {role} in "
                f"{margin.lines.sheet.origin}{suggestion(lines.names[k], unmatched)}; "
                f"add it there, mend the name, or give --ignore {name}"
            )
        unused = "does not work" if role == "time" else "is not needed"
        other = "assortment" if role == "time" else "time"
        return (
            f"{margin.place(entry[k])}: {name} has no {role}; type it, or 0 if the "
            f"{OWNER[role]} {unused}; if it is no {OWNER[role]}, give --ignore {name} or "
            f"--{other}-name {name}"
        )

    context.faults([k for k in np.flatnonzero(missing).tolist() if lines.keys[k]], describe)


def _unique_pairs(
    rates: Pairs, machines: _Side, products: _Side, context: Context
) -> tuple[Ints, Ints, Floats]:
    """The pairs in the plan's order. One that is listed again must have the same rate."""
    if not rates.is_list:
        return rates.machine, rates.product, rates.value
    machine, product = machines.position.take(rates.machine), products.position.take(rates.product)
    pair = machine.astype(np.int64) * len(products.names) + product
    if (pair[1:] > pair[:-1]).all():
        return machine, product, rates.value
    order = np.argsort(pair)
    if (again := np.diff(pair[order], prepend=-1) == 0).any():
        order = np.argsort(pair, kind="stable")
        later, earlier = order[again].tolist(), order[np.flatnonzero(again) - 1].tolist()
        context.faults(
            np.flatnonzero(rates.value[later] != rates.value[earlier]),
            lambda k: (
                f"{rates.place(later[k])}: {quoted(machines.names[machine[later[k]]])} already "
                f"has another rate for {quoted(products.names[product[later[k]]])} in cell "
                f"{rates.place(earlier[k]).rpartition(' ')[2]}; keep one"
            ),
        )
        context.notice(
            f"{rates.place(later[0])}: a pair listed again with the same rate counts once"
        )
        order = order[~again]
    return machine[order], product[order], rates.value[order]


def _rule(margin: Margin, machines: _Side) -> Floats:
    """A rule's value for each machine, or 0 where it has none."""
    entry = _positions(fold_all(machines.names), margin.lines.keys)
    values: Floats = np.nan_to_num(np.append(margin.values, 0.0)[entry])
    return values

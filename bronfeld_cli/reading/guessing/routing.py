"""The rates as the plan's pairs, each once and with its operation."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints, is_among
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.join import Side
from bronfeld_cli.reading.guessing.layouts.fields import Entries
from bronfeld_cli.reading.guessing.layouts.marks import tell_of_merges
from bronfeld_cli.reading.guessing.layouts.repeats import Repeats
from bronfeld_cli.reading.guessing.rates import Rates


class Routing(NamedTuple):
    """A row for each pair. `entry` is its place among the rates' entries, or -1."""

    machine: Ints
    product: Ints
    rate: Floats
    operation: list[str] | None
    entry: Ints | None  # None if the rows are the entries


def routing_of(rates: Rates, machines: Side, products: Side, context: Context) -> Routing:
    entries, field = rates.entries, rates.entries.field
    if field.across and "operation" not in field.names:
        return Routing(entries.row, entries.column, rates.value, None, None)
    machine, product = entries.code("machine"), entries.code("product")
    if not field.across:
        machine, product = machines.position.take(machine), products.position.take(product)
    if "operation" not in field.names:
        kept = _once_each(rates, Repeats.of(machine, product), context)
        if len(kept) == len(machine) and (kept[1:] > kept[:-1]).all():
            return Routing(machine, product, rates.value, None, None)
        return Routing(machine[kept], product[kept], rates.value[kept], None, kept)

    lines, operation = field.names["operation"].lines, entries.code("operation")
    named = lines.take([k for k, key in enumerate(lines.keys) if key])
    named.check_names("operation", context)
    need = product.astype(np.int64) * len(lines.keys) + operation
    kept = np.sort(_once_each(rates, Repeats.of(need, machine), context))
    kept = kept[rates.value[kept] > 0]
    needs = _needs(rates, need, products, context)
    kept = kept[is_among(need[kept], needs)]
    # Rows with the rate 0 go first: they make each operation needed, in the table's order.
    owner, own = np.divmod(np.append(needs, need[kept]), len(lines.keys))
    return Routing(
        np.append(np.zeros(len(needs), dtype=np.int32), machine[kept]),
        owner,
        np.append(np.zeros(len(needs)), rates.value[kept]),
        np.array(lines.names, dtype=object)[own].tolist(),
        np.append(np.full(len(needs), -1), kept),
    )


def _needs(rates: Rates, need: Ints, products: Side, context: Context) -> Ints:
    """The products' operations in order, but for those that are ignored or take no time."""
    entries, field = rates.entries, rates.entries.field
    lines, code = field.names["operation"]
    side = field.down if "operation" in field.down else field.across
    if "product" in side:
        owner = side["product"].code
        listed_needs = (owner if field.across else products.position[owner]).astype(np.int64) * len(
            lines.keys
        ) + code
    else:
        listed_needs = need[rates.value > 0]
    needs = listed_needs[np.sort(np.unique(listed_needs, return_index=True)[1])]
    ignored = [k for k, key in enumerate(lines.keys) if key and context.ignores(key)]
    needs = needs[~np.isin(needs % len(lines.keys), ignored)]

    def name(key: int) -> str:
        product, operation = divmod(key, len(lines.keys))
        return f"{quoted(lines.names[operation])} of {quoted(products.names[product])}"

    kind = field.sheet.kind[field.rows[entries.row], field.columns[entries.column]]
    is_free = is_among(needs, need[(rates.value == 0) & (kind != kinds.DASH)])
    if rates.has_cycles and (is_free := is_free & ~is_among(needs, need[rates.value > 0])).any():
        free = listed(needs[is_free], name)
        context.say(f"These operations take no time, and were left out: {free}.")
        needs = needs[~is_free]
    _refuse_unnamed(entries, need, needs, context)
    return needs


def _refuse_unnamed(entries: Entries, need: Ints, needs: Ints, context: Context) -> None:
    """A product with named operations has no rate without one."""
    keys = entries.field.names["operation"].lines.keys
    if "" in keys:
        owner, operation = np.divmod(needs, len(keys))
        doubtful = needs[(operation == keys.index("")) & (np.bincount(owner)[owner] > 1)]
        context.faults(
            np.flatnonzero(is_among(need, doubtful) & (entries.value > 0)),
            lambda k: (
                f"{entries.place(k)}: this rate for {quoted(entries.name('product', k))} names no "
                "operation, but others do; type its operation"
            ),
        )


def _once_each(rates: Rates, pairs: Repeats, context: Context) -> Ints:
    """The entries in the order of their pairs. A pair has one rate."""
    entries = rates.entries

    def describe(clash: tuple[int, int]) -> str:
        later, earlier = clash
        return (
            f"{entries.place(later)}: {quoted(entries.name('machine', later))} already has another "
            f"rate for {quoted(entries.name('product', later))} in cell {entries.address(earlier)}"
            "; keep one, or name their operations in a column 'operation'"
        )

    context.faults(pairs.differing(rates.value), describe)
    tell_of_merges(entries, pairs, context)
    for k in pairs.later[:1].tolist():
        context.notice(f"{entries.place(k)}: a pair listed again with the same rate counts once")
    return pairs.first

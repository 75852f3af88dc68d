"""The rates as the plan's pairs, each once and with its operation."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints, is_among
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.join import Side
from bronfeld_cli.reading.guessing.layouts.fields import Entries, Field
from bronfeld_cli.reading.guessing.rates import Rates

_IN_TURN = "operation op stage step операция этап стадия передел"
_PERHAPS_IN_TURN = "department dept process процесс"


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
        pair = machine.astype(np.int64) * len(products.names) + product
        kept = _once_each(rates, pair, context)
        if kept is None:
            return Routing(machine, product, rates.value, None, None)
        return Routing(machine[kept], product[kept], rates.value[kept], None, kept)

    lines, operation = field.names["operation"].lines, entries.code("operation")
    named = lines.take([k for k, key in enumerate(lines.keys) if key])
    named.check_names("operation", context)
    need = product.astype(np.int64) * len(lines.keys) + operation
    kept = _once_each(rates, need * len(machines.names) + machine, context)
    kept = np.arange(len(need)) if kept is None else np.sort(kept)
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


def are_stages(rates: Rates, asked: str | None, context: Context) -> bool:
    """Whether a product must pass every machine: by the flag, or if they are headed `Operation`."""
    field = rates.entries.field
    if asked not in (None, "alternatives", "stages"):
        raise InputError(f"--machines-are must be alternatives or stages, not {asked!r}")
    if "operation" in field.names:
        if asked == "stages":
            raise InputError(
                f"{field.sheet.origin}: the table names its operations, which are the stages; "
                "drop --machines-are stages"
            )
        return False
    if "operation" in context.asked:
        context.fault(
            f"{field.sheet.origin}: no row, column or heading names operations; name it with "
            "--use operation=NAME, or give --machines-are stages if each machine is an operation"
        )
    headings = [text for text in _over_machines(field) if len(text.split()) <= 3]
    if asked or not headings:
        return asked == "stages"
    named = [text for text in headings if words.role_of(text) == "operation"]
    if any(words.mentions(text, _IN_TURN) or rates.has_cycles for text in named):
        return True
    if (
        rates.has_cycles
        and not context.rates_are
        and any(words.mentions(t, _PERHAPS_IN_TURN) for t in headings)
    ):
        context.fault(
            f"{field.sheet.origin}: it is not clear whether a product passes through all of "
            f"{listed(field.names['machine'].lines.names, quoted, 3)}; give --machines-are stages "
            "if it does, or --machines-are alternatives if any one of them can make it"
        )
    return False


def _over_machines(field: Field) -> list[str]:
    """The texts that head the machines' names."""
    lines = field.names["machine"].lines
    if not len(lines.rows):
        return []
    if lines.sheet.transposed:  # a group heading stands over them, or the corner names both sides
        above = [lines.sheet.text(lines.rows[0], lines.label - 1)] if lines.label else []
        texts = [*above, *words.corner_parts("".join(field.titles[:1]))[1:]]
    else:
        rows = np.flatnonzero(lines.sheet.kind[: lines.rows.min(), lines.label] == kinds.TEXT)[-1:]
        texts = [words.corner_parts(lines.sheet.text(row, lines.label))[0] for row in rows]
    return [fold(text) for text in texts if text]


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


def _once_each(rates: Rates, pair: Ints, context: Context) -> Ints | None:
    """The entries in the order of their pairs, or None if they are so. A pair has one rate."""
    if (pair[1:] > pair[:-1]).all():
        return None
    order, entries = np.argsort(pair), rates.entries
    if (again := np.diff(pair[order], prepend=-1) == 0).any():
        order = np.argsort(pair, kind="stable")
        later, earlier = order[again].tolist(), order[np.flatnonzero(again) - 1].tolist()
        advice = "keep one, or name their operations in a column 'operation'"
        context.faults(
            np.flatnonzero(rates.value[later] != rates.value[earlier]),
            lambda k: (
                f"{entries.place(later[k])}: {quoted(entries.name('machine', later[k]))} already "
                f"has another rate for {quoted(entries.name('product', later[k]))} in cell "
                f"{entries.address(earlier[k])}; {advice}"
            ),
        )
        context.notice(
            f"{entries.place(later[0])}: a pair listed again with the same rate counts once"
        )
        order = order[~again]
    return order

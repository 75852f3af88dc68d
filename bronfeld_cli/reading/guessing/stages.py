"""Whether the machines of a product are alternatives, or stages that it must all pass."""

from functools import cache

import numpy as np

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.rates import Rates

_IN_TURN = "operation op stage step операция этап стадия передел"
_PERHAPS_IN_TURN = "department dept process процесс"

_OF_ROUTINGS = "routing route маршрут техпроцесс"
# The machines of this many products are compared.
_SAMPLE = 200


def are_stages(rates: Rates, context: Context) -> bool:
    """Whether a product must pass every machine: by the flag, or if they are headed `Operation`."""
    field, asked = rates.entries.field, context.machines_are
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


def doubt_stages(plan: Plan, rates: Rates, context: Context) -> bool:
    """Check machines that were taken for alternatives, if they look like the steps of a routing.

    `Lathe 1` and `Lathe 2` never do. Others do in a table that is named a routing, or if they are
    named for their work. With the times of a piece, so do `Saw` and `Welder`, and so do `M1` and
    `M2` in a plan for profit alone.
    """
    field = rates.entries.field
    if plan.has_operations or len(plan.rate) == np.count_nonzero(np.bincount(plan.need)):
        return False
    is_routing = any(words.mentions(text, _OF_ROUTINGS) for text in (field.table, *field.titles))
    # Each doubt below needs one of these, so most plans are spared the loop.
    if not (is_routing or rates.has_cycles or "ing" in " ".join(plan.machines).lower()):
        return False
    shared = np.flatnonzero(np.bincount(plan.need) > 1)[:_SAMPLE]
    sampled = np.flatnonzero(plan.need <= shared[-1])
    machine, need = plan.machine[sampled], plan.need[sampled]
    trade_of = cache(lambda name: words.trade_of(fold(name)))
    for product in shared.tolist():
        names = [plan.machines[i] for i in machine[need == product][:_SAMPLE].tolist()]
        trades = [*map(trade_of, names)]
        if all(trades) and frozenset.intersection(*trades):
            continue
        are_works = sum(any(word.endswith("ing") for word in trade) for trade in trades) > 1
        is_of_a_mix = not plan.has_assortment or any(trades)
        if is_routing or are_works or (rates.has_cycles and is_of_a_mix):
            context.check(
                f"Any one of {listed(names, quoted, 3)} was taken to make "
                f"{quoted(plan.products[product])} by itself (if so, give --machines-are "
                "alternatives; if it must pass them all, --machines-are stages)."
            )
            return True
    return False

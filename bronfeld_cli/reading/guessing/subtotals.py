"""Machines, products or periods that may only add up their neighbours, as in a pivot table."""

from collections.abc import Iterator, Sequence

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints, sums
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.asides import adds_up
from bronfeld_cli.reading.guessing.roster import shape_of

_ACROSS = 40  # lines are compared by their rates with this many of the other side
_MOST_LINES = 20_000
_MOST_SUSPECTS = 200


def doubt_subtotals(plan: Plan, has_cycles: bool, has_time: bool, context: Context) -> None:
    """Check a line that is the sum of two or more next to it, whatever it is called."""
    machine, product = plan.machine, plan.product
    sides = (
        (plan.machines, machine, product, plan.time if has_time else None),
        (
            plan.products,
            product,
            machine,
            plan.assortment if plan.has_assortment and not context.one_of_each else None,
        ),
    )
    for names, own, other, totals in sides:
        if len(names) > _MOST_LINES:
            continue
        sample = np.flatnonzero(other < _ACROSS)
        rate, cell = plan.rate[sample], own[sample] * _ACROSS + other[sample]
        value = sums(cell, 1 / rate if has_cycles else rate, len(names) * _ACROSS)
        value = value.reshape(-1, _ACROSS)
        _doubt(names, value, totals, context)
    if plan.periods is not None:
        _doubt(plan.periods.labels, plan.periods.assortment, None, context)


def _doubt(names: Sequence[str], value: Floats, totals: Floats | None, context: Context) -> None:
    if found := [names[k] for k in sorted({*_subtotals(names, value, totals)})]:
        flags = " ".join(f"--ignore {quoted(name)}" for name in found[:5])
        context.check(
            f"{listed(found, quoted)} may only add up the lines beside "
            f"{'it' if len(found) == 1 else 'them'} (if so, give {flags})."
        )


def _subtotals(names: Sequence[str], value: Floats, totals: Floats | None) -> Iterator[int]:
    """`totals` are the time or the assortment. They, or the rows' sums, pick the suspects."""
    sizes = value.sum(axis=1) if totals is None else totals
    for order in (np.arange(len(names)), np.arange(len(names))[::-1]):
        running = sizes[order].cumsum()
        ends = np.searchsorted(running, running + sizes[order] * 0.999)
        suspects = np.flatnonzero((ends < len(order)) & (ends > np.arange(len(order)) + 1))
        suspects = suspects[
            running[ends[suspects]] <= running[suspects] + 1.001 * sizes[order][suspects]
        ]
        for k in suspects[:_MOST_SUSPECTS].tolist():
            line, group = int(order[k]), order[k + 1 : ends[k] + 1]
            if not _are_alike(names, line, group) and _gathers(
                value[line], value[group], totals is not None
            ):
                yield line


def _are_alike(names: Sequence[str], line: int, group: Ints) -> bool:
    """`Lathe 3` is no total of `Lathe 1` and `Lathe 2`, whatever its numbers."""
    return len({shape_of(names[k]) for k in (line, *group[:_ACROSS].tolist())}) == 1


def _gathers(own: Floats, parts: Floats, has_totals: bool) -> bool:
    """Where it adds up the time, a pivot table may average the rates."""
    if np.count_nonzero(own) + has_totals < 2 or (parts.any(axis=0) & (own == 0)).any():
        return False
    means = parts.sum(axis=0) / np.maximum(np.count_nonzero(parts, axis=0), 1)
    is_mean = (
        has_totals and np.allclose(own, means, rtol=0.005) and not (parts == own).all(axis=1).any()
    )
    return adds_up(own, parts, named=False) or bool(is_mean)

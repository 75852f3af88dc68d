"""Time on links: an `Allocation` whose machines are sources, and whose needs are orders."""

import numpy as np

from bronfeld_cli.engine.structures import Indices
from bronfeld_cli.horizon.question import Answer, Prices, Question
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats, Ints, sums


def links_of(source: Indices, order: Indices, time: Floats) -> Allocation:
    """Those of these links that have some time."""
    used = time > 0
    return Allocation(source[used].astype(int), order[used].astype(int), time[used])


def marked(links: Allocation, flags: Flags) -> Allocation:
    return Allocation._make(column[flags] for column in links)


def joined(*parts: Allocation) -> Allocation:
    return Allocation._make(map(np.concatenate, zip(*parts, strict=True)))


def amounts(layout: Layout, links: Allocation) -> Floats:
    """What each link carries."""
    return links.time * layout.rate[layout.makers_of(links.machine, links.need)]


def served(layout: Layout, links: Allocation) -> Floats:
    """What each order gets."""
    return sums(links.need, amounts(layout, links), len(layout.amount))


def used(layout: Layout, links: Allocation) -> Floats:
    """The time taken of each source."""
    return sums(links.machine, links.time, len(layout.time))


def by_period(layout: Layout, per_order: Floats) -> Floats:
    """A number for each order, as a row of products for each period. Without an order it is 0."""
    grid = np.full((layout.periods, len(layout.holding)), -np.inf)
    np.maximum.at(grid, (layout.due, layout.product), per_order)
    return np.where(grid > -np.inf, grid, 0.0)


def unrolled_runs(question: Question, layout: Layout, links: Allocation) -> tuple[Ints, Ints]:
    """The machine and the need of each link in the unrolled plan.

    Stocks follow the machines there, and their need is in the period that they serve.
    """
    m, n = len(question.plan.time), len(layout.holding)
    row, period = np.divmod(links.machine, layout.periods)
    product, is_stock = layout.product[links.need], links.machine >= layout.first_stock
    machine = period * m + layout.machine.take(row, mode="clip")
    stock = layout.periods * m + (question.stock > 0).cumsum()[product] - 1
    period = np.where(is_stock, layout.due[links.need], period)
    return np.where(is_stock, stock, machine), period * n + product


def answer_of(question: Question, layout: Layout, links: Allocation, prices: Floats) -> Answer:
    """The links as runs and deliveries. `prices` are per order."""
    periods, n = layout.periods, len(layout.holding)
    machine, need = unrolled_runs(question, layout, links)
    handed_over = np.maximum(need // n, layout.due[links.need]) * n + need % n
    delivered = sums(handed_over, amounts(layout, links), periods * n).reshape(periods, n)
    is_made = links.machine < layout.first_stock
    keys, run = np.unique((machine * periods * n + need)[is_made], return_inverse=True)
    runs = Allocation(*np.divmod(keys, periods * n), sums(run, links.time[is_made], len(keys)))
    return Answer(runs, delivered, Prices(by_period(layout, prices)))

"""The least sum of charges over the periods: time, cost, profit and shortage."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import Indices
from bronfeld_cli.horizon.search.halving import halved, spread_out
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.links import joined, links_of, marked, served, used
from bronfeld_cli.horizon.search.network import LinkNetwork
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats, least_of_each
from bronfeld_cli.model.tolerances import DUST, OVERLOAD

# To part plans that tie, time is at first charged this share of its usual worth on top. A period
# in stock is charged so many times the hours that a unit takes on its slowest machine.
_TIE_BREAK, _STOCK_AS_HOURS = 1e-7, 100.0

# The share of a source's price by which the halved layout is taken to miss it.
_DOUBT = 0.003

# The work for each node squared after which exchanges are given up, and the work for each node
# that tidying is worth.
_HOPELESS, _TIDYING = 1000, 3000

# The shares of the sources' perturbation that are tried, until the orders fit.
_PERTURBATIONS = (0.0, 0.004, 0.05, 1.0)


class Cheapest(NamedTuple):
    links: Allocation | None  # None if the exchanges ended before every order was served
    prices: Floats  # per source
    exchanges: int


def cheapest(layout: Layout, context: SolveContext) -> Cheapest:
    """The best links. Among equals, they build little ahead and take little time."""
    layout = _raised(layout)
    network = _solved(_tie_broken(layout), context)
    network.recharge(layout)
    network.solve(_HOPELESS * len(network.side) ** 2)
    return Cheapest(_fitting(network), network.machine_prices, network.exchanges)


def tidied(layout: Layout, links: Allocation, is_kept: Flags, context: SolveContext) -> Allocation:
    """Make what the other links carry as late and then as quickly as can be, if that is cheap."""
    if is_kept.all() or context.time_left <= 0:
        return links
    kept, loose = marked(links, is_kept), marked(links, ~is_kept)
    left, amount = layout.time - used(layout, kept), served(layout, loose)
    time = np.maximum(np.where(left > DUST * layout.time, left, 0.0), used(layout, loose))
    order = np.flatnonzero(amount)
    rest = layout._replace(time=time).with_orders(
        layout.product[order], layout.due[order], amount[order], layout.lack[order]
    )
    rest = _raised(_tie_broken(rest))
    network = LinkNetwork(rest, np.zeros(len(time)), _usual_prices(rest), False, context)
    network.solve(_TIDYING * len(network.side))
    found = _fitting(network)
    return links if found is None else joined(kept, found._replace(need=order[found.need]))


def _solved(layout: Layout, context: SolveContext, is_rough: bool = False) -> LinkNetwork:
    guess, doubt = np.zeros(len(layout.time)), _usual_prices(layout)
    if layout.periods > 1:
        guess = spread_out(_solved(halved(layout), context, is_rough=True).machine_prices, layout)
        doubt = _DOUBT * (doubt + guess)
    network = LinkNetwork(layout, guess, doubt, is_rough, context)
    network.solve(_HOPELESS * len(network.side) ** 2)
    return network


def _unit_worth(layout: Layout) -> Floats:
    """Per product: the most that is charged for a unit, for a period's wait, or for its lack."""
    n, lack = len(layout.holding), np.where(layout.lack < np.inf, layout.lack, 0.0)
    worth = layout.holding + _greatest(layout.made, layout.charge, n)
    worth = worth + _greatest(layout.product, lack, n)
    return np.where(worth > 0, worth, worth.max() or 1.0)


def _usual_prices(layout: Layout) -> Floats:
    """For each source, about what a unit of its time could be worth."""
    worth, n = _unit_worth(layout), len(layout.holding)
    hourly = (worth[layout.made] * layout.rate)[:-n]
    return np.append(np.full(layout.first_stock, hourly.mean() if len(hourly) else 1.0), worth)


def _raised(layout: Layout) -> Layout:
    """Every unit is charged its worth on top, made or not, which changes no choice.

    A gain is told from rounding by the size of an order's price, and that is now never near 0.
    """
    worth = _unit_worth(layout)
    charge, lack = layout.charge + worth[layout.made], layout.lack + worth[layout.product]
    return layout._replace(charge=charge, lack=lack)


def _tie_broken(layout: Layout) -> Layout:
    n, hourly = len(layout.holding), _TIE_BREAK * _usual_prices(layout)[0]
    holding = _STOCK_AS_HOURS * hourly * _greatest(layout.made[:-n], layout.hours[:-n], n)
    charge = np.append(hourly * layout.hours[:-n], -layout.periods * holding)
    return layout._replace(charge=layout.charge + charge, holding=layout.holding + holding)


def _greatest(owner: Indices, values: Floats, owners: int) -> Floats:
    """Each owner's greatest value, or 0 if that is more."""
    return np.maximum(-least_of_each(owner, -values, owners), 0.0)


def _fitting(network: LinkNetwork) -> Allocation | None:
    """The basis as links that keep to the time. If it is unfinished, optional orders give way."""
    layout = network.layout
    is_firm = layout.lack == np.inf
    for ease in _PERTURBATIONS:
        links = network.links(ease)
        got = served(layout, links)
        wanted = np.where(is_firm, layout.amount, np.minimum(got, layout.amount))
        links = links._replace(time=links.time * (wanted[links.need] / got[links.need]))
        room = layout.time * (1 + OVERLOAD / 2)
        if got[is_firm].all() and (used(layout, links) <= room).all():
            return links
    firm = used(layout, marked(links, is_firm[links.need]))
    if not got[is_firm].all() or (firm > room).any():
        return None
    optional = used(layout, marked(links, ~is_firm[links.need]))
    left = np.maximum(layout.time - firm, 0.0)
    share = np.divide(left, optional, out=np.ones(len(left)), where=optional > left)
    time = links.time * np.where(is_firm[links.need], 1.0, share[links.machine])
    return links_of(links.machine, links.need, time)

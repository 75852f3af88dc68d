"""A plan with periods as Bronfeld's problem: sources of time, orders, and the links between them.

A *source* is a machine in a period, or a product's opening stock. An *order* is a product in a
period. A *link* lets a source serve an order, which may be due later. Links grow with the square
of the periods, so they are never listed: a *maker* stands for all those of a machine and a product.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.structures import Indices, indices
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.model.arrays import Floats, Ints


class Layout(NamedTuple):
    """Product j has the makers `first_maker[j]:first_maker[j + 1]`, and its orders likewise.

    The sources are a row of periods for each machine, and then the n opening stocks. A maker's
    source in period t is its `source` + t. The last n makers take from the stocks, at the rate 1.
    """

    periods: int
    ahead: int  # the most periods by which a link may be early
    machine: Indices  # per row: overtime that costs more is a second row of its machine
    time: Floats  # per source
    # Per product. Charges are for one unit of it.
    first_maker: Indices
    first_order: Indices
    holding: Floats  # the charge for each period early
    penalty: Floats  # the charge for each period late; inf if no order can wait
    # Per maker, by product and then by source.
    source: Indices
    rate: Floats
    hours: Floats  # 1 / rate
    charge: Floats
    # Per order, by product and then by period.
    product: Indices
    due: Indices
    amount: Floats
    lack: Floats  # the charge for a unit that is not delivered; inf if it must be

    @classmethod
    def of(cls, question: Question, least: Floats, most: Floats | None = None) -> "Layout":
        """With an order for the `least` of each period and product, and one for the rest."""
        plan, periods, charges = question.plan, question.periods, question.charges
        m, n, own = len(plan.time), len(plan.assortment), plan.by_period
        is_dear = (charges.overtime > 0) & (plan.overtime > 0)
        time = np.hstack((own.time - own.overtime * is_dear, own.overtime[:, is_dear]))
        again = np.flatnonzero(is_dear[plan.machine])
        pair = np.append(np.arange(len(plan.rate)), again)
        row = np.append(plan.machine, m + is_dear.cumsum()[plan.machine[again]] - 1)
        by_product = np.argsort(plan.need[pair], kind="stable")
        pair, row = pair[by_product], row[by_product]
        hourly = charges.running[pair] + charges.overtime[plan.machine[pair]] * (row >= m)
        rate = np.append(plan.rate[pair], np.ones(n))
        layout = cls(
            periods=periods,
            ahead=question.build_ahead,
            machine=np.append(np.arange(m), np.flatnonzero(is_dear)).astype(np.uint32),
            time=np.append(time.T, question.stock),
            first_maker=_firsts(plan.need[pair], n),
            first_order=indices(0),
            holding=charges.holding,
            penalty=charges.backlog if question.goal.kind.may_fall_short else np.full(n, np.inf),
            source=np.append(row * periods, time.size + np.arange(n)).astype(np.uint32),
            rate=rate,
            hours=1 / rate,
            # Stock that is never used is held to the end. Using it saves that.
            charge=np.append(hourly / plan.rate[pair], -periods * charges.holding),
            product=indices(0),
            due=indices(0),
            amount=np.zeros(0),
            lack=np.zeros(0),
        )
        amounts = np.stack((least.T, 0 * least.T if most is None else (most - least).T), axis=2)
        product, due, is_optional = np.nonzero(amounts)
        lack = np.where(is_optional, question.earned[due, product], np.inf)
        return layout.with_orders(product, due, amounts[product, due, is_optional], lack)

    def with_orders(self, product: Indices, due: Indices, amount: Floats, lack: Floats) -> "Layout":
        """The same sources with other orders, which are by product and then by period."""
        return self._replace(
            first_order=_firsts(product, len(self.holding)),
            product=product.astype(np.uint32),
            due=due.astype(np.uint32),
            amount=amount,
            lack=lack,
        )

    @property
    def first_stock(self) -> int:
        """The number of sources that are machines."""
        return len(self.machine) * self.periods

    @property
    def made(self) -> Ints:
        """The product of each maker."""
        products = np.arange(len(self.holding))
        made: Ints = np.append(np.repeat(products, np.diff(self.first_maker)), products)
        return made

    def makers_of(self, source: Indices, order: Indices) -> Ints:
        """The maker of each of these links."""
        count, product = int(self.first_maker[-1]), self.product[order].astype(int)
        keys = (self.made * len(self.time) + self.source)[:count]
        of_machine = np.searchsorted(keys, product * len(self.time) + source, side="right") - 1
        maker: Ints = np.where(source < self.first_stock, of_machine, count + product)
        return maker


def _firsts(owner: Indices, owners: int) -> Indices:
    """Where each owner's entries start in a sorted array, and where the last one's end."""
    return np.searchsorted(owner, np.arange(owners + 1)).astype(np.uint32)

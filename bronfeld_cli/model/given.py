"""A further column of a plan, as rows that each say whose value they hold."""

from typing import Literal, NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.plan_data import PlanData

Owner = Literal["rate", "machine", "product"]


class Given(NamedTuple):
    """Values with the positions of their owners. NaN is "not given". With no owner, one for all."""

    values: Floats
    machine: Ints | None = None
    product: Ints | None = None
    need: Ints | None = None

    @property
    def owner(self) -> Owner | None:
        if self.product is None and self.need is None:
            return None if self.machine is None else "machine"
        return "product" if self.machine is None else "rate"

    @property
    def specificity(self) -> int:
        """A rate beats an operation, that a product, that a machine, and that everything."""
        return (None, "machine", "product", "rate").index(self.owner) * 2 + (self.need is not None)

    def per_machine(self, plan: PlanData) -> Floats:
        return self._spread(self.machine, len(plan.time))

    def per_product(self, plan: PlanData) -> Floats:
        product = self.product if self.need is None else plan.needs.product[self.need]
        return self._spread(product, len(plan.assortment))

    def per_need(self, plan: PlanData) -> Floats:
        if self.need is None:
            return self.per_product(plan)[plan.needs.product]
        return self._spread(self.need, len(plan.demand))

    def per_pair(self, plan: PlanData) -> Floats:
        if self.machine is None:
            return self.per_need(plan)[plan.need]
        key, own = (self.product, plan.product) if self.need is None else (self.need, plan.need)
        if key is None:
            return self.per_machine(plan)[plan.machine]
        if not len(key):
            return np.full(len(own), np.nan)
        width = len(plan.demand)
        keys, wanted = self.machine.astype(np.int64) * width + key, plan.machine * np.int64(width)
        order, wanted = np.argsort(keys, kind="stable"), wanted + own
        row = order.take(np.searchsorted(keys[order], wanted), mode="clip")
        return np.where(keys[row] == wanted, self.values[row], np.nan)

    def whose(self, plan: PlanData, row: int) -> str:
        """The owner of a row, in words that follow the name of the column."""
        names = [] if self.machine is None else [plan.machines[self.machine[row]]]
        if self.need is not None:
            names.append(plan.need_name(self.need[row]))
        elif self.product is not None:
            names.append(plan.products[self.product[row]])
        return f" of {' for '.join(map(repr, names))}" if names else ""

    def _spread(self, places: Ints | None, count: int) -> Floats:
        spread = np.full(count, np.nan)
        spread[slice(None) if places is None else places] = self.values
        return spread

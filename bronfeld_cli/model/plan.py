"""A production plan, and the ways in which a program may build or change one."""

import copy
from typing import Any, Self

from numpy.typing import ArrayLike

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.forms import building
from bronfeld_cli.model.forms.changes import Changes, apply_changes
from bronfeld_cli.model.forms.listing import Listing, Names, by_row
from bronfeld_cli.model.plan_data import PlanData
from bronfeld_cli.model.values import floats, positions


class Plan(PlanData):
    """Who can make what, how fast, in how much time, and what one complete set needs.

    `Plan(rates, time, assortment)` takes a machines × products array or data frame, where 0 or
    NaN means "cannot". With a frame, series and dicts are joined to it by name. Without `time`
    every machine has time 1. `Plan.from_pairs` takes the rates as a list instead. Further
    keywords are those of `with_columns`. A plan is never changed once built.

    `time` and `assortment` may be given by period, in a column for each or in rows that name one.
    """

    def __init__(
        self,
        rates: Any,
        time: Any = None,
        assortment: Any = None,
        *,
        machines: Names = None,
        products: Names = None,
        operation: Names = None,
        machines_are: str = "alternatives",
        **columns: Any,
    ) -> None:
        table = building.rates_of(rates, machines, products, operation, machines_are)
        building.fill(self, table, time, assortment, columns)

    @classmethod
    def from_pairs(
        cls,
        machine: ArrayLike,
        product: ArrayLike,
        rate: ArrayLike,
        time: ArrayLike,
        assortment: ArrayLike | None = None,
        *,
        machines: Names = None,
        products: Names = None,
        operation: Names = None,
        machines_are: str = "alternatives",
        **columns: Any,
    ) -> Self:
        """Build a plan from rates in any order. `machine` and `product` are positions from 0.

        `operation` names each row's operation, and a row with the rate 0 still makes it needed.
        A further column that is as long as `rate` has a value for each row.
        """
        plan, machines, products = cls.__new__(cls), _listed(machines), _listed(products)
        shape = building.shape_of(time, assortment, product, machines, products)
        i, j = positions(machine, shape[0], "machine"), positions(product, shape[1], "product")
        a = floats(rate, "rate")
        if not i.shape == j.shape == a.shape:
            raise InputError("machine, product and rate must have the same length")
        own = {role: columns.pop(role) for role in by_row(columns, len(a))}
        listing = Listing(i, j, a, operation, machines, products, shape, own, machines_are)
        building.fill(plan, listing, time, assortment, columns)
        return plan

    def with_changes(
        self,
        *,
        time: Changes | None = None,
        assortment: Changes | None = None,
    ) -> Self:
        """A copy in which the named machines have other times, or products another assortment.

        With periods, a name changes every period, and `(name, period)` changes that one.
        """
        plan = copy.copy(self)
        apply_changes(plan, time or {}, assortment or {})
        return plan

    def with_columns(self, **columns: Any) -> Self:
        """A copy with further columns, such as `cost` or `stock`, or with `limits` and `usage`."""
        plan = copy.copy(self)
        building.apply_columns(plan, columns)
        return plan

    def with_rules(
        self,
        *,
        time_step: Any = None,
        min_run: Any = None,
        max_products: Any = None,
        setup: Any = None,
        max_machines: Any = None,
        max_time: Any = None,
    ) -> Self:
        """A copy with shop-floor rules, each one number or one per owner (0 for no rule).

        A machine or a product that already has its own value for a rule keeps it.
        """
        return self.with_columns(
            time_step=time_step,
            min_run=min_run,
            max_products=max_products,
            setup=setup,
            max_machines=max_machines,
            max_time=max_time,
        )


def _listed(names: Names) -> list[object] | None:
    return None if names is None else list(names)

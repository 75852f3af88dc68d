"""Plans derived from a user's plan, for the engine's own use. Their numbers need no checking."""

import copy
from typing import NamedTuple

import numpy as np

from bronfeld_cli.arrays import Flags, Floats, Ints
from bronfeld_cli.engine.units import Units
from bronfeld_cli.plan import Plan
from bronfeld_cli.rules import Rules


def replaced(plan: Plan, **arrays: Floats | Ints | Rules) -> Plan:
    """A copy with other arrays under these attributes."""
    changed = copy.copy(plan)
    vars(changed).update(arrays)
    return changed


def with_pairs(plan: Plan, keep: Flags) -> Plan:
    """A copy that has only the marked pairs."""
    start = np.concatenate(([0], keep.cumsum()))[plan.start]
    return replaced(plan, start=start, product=plan.product[keep], rate=plan.rate[keep])


def useful_part(plan: Plan) -> Plan:
    """The plan without the pairs of machines that have no time or of products not needed."""
    if plan.time.all() and plan.assortment.all():
        return plan
    return with_pairs(plan, (plan.time[plan.machine] > 0) & (plan.assortment[plan.product] > 0))


def usable_part(plan: Plan) -> Plan:
    """The useful part, with only the time that runs can fill under the rules."""
    return useful_part(replaced(plan, time=Units.of(plan).usable_time))


class Section(NamedTuple):
    """Some of a plan's machines and products as a plan of their own, and where they came from."""

    plan: Plan
    machine: Ints
    product: Ints

    @classmethod
    def whole(cls, plan: Plan) -> "Section":
        return cls(plan, np.arange(len(plan.time)), np.arange(len(plan.assortment)))

    def cut(self, machines: Flags, products: Flags) -> "Section":
        """The marked part of this section. Each mark must leave something."""
        plan, machine = self.plan, self.plan.machine
        keep = machines[machine] & products[plan.product]
        part = Plan.from_pairs(
            (machines.cumsum() - 1)[machine[keep]],
            (products.cumsum() - 1)[plan.product[keep]],
            plan.rate[keep],
            plan.time[machines],
            plan.assortment[products],
        )
        return Section(part, self.machine[machines], self.product[products])


def makers(plan: Plan, products: Flags) -> Flags:
    """The machines that can make one of the marked products."""
    return np.bincount(plan.machine[products[plan.product]], minlength=len(plan.time)) > 0

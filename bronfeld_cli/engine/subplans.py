"""Plans derived from a user's plan, for the engine's own use. Their numbers need no checking."""

import copy
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.plan import Plan


def replaced(plan: Plan, rate: Floats | None = None, **attributes: object) -> Plan:
    """A copy with other values under these attributes."""
    changed = copy.copy(plan)
    vars(changed).update(attributes)
    if rate is not None:
        changed.pairs = changed.pairs.with_columns(rate=rate)
    return changed


def with_pairs(plan: Plan, keep: Flags) -> Plan:
    """A copy that has only the marked pairs."""
    return replaced(plan, pairs=plan.pairs.kept(keep))


def useful_part(plan: Plan) -> Plan:
    """The plan without the pairs of machines that have no time or of products not needed."""
    if plan.time.all() and plan.demand.all():
        return plan
    return with_pairs(plan, (plan.time[plan.machine] > 0) & (plan.demand[plan.need] > 0))


def usable_part(plan: Plan) -> Plan:
    """The useful part, with only the time that runs can fill under the rules."""
    return useful_part(replaced(plan, time=Grain.of(plan).usable_time))


class Section(NamedTuple):
    """Some of a plan's machines and products as a plan of their own, and where they came from."""

    plan: Plan
    machine: Ints
    product: Ints

    @classmethod
    def whole(cls, plan: Plan) -> "Section":
        return cls(plan, np.arange(len(plan.time)), np.arange(len(plan.demand)))

    def cut(self, machines: Flags, products: Flags) -> "Section":
        """The marked part, with no rules or limits. Each mark must leave something."""
        plan = self.plan
        part = Plan.from_pairs([], [], [], plan.time[machines], plan.demand[products])
        part.pairs, part.stock = plan.pairs.cut(machines, products), plan.stock[products]
        return Section(part, self.machine[machines], self.product[products])


def makers(plan: Plan, products: Flags) -> Flags:
    """The machines that can make one of the marked products."""
    return np.bincount(plan.machine[products[plan.need]], minlength=len(plan.time)) > 0

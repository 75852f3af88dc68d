"""Shop-floor rules: whole time steps, minimum runs and a cap on products per machine."""

from typing import Literal, NamedTuple

import numpy as np

from bronfeld_cli.arrays import Flags, Floats, Ints

RuleName = Literal["time_step", "min_run", "max_products"]

# How far a time may stray from a rule, relative to its size: 3 × 0.1 is not 0.3 in binary.
ROUNDING = 1e-9


class Breach(NamedTuple):
    """One broken rule. `product` is -1 for `max_products`, where `value` counts the products."""

    rule: RuleName
    machine: int
    product: int
    value: float
    limit: float


class Rules(NamedTuple):
    """One value per machine for each rule. 0 means that the rule does not apply there."""

    time_step: Floats
    min_run: Floats
    max_products: Floats

    @property
    def in_force(self) -> tuple[str, ...]:
        """The names of the rules that apply to some machine."""
        return tuple(name for name, values in zip(self._fields, self, strict=True) if values.any())

    @property
    def stepped(self) -> Flags:
        """The machines that work in whole steps."""
        return self.time_step > 0

    def breaches(self, machine: Ints, product: Ints, time: Floats) -> list[Breach]:
        """Every rule that these runs break."""
        if not self.in_force:
            return []
        step, least = self.time_step[machine], self.min_run[machine]
        steps = time / np.where(step > 0, step, 1.0)
        off_step = (step > 0) & (np.abs(steps - steps.round()) > ROUNDING * steps)
        short = (time > 0) & (time < least * (1 - ROUNDING))
        by_run: tuple[tuple[RuleName, Flags, Floats], ...] = (
            ("time_step", off_step, step),
            ("min_run", short, least),
        )
        found = [
            Breach(rule, int(machine[k]), int(product[k]), float(time[k]), float(limit[k]))
            for rule, broken, limit in by_run
            for k in np.flatnonzero(broken)
        ]
        cap = self.max_products
        count = np.bincount(machine[time > 0], minlength=len(cap))
        return found + [
            Breach("max_products", int(i), -1, float(count[i]), float(cap[i]))
            for i in np.flatnonzero((cap > 0) & (count > cap))
        ]

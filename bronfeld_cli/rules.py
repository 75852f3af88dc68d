"""Shop-floor rules that are set per machine or per need. Set-ups are a column of the pairs."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.arrays import Flags, Floats


class Rules(NamedTuple):
    """0 means that the rule does not apply there."""

    time_step: Floats  # per machine
    min_run: Floats  # per machine
    max_products: Floats  # per machine; each operation of a product counts
    max_machines: Floats  # per need
    max_time: Floats  # per need; unlike the others, it leaves the plan continuous

    @classmethod
    def none(cls, machines: int, needs: int) -> "Rules":
        return cls(*np.zeros((3, machines)), *np.zeros((2, needs)))

    @property
    def stepped(self) -> Flags:
        """The machines that work in whole steps."""
        return self.time_step > 0

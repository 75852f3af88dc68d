"""The form in which both ways of finding the sensitivity give their figures."""

from typing import NamedTuple

from bronfeld_cli.model.arrays import Floats


class Slopes(NamedTuple):
    """Per machine or per product: its price just above its present value, and just below.

    The first holds until the value is `up_to`, the second until it is `down_to`. NaN is unknown,
    as is the price below a value of 0.
    """

    above: Floats
    up_to: Floats
    below: Floats
    down_to: Floats

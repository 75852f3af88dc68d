"""What a reader knows of a plan beyond its numbers."""

from typing import NamedTuple


class Waiting(NamedTuple):
    """A column that only some goals use. Its `faults` count only under such a goal."""

    role: str
    label: str
    faults: tuple[str, ...] = ()
    per: str = ""  # what one of its numbers is for, in words that follow its label
    checks: tuple[str, ...] = ()


class Source(NamedTuple):
    """What the reader knows of a plan beyond its numbers."""

    time_unit: str | None = None  # of the machines' time
    sentences: tuple[str, ...] = ()
    waiting: tuple[Waiting, ...] = ()
    no_assortment: str = "the assortment is missing; give the amount of each product in a set"
    cell: tuple[int, str] | None = None  # a machine, and what one of its cells says
    amount: str = ""  # the unit of the assortment
    are_stages: bool = False
    may_be_stages: bool = False  # cycle times are often those of stages
    checks: tuple[str, ...] = ()  # the guesses that could change the answer
    doubts_scale: bool = False  # an order book whose units were guessed, so μ should be near 1

"""Shop-floor rules that are set per machine or per need. Set-ups are a column of the pairs.

The options, the reader and the reports take their rules from `RULES`. `--help` does too, so this
file imports NumPy only for a plan.
"""

from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from bronfeld_cli.model.arrays import Flags, Floats


class Rule(NamedTuple):
    """Whose a rule is, and the words for it. Its value is a time, or else a whole number."""

    owner: Literal["machine", "product"]
    is_time: bool
    title: str  # in a summary
    letter: str  # for its value, in `help`
    help: str
    column: str  # what a column of it does
    broken: str  # what `check` says, with the `value` found and the rule's `limit`
    may_be_zero: bool = False  # as an option


RULES = {
    "time_step": Rule(
        owner="machine",
        is_time=True,
        title="time step",
        letter="S",
        help="Make every run a multiple of S.",
        column="is the step of every run's time",
        broken="{value} is not a multiple of {limit}",
    ),
    "min_run": Rule(
        owner="machine",
        is_time=True,
        title="minimum run",
        letter="L",
        help="Make every run at least L long.",
        column="is the shortest run",
        broken="{value} is shorter than {limit}",
        may_be_zero=True,
    ),
    "max_products": Rule(
        owner="machine",
        is_time=False,
        title="product cap",
        letter="K",
        help="Give a machine at most K products.",
        column="is the most products on a machine",
        broken="makes {value} products, may make {limit}",
    ),
    "max_machines": Rule(
        owner="product",
        is_time=False,
        title="max machines",
        letter="K",
        help="Share a job between at most K machines; 1 splits none.",
        column="is the most machines on one job",
        broken="on {value} machines, may be on {limit}",
    ),
    "max_time": Rule(
        owner="product",
        is_time=True,
        title="max time",
        letter="T",
        help="Give a job at most T on all machines together.",
        column="limits the time of all machines together",
        broken="takes {value}, may take {limit}",
    ),
}


class Rules(NamedTuple):
    """A plan's values, per machine or per need. 0 means that the rule does not apply there."""

    time_step: "Floats"
    min_run: "Floats"
    max_products: "Floats"  # each operation of a product counts
    max_machines: "Floats"
    max_time: "Floats"  # unlike the others, it leaves the plan continuous

    @classmethod
    def none(cls, machines: int, needs: int) -> "Rules":
        import numpy as np

        sizes = {"machine": machines, "product": needs}
        return cls(**{name: np.zeros(sizes[rule.owner]) for name, rule in RULES.items()})

    @property
    def stepped(self) -> "Flags":
        """The machines that work in whole steps."""
        return self.time_step > 0

    @property
    def shortest(self) -> "Floats":
        """Per machine: no run is shorter."""
        return self.min_run.clip(self.time_step)

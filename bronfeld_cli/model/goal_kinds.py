"""Every goal, defined once: its objective, its sign, its bounds on output and its words.

Other files ask a goal's kind for a property, and never for its name. `--help` reads this file, so
it imports no NumPy. `goal.py` works the definitions out for a plan.
"""

from typing import Literal, NamedTuple

GoalName = Literal["sets", "time", "cost", "level", "profit", "shortage", "extra_time"]

COSTS = ("cost", "time_cost", "overtime_cost", "holding_cost")


class Price(NamedTuple):
    """How a column of prices is headed, and what one of them means."""

    title: str
    unit: str
    meaning: str


class Wording(NamedTuple):
    """A goal in words. `{time}` stands for the unit of time, and `{per}` for one of them."""

    help: str  # after its name in `--help`
    name: str  # of its figure
    best: str  # the ... figure
    better: str  # no allocation ...
    supply: Price  # one more of a machine's time, or of a limit ...
    demand: Price  # one more unit of a product ...
    purpose: str = "that makes {sets}"  # the best figure ..., for so many complete sets
    purpose_without_sets: str = "that makes {sets}"  # the same for `--sets 0`
    unit: str = ""
    style: Literal["sets", "share"] = "sets"  # of its figure
    price_style: Literal["amount", "margin", "share"] = "margin"


class GoalKind(NamedTuple):
    """What a goal asks, whatever the plan.

    `objective` is one of
        mu        the number of complete sets
        sum       `time_charge` for each unit of machine time, and the plan's columns in `roles`
        peak      the highest load of a machine
        overtime  the time beyond what the machines have

    `output` says how much of each product is made, stock included:
        most sets   the same multiple of every assortment, as great as can be
        the sets    `--sets` times its assortment
        what sells  at least that and its `min`, and at most its `max`, or else its assortment
        up to sets  anything up to `--sets` times its assortment
    """

    objective: Literal["mu", "sum", "peak", "overtime"]
    sign: float  # the factor that turns the objective into something to make small
    output: Literal["most sets", "the sets", "what sells", "up to sets"]
    words: Wording
    default_sets: float = 1.0
    time_charge: float = 0.0
    roles: tuple[str, ...] = ()  # the columns that count only under a goal

    @property
    def counts_sets(self) -> bool:
        """Whether μ itself is the objective."""
        return self.objective == "mu"

    @property
    def is_summed(self) -> bool:
        """Whether the objective adds up `Goal.charges`."""
        return self.objective == "sum"

    @property
    def lowers_peak(self) -> bool:
        return self.objective == "peak"

    @property
    def buys_time(self) -> bool:
        """Whether a machine may work beyond its time."""
        return self.objective == "overtime"

    @property
    def is_money(self) -> bool:
        """Whether each run has a cost or a profit of its own."""
        return "cost" in self.roles

    @property
    def sells(self) -> bool:
        """Whether output earns, between a `min` and a `max`. That needs no assortment."""
        return self.output == "what sells"

    @property
    def may_fall_short(self) -> bool:
        """Whether `--sets` is a target, and what a product lacks of it pays its `penalty`."""
        return self.output == "up to sets"

    @property
    def chooses_output(self) -> bool:
        """Whether the amount of each product is the goal's to choose, within a range."""
        return self.sells or self.may_fall_short


_TIME = Wording(
    help="make --sets in the least time",
    name="Time",
    unit="{time}",
    best="least",
    better="takes less time",
    supply=Price("Saves", "{time} per {per}", "the machine time saved in all by"),
    demand=Price("Next unit takes", "{time}", "the time that one more unit would add"),
)

# The goals that a user can ask for.
GOALS: dict[GoalName, GoalKind] = {
    "sets": GoalKind(
        objective="mu",
        sign=-1.0,
        output="most sets",
        default_sets=0.0,
        words=Wording(
            help="make the most (default)",
            name="μ",
            best="most",
            better="makes more",
            supply=Price("Price", "sets/{per}", "the sets gained from"),
            demand=Price("Price", "sets/unit", "what one unit of it is worth, in sets"),
            price_style="amount",
        ),
    ),
    "time": GoalKind(objective="sum", sign=1.0, output="the sets", time_charge=1.0, words=_TIME),
    "cost": GoalKind(
        objective="sum",
        sign=1.0,
        output="the sets",
        roles=COSTS,
        words=Wording(
            help="at the least cost",
            name="Cost",
            best="least",
            better="costs less",
            supply=Price("Saves", "per {per}", "the cost saved by"),
            demand=Price("Next unit costs", "", "what one more unit would add to the cost"),
        ),
    ),
    "level": GoalKind(
        objective="peak",
        sign=1.0,
        output="the sets",
        words=Wording(
            help="with the most even loads",
            name="Peak load",
            best="lowest",
            better="has a lower peak",
            supply=Price("Lowers peak", "per {per}", "the fall in the peak load from"),
            demand=Price("Next unit adds", "", "what one more unit would add to the peak load"),
            style="share",
            price_style="share",
        ),
    ),
    "profit": GoalKind(
        objective="sum",
        sign=-1.0,
        output="what sells",
        default_sets=0.0,
        roles=(*COSTS, "price", "profit", "min", "max"),
        words=Wording(
            help="earn the most",
            name="Profit",
            best="most",
            better="earns more",
            supply=Price("Earns", "per {per}", "the profit gained from"),
            demand=Price(
                "Next unit earns",
                "",
                "what selling one more unit would add to the profit, net of the time that it takes "
                "from other products. Below 0, it is made only to meet a minimum, or not at all",
            ),
            purpose="while making at least {sets}",
            purpose_without_sets="that the plant can earn",
        ),
    ),
    "shortage": GoalKind(
        objective="sum",
        sign=1.0,
        output="up to sets",
        roles=("penalty",),
        words=Wording(
            help="make as much of --sets as can be made",
            name="Shortage",
            best="least",
            better="falls less short",
            supply=Price("Saves", "per {per}", "the shortage saved by"),
            demand=Price("Next unit adds", "", "what one more unit would add to the shortage"),
            purpose="against {sets}",
            purpose_without_sets="against {sets}",
        ),
    ),
}

# With the engine's own: the least time beyond the machines' that makes the sets.
KINDS: dict[GoalName, GoalKind] = {
    **GOALS,
    "extra_time": GoalKind(objective="overtime", sign=1.0, output="the sets", words=_TIME),
}

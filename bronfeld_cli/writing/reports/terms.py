"""The words and units in which a plan and its goal are spoken of."""

from typing import NamedTuple

from bronfeld_cli.model.goal import GoalName
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.writing.figures import measured
from bronfeld_cli.writing.report import Fact, Style

_SYMBOLS = {
    "s": "second",
    "min": "minute",
    "h": "hour",
}  # other units of time are words, which take a plural


class Price(NamedTuple):
    """How a column of prices is headed, and what one of them means."""

    title: str
    unit: str
    meaning: str


class Wording(NamedTuple):
    """A goal in words. `{time}` stands for the unit of time, and `{per}` for one of them."""

    name: str
    unit: str
    style: Style
    best: str  # of its figure
    better: str  # no allocation ...
    supply: Price  # one more of a machine's time, or of a limit ...
    demand: Price  # one more unit of a product ...


_GOALS: dict[GoalName, Wording] = {
    "sets": Wording(
        name="μ",
        unit="",
        style="sets",
        best="most",
        better="makes more",
        supply=Price("Price", "sets/{per}", "the sets gained from"),
        demand=Price("Price", "sets/unit", "what one unit of it is worth, in sets"),
    ),
    "time": Wording(
        name="Time",
        unit="{time}",
        style="sets",
        best="least",
        better="takes less time",
        supply=Price("Saves", "{time} per {per}", "the machine time saved in all by"),
        demand=Price("Next unit takes", "{time}", "the time that one more unit would add"),
    ),
    "cost": Wording(
        name="Cost",
        unit="",
        style="sets",
        best="least",
        better="costs less",
        supply=Price("Saves", "per {per}", "the cost saved by"),
        demand=Price("Next unit costs", "", "what one more unit would add to the cost"),
    ),
    "level": Wording(
        name="Peak load",
        unit="",
        style="share",
        best="lowest",
        better="has a lower peak",
        supply=Price("Lowers peak", "per {per}", "the fall in the peak load from"),
        demand=Price("Next unit adds", "", "what one more unit would add to the peak load"),
    ),
    "profit": Wording(
        name="Profit",
        unit="",
        style="sets",
        best="most",
        better="earns more",
        supply=Price("Earns", "per {per}", "the profit gained from"),
        demand=Price(
            "Next unit earns",
            "",
            "what selling one more unit would add to the profit, net of the time that it takes "
            "from other products. Below 0, it is made only to meet a minimum, or not at all",
        ),
    ),
}


class Terms(NamedTuple):
    goal: GoalName
    time_unit: str | None

    @classmethod
    def of(cls, plan: Plan, goal: GoalName = "sets") -> "Terms":
        return cls(goal, plan.source.time_unit)

    @property
    def words(self) -> Wording:
        return _GOALS[self.goal]

    @property
    def time(self) -> str:
        """What follows an amount of time: `h`, `shifts`, `× 8h`, or nothing if it is unknown."""
        unit = self.time_unit
        if unit is None or unit in _SYMBOLS:
            return unit or ""
        return f"× {unit}" if unit[0].isdigit() else f"{unit}s"

    @property
    def per(self) -> str:
        """One unit of time."""
        return self.time_unit or "time unit"

    @property
    def period(self) -> str:
        """The same, in a sentence."""
        return _SYMBOLS.get(self.per, self.time_unit or "unit of time")

    @property
    def unit(self) -> str:
        """Of the goal's figure."""
        return self.words.unit.format(time=self.time)

    @property
    def price_style(self) -> Style:
        return "share" if self.goal == "level" else "amount" if self.goal == "sets" else "margin"

    def supply(self, per: str | None = None) -> Price:
        """The price of machine time, or of something counted in `per`."""
        return self._filled(self.words.supply, per or self.per)

    def demand(self) -> Price:
        return self._filled(self.words.demand, self.per)

    def duration(self, time: float, style: Style = "amount") -> str:
        return measured(time, self.time, style)

    def figure(self, value: float, style: Style | None = None) -> str:
        """A value of the goal's figure, in a sentence."""
        own = self.words.style
        return measured(value, self.unit, own if own == "share" else style or own)

    def fact(self, label: str, value: float, remark: str = "") -> Fact:
        """A line that gives a value of the goal's figure."""
        return Fact(label, value, remark, self.words.style, self.unit)

    def _filled(self, price: Price, per: str) -> Price:
        return price._replace(unit=price.unit.format(time=self.time, per=per).strip())

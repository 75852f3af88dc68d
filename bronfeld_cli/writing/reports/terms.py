"""The words and units in which a plan and its goal are spoken of."""

from typing import NamedTuple

from bronfeld_cli.model.goal_kinds import KINDS, GoalKind, GoalName, Price, Wording
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.writing.figures import measured
from bronfeld_cli.writing.report import Fact, Style

# Other units of time are words, which take a plural.
_SYMBOLS = {"s": "second", "min": "minute", "h": "hour"}


class Terms(NamedTuple):
    goal: GoalName
    time_unit: str | None

    @classmethod
    def of(cls, plan: Plan, goal: GoalName = "sets") -> "Terms":
        return cls(goal, plan.source.time_unit)

    @property
    def kind(self) -> GoalKind:
        return KINDS[self.goal]

    @property
    def words(self) -> Wording:
        return self.kind.words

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
        return self.words.price_style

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

"""Bringing every number to the unit of the machines' time, and to that of the assortment."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells.unit_names import HOUR, Amount, TimeUnit, length_of_time
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Entries, Field
from bronfeld_cli.reading.guessing.layouts.numbers import called
from bronfeld_cli.reading.guessing.words import Measure


class Groups(NamedTuple):
    """Entries by the unit that their cells or their lines give. `code` is None for one group."""

    measures: list[Measure]
    in_cell: list[bool]
    first: list[int]
    code: Ints | None

    @classmethod
    def of(cls, entries: Entries) -> "Groups":
        field = entries.field
        sides = [
            (side["unit"], at)
            for side, at in ((field.down, entries.row), (field.across, entries.column))
            if "unit" in side
        ]
        layers = [(names.lines.keys, names.code[at]) for names, at in sides]
        layers += [] if entries.unit is None else [(entries.units, entries.unit)]
        if not layers or not len(entries.value):
            return cls([Measure()], [False], [0], None)
        key = np.zeros(len(entries.value), dtype=np.int64)
        for texts, code in layers:
            key = key * len(texts) + np.unique(texts, return_inverse=True)[1][code]
        _, first, group = np.unique(
            key * (entries.value != 0) - (entries.value == 0),
            return_index=True,
            return_inverse=True,
        )
        measures = []
        for k in first.tolist():
            measure = Measure()
            for texts, code in layers:
                measure = measure.under(words.measure_of(f"({texts[code[k]]})"))
            measures.append(measure)
        in_cell = [bool(entries.typed_unit(k)) for k in first]
        return cls(measures, in_cell, first.tolist(), group)

    def spread(self, values: list[float]) -> Floats | float:
        return values[0] if self.code is None else np.array(values)[self.code]

    def of_entry(self, k: int) -> int:
        return 0 if self.code is None else int(self.code[k])


class Units:
    """`time` is the unit of the machines' time, once anything has named one."""

    def __init__(self, rate_unit: str | None, time_unit: str | None, context: Context) -> None:
        self.rate_flag = _flag("--rate-unit", rate_unit)
        self.time = self.time_flag = _flag("--time-unit", time_unit)
        self.amounts: dict[str, Amount] = {}  # the assortment's unit of each kind
        self.ordered_in: set[Amount] = set()  # every unit that the assortment names
        self._lengths: dict[str, float] = {}  # of a shift or a day, in seconds
        self._context = context

    def machines_time(self, entries: Entries, headed: TimeUnit | None) -> Floats:
        """Settle the unit of time by the flag, the heading or the cells. Give the time in it."""
        groups = Groups.of(entries)
        typed = [
            each.time
            for _, each in sorted(zip(groups.first, groups.measures, strict=True))
            if each.time
        ]
        self.learn(headed or next(iter(typed), None), self.time_flag)
        self.time = self.time_flag or headed or next(iter(typed), None)
        if entries.field.measure.amount and not (entries.field.measure.time or self.time_flag):
            self._context.check(
                f"{entries.field.called} was taken for a time, though it names an amount (if it is "
                "one, give --time-unit; if not, name the time with --time-name)."
            )
        return self._converted(
            entries, Measure(time=self.time), lambda measure, k: self._span(measure, entries, k)
        )

    def assortment(self, entries: Entries, titled: Amount | None) -> Floats:
        """Settle the units of the products, and give the assortment in them."""
        groups, heading = Groups.of(entries), Measure(amount=titled).under(entries.field.measure)
        for _, measure in sorted(zip(groups.first, groups.measures, strict=True)):
            if amount := measure.amount or heading.amount:
                self.ordered_in.add(amount)
                self.amounts.setdefault(amount.kind, amount._replace(many=1.0))
                if amount.many > 1:
                    self._context.say(
                        f"{entries.field.called} was multiplied by {amount.many:,.0f}; a number "
                        "that names no such unit counts single ones."
                    )
        return self.quantities(entries, heading)

    def learn(self, unit: TimeUnit | None, flag: TimeUnit | None) -> None:
        """A flag such as 8h gives the length of the shift that a heading names."""
        if unit and not unit.seconds and flag and flag.seconds and flag.name[0].isdigit():
            self._lengths[unit.name] = flag.seconds

    def times(self, entries: Entries) -> Floats:
        """Set-ups, rules and the like, in the unit of the machines' time."""
        return self._converted(
            entries, entries.field.measure, lambda measure, k: self._span(measure, entries, k)
        )

    def quantities(self, entries: Entries, heading: Measure | None = None) -> Floats:
        def factor(measure: Measure, k: int) -> float:
            if measure.money or (measure.time and entries.typed_unit(k)):
                self.misfit(entries, k, "an amount")
            return self.size(measure.amount)

        return self._converted(entries, heading or entries.field.measure, factor)

    def money(self, entries: Entries) -> Floats:
        """Costs and prices for one unit of a product, or for one unit of the machines' time."""
        heading = entries.field.measure
        if entries.role in ("penalty", "holding_cost"):  # `per week` is per period
            heading = heading._replace(per_time=None)
        return self._converted(
            entries, heading, lambda measure, _: self.per(measure, entries.field)
        )

    def per(self, measure: Measure, field: Field) -> float:
        """The factor from "per minute" or "per 100 kg" to the plan's own units."""
        if measure.per_amount or not measure.per_time:
            return 1 / (measure.per_count * self.size(measure.per_amount))
        return 1 / self.length(measure.per_time, field)

    def size(self, amount: Amount | None) -> float:
        """How many of the assortment's units this one is."""
        if amount is None:
            return 1.0
        own = self.amounts.get(amount.kind)
        return amount.many * amount.size / own.size if own else amount.many

    def length(self, unit: TimeUnit, field: Field, is_rates: bool = False) -> float:
        """How many units of the machines' time this one is."""
        own, context = self.time, self._context
        if own is None:
            if unit != HOUR and field.role not in words.RULES:
                context.fault(
                    f"{field.first_place}: {field.called} counts in {unit.name}, but the machines' "
                    "time names no unit; give it with --time-unit h, min or s"
                )
            elif unit != HOUR:
                context.say(f"{field.called} was not converted, as the time names no unit.")
            return 1.0
        its, ours = (each.seconds or self._lengths.get(each.name) for each in (unit, own))
        if unit.name == own.name or (its and ours):
            return its / ours if its and ours else 1.0
        flags = [f"--rate-unit {_example(unit)}"] * (not its and is_rates)
        flags += [f"--time-unit {_example(own)}"] * (not ours)
        unknown = " and a ".join(each.name for each, has in ((unit, its), (own, ours)) if not has)
        fix = f"give the length of a {unknown}, as with {' '.join(flags)}"
        context.fault(
            f"{field.sheet.origin}: the {'rates go' if is_rates else f'{field.called} goes'} by "
            f"the {unit.word} but the machines' time by the {own.word}; "
            f"{fix if its or is_rates else f'give it in {own.name}'}"
        )
        return 1.0

    def misfit(self, entries: Entries, k: int, wanted: str) -> None:
        text = entries.field.sheet.text(*entries.cell(k))
        self._context.fault(
            f"{entries.place(k)}: the {called(entries.role)} {quoted(text)} is not {wanted}; "
            "mend its unit, or type a plain number"
        )

    def _span(self, measure: Measure, entries: Entries, k: int) -> float:
        if (typed := entries.typed_unit(k)) and not words.measure_of(f"({typed})").time:
            self.misfit(entries, k, "a time")
        return self.length(measure.time, entries.field) if measure.time else 1.0

    def _converted(
        self, entries: Entries, heading: Measure, factor: Callable[[Measure, int], float]
    ) -> Floats:
        groups = Groups.of(entries)
        factors = [
            factor(heading.under(measure), k)
            if entries.value[k:][:1].any() or groups.code is None
            else 1.0
            for measure, k in zip(groups.measures, groups.first, strict=True)
        ]
        return scaled(entries.value, groups.spread(factors))


def scaled(values: Floats, factor: Floats | float) -> Floats:
    """The product, by a division where that is exact: 450 min are 7.5 h to the last digit."""
    if np.all(factor == 1):
        return values
    inverse = np.round(1 / np.asarray(factor), 6)
    is_exact = (inverse > 1) & (inverse % 1 == 0)
    return np.where(is_exact, values / np.where(is_exact, inverse, 1), values * factor)


def _example(unit: TimeUnit) -> str:
    return {"shift": "8h", "day": "16h", "week": "40h", "month": "160h"}.get(unit.name, "2000h")


def _flag(flag: str, text: str | None) -> TimeUnit | None:
    if text is None:
        return None
    if (unit := length_of_time(fold(str(text)))) is None:
        raise InputError(f"{flag} must be s, min, h or a length such as 8h, not {text!r}")
    return unit

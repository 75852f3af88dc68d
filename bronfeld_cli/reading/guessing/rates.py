"""The rates' numbers as units of a product in one unit of the machines' time."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.read_as import amount_in_words, every, figure, named, time_in_words
from bronfeld_cli.reading.cells.unit_names import BATCH, HOUR, PIECE, Amount, TimeUnit
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import claims, words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Entries, Field
from bronfeld_cli.reading.guessing.units import Groups, Units, scaled
from bronfeld_cli.reading.guessing.words import Measure

_PIECES = "pc pcs piece шт"


class _Reading(NamedTuple):
    """How a group of the numbers reads: the time of `many` amounts, or amounts in a time."""

    is_cycle: bool
    time: TimeUnit | None
    amount: Amount | None
    many: float


class Rates:
    """`value` has a rate for each of the `entries`."""

    def __init__(
        self, entries: Entries, time: Field | None, units: Units, context: Context
    ) -> None:
        self.entries, self._units, self._context = entries, units, context
        self._groups = groups = Groups.of(entries)
        self._is_cycle, self.heading = claims.of_rates(
            entries.field, time, bool(units.rate_flag), context
        )
        live = [g for g, k in enumerate(groups.first) if groups.code is None or entries.value[k]]
        live.sort(key=groups.first.__getitem__)
        own = {g: self._reading(g, live) for g in live}
        self._settle_time([*own.values()], time)
        self._compare_amounts([*own.values()])
        self._check_flag(live)
        self.time_units = {reading.time for reading in own.values()}
        self.amounts = {reading.amount for reading in own.values()}
        plain = _Reading(False, None, None, 1.0)
        self._readings = [own.get(g, plain) for g in range(len(groups.first))]
        self.has_cycles = any(reading.is_cycle for reading in own.values())
        self.is_cycle = np.asarray(groups.spread([each.is_cycle for each in self._readings]), bool)
        self.value = self._rates()

    def in_words(
        self, k: int, machine: str, product: str, operation: str, batch: float = 1.0
    ) -> str:
        """What one cell says, as in "Press makes one Cap in 12 s (300 an hour)"."""
        is_cycle, unit, amount, count = self._readings[self._groups.of_entry(k)]
        value, unit = float(self.entries.value[k]), unit or self._units.time
        value, count = (value, count * batch) if is_cycle else (value * batch, count)
        amount = None if batch != 1 and amount == BATCH else amount
        amount = amount or next(iter(self._units.amounts.values()), None)
        things = amount_in_words(
            (count if is_cycle else value) * (amount.many if amount else 1),
            amount.name if amount else "",
            product,
        )
        if is_cycle and count == 1 and amount == PIECE:
            things = f"one{things[1:]}"
        machine = named("Machine", machine)
        verb, through = ("takes", f" through {operation}") if operation else ("makes", "")
        if not is_cycle:
            return f"{machine} {verb} {things} {every(unit and unit.name)}{through}"
        seconds = unit.seconds if unit and unit != HOUR else None
        pace = f" ({figure(count * 3600 / (value * seconds))} an hour)" if seconds else ""
        time = time_in_words(value, unit and unit.name)
        return f"{machine} {verb} {things}{through} in {time}{pace}"

    def _reading(self, group: int, live: list[int]) -> _Reading:
        """A cell's own unit counts first, then its line's, then the flags, then the headings."""
        entries, context, groups = self.entries, self._context, self._groups
        own, k, in_cell = groups.measures[group], groups.first[group], groups.in_cell[group]
        said = _says_cycle(own)
        if own.money:
            self._units.misfit(entries, k, "a rate")
        is_cycle = bool(self._is_cycle)
        if said is not None and said != is_cycle:
            all_say = all(_says_cycle(groups.measures[g]) is not None for g in live)
            is_plain = own.is_of_work or self._is_cycle is None
            if not context.rates_are and all_say and is_plain:
                is_cycle = said
            elif in_cell or not context.rates_are:
                self._refuse(k, said, in_cell)
            else:
                own = Measure(per_time=None if own.per_amount else own.time)
        heading = self.heading if is_cycle == bool(self._is_cycle) else Measure()
        measure = heading.under(own)
        unit = measure.time if is_cycle else measure.per_time
        self._units.learn(unit, self._units.rate_flag)
        if not (in_cell and said is not None):
            unit = self._units.rate_flag or unit
        if is_cycle:
            return _Reading(True, unit, measure.per_amount or PIECE, measure.per_count)
        return _Reading(False, unit, measure.amount, 1.0)

    def _check_flag(self, live: list[int]) -> None:
        """A cell's own unit counts before --rate-unit, so the option may be left with no rate."""
        flag, groups = self._units.rate_flag, self._groups
        own = [
            groups.measures[g].time or groups.measures[g].per_time
            for g in live
            if groups.in_cell[g]
        ]
        if (
            flag
            and own
            and len(own) == len(live)
            and all(unit and unit.seconds and unit != flag for unit in own)
        ):
            self._context.check(
                "Every rate has a unit in its cell, which counts before --rate-unit (drop the "
                "option)."
            )

    def _refuse(self, k: int, is_cycle: bool, in_cell: bool) -> None:
        entries = self.entries
        if not in_cell:
            unit = entries.name("unit", k)
            return claims.ask(entries.field.sheet.origin, unit, self._context)
        text = entries.field.sheet.text(*entries.cell(k))
        what = (
            f"a duration ({entries.value[k]:g} {entries.typed_unit(k)})"
            if is_cycle
            else quoted(text)
        )
        fix = (
            "or give --rates-are time-per-unit for cycle times"
            if is_cycle
            else "as the cycle times are"
        )
        return self._context.fault(
            f"{entries.place(k)}: the rate is {what}; type a plain number, {fix}"
        )

    def _settle_time(self, readings: list[_Reading], time: Field | None) -> None:
        """A side that names no unit is taken to be in the other's, and that is said."""
        units, context = self._units, self._context
        stated = [reading.time for reading in readings if reading.time]
        is_bare = len(stated) < len(readings)
        if units.time is None and stated:
            units.time = HOUR if HOUR in stated else stated[0]
            if time and (units.time != HOUR or readings[0].is_cycle):
                (context.say if units.time == HOUR else context.check)(
                    f"{time.called} names no unit, so it was taken to be in {units.time.plural}, "
                    "like the rates (if not, give --time-unit)."
                )
        elif units.time and is_bare and (units.time != HOUR or readings[0].is_cycle):
            context.say(
                f"The rates name no unit, so they were taken to go by the {units.time.word}, "
                "like the time (if not, give --rate-unit)."
            )
        if is_bare and any(unit != units.time for unit in stated):
            context.fault(
                f"{self.entries.field.sheet.origin}: some rates name their unit and others do "
                "not; give the others' with --rate-unit, or type it beside each"
            )

    def _compare_amounts(self, readings: list[_Reading]) -> None:
        """The rates and the assortment must count the same thing, in units that are known."""
        units, field = self._units, self.entries.field
        named = [each.amount for each in readings if each.amount and each.amount != BATCH]
        if not words.mentions(" ".join((field.key, field.unit, *field.titles)), _PIECES):
            named = [amount for amount in named if amount.kind != PIECE.kind]
        for amount in [each for each in named if units.amounts and each.kind not in units.amounts]:
            theirs = next(iter(units.amounts.values())).name
            if not self._context.ignores(theirs):
                self._context.check(
                    f"The rates count in {amount.name} but the assortment in {theirs}, and nothing "
                    f"was converted (if they are the same, give --ignore {theirs}; if not, "
                    "`bronfeld map` drafts a file that can convert them)."
                )
        for own in units.amounts.values() if not named else ():
            mixed = sorted({each.name for each in units.ordered_in if each.kind == own.kind})
            if len(mixed) > 1 and own.kind != PIECE.kind:
                self._context.check(
                    f"The assortment is in {' and '.join(mixed)}, and all the rates were taken to "
                    f"be in {own.name} (if so, say it in their heading; if each is in its "
                    "product's own unit, leave out the column of units with --ignore)."
                )

    def _rates(self) -> Floats:
        units, groups, field = self._units, self._groups, self.entries.field
        lengths = [
            units.length(each.time, field, is_rates=True) if each.time else 1.0
            for each in self._readings
        ]
        sizes = [each.many * units.size(each.amount) for each in self._readings]
        factor = groups.spread([size / length for size, length in zip(sizes, lengths, strict=True)])
        value = self.entries.value
        if not self.has_cycles:
            return scaled(value, factor)
        inverse = np.divide(factor, value, out=np.zeros_like(value), where=value > 0)
        return np.where(self.is_cycle, inverse, scaled(value, factor))


def _says_cycle(measure: Measure) -> bool | None:
    return True if measure.time else False if measure.per_time else None

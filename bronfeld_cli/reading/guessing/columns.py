"""Applying the further fields to a plan by their roles, and telling of those that are left out."""

import numpy as np

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.given import Given
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import Waiting
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import block
from bronfeld_cli.reading.cells.unit_names import BATCH
from bronfeld_cli.reading.context import listed
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.choices import (
    SEVERAL,
    Chooser,
    doubts_of_costs,
    flag_name,
    is_hourly,
)
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.fields import Entries, Field
from bronfeld_cli.reading.guessing.layouts.numbers import called
from bronfeld_cli.reading.guessing.owners import Owners
from bronfeld_cli.reading.guessing.roles import OWNER, USES, fits
from bronfeld_cli.reading.guessing.units import Units
from bronfeld_cli.reading.guessing.words import Role

# Above this an efficiency is in percent: no machine runs at three times its rate.
_LARGEST_SHARE = 3
_WITH_BATCHES = {
    "batch": "is the number made in one batch",
    "setup": "is spent on every batch, and shared among its pieces",
}


class Columns:
    """`plan` is the plan with the fields that have been applied."""

    def __init__(self, plan: Plan, owners: Owners, units: Units, context: Context) -> None:
        self.plan, self._owners, self._units, self._context = plan, owners, units, context
        self.waiting: list[Waiting] = []
        self.applied: list[Field] = []
        self.batch = 1.0  # of the first pair
        self._batches: list[Given] = []
        self._rates_per_batch, self._setups_per_batch = True, False

    def apply(self, fields: list[Field], chooser: Chooser) -> list[Field]:
        """Apply the fields that count, and return the others."""
        context, used = self._context, set()
        of_role = {role: chooser.chosen(role, fields) for role in USES}
        self._settle_batches(of_role, fields, chooser.rates)
        for role, use in USES.items():
            chosen = of_role[role]
            used |= {*map(id, chosen)}
            if use.when == "goal":
                self._wait(chosen, role)
                continue
            if role != "overtime" or not self.plan.overtime.any():  # `periods.py` may have added it
                self._apply(chosen, role)
            for field in chosen if role not in words.RULES else []:
                effect = _WITH_BATCHES.get(role) if self._setups_per_batch else None
                context.say(f"{_capital(field.called)} {effect or use.effect}.")
        self.applied = [field for field in fields if id(field) in used]
        return [field for field in fields if id(field) not in used]

    def _settle_batches(
        self, chosen: dict[Role, list[Field]], fields: list[Field], rates: words.Measure
    ) -> None:
        """A batch multiplies the rates unless they are of one piece, and shares out its set-up."""
        batches, setups = chosen["batch"], chosen["setup"]
        is_of_pieces = rates.per_amount not in (None, BATCH) and rates.per_count == 1
        per_batch = [field for field in setups if field.measure.per_amount == BATCH]
        is_lot = any(words.mentions(field.key, "batch lot партии") for field in batches)
        self._setups_per_batch = bool(
            batches and setups and (per_batch or (is_lot and is_of_pieces))
        )
        self._rates_per_batch = not (self._setups_per_batch and is_of_pieces)
        if is_lot and is_of_pieces and not setups:
            self._context.check(
                f"The rates are for one piece, but were multiplied by {batches[0].called} (if only "
                "the set-ups go by it, give --use setup too)."
            )
        for size in (
            [field for field in fields if field.role == "batch"][:1]
            if per_batch and not batches
            else ()
        ):
            self._context.check(
                f"{per_batch[0].called} counts once for each run (if it is spent on every "
                f"{size.called}, give {flag_for('batch', flag_name(size))}; if not, --ignore "
                f"{size.called})."
            )

    def _wait(self, fields: list[Field], role: Role) -> None:
        """A goal's numbers are applied if they are sound. If not, only that goal is refused."""
        with self._context.deferring() as faults:
            self._apply(fields, role)
        doubts = tuple(doubts_of_costs(fields, self._context) if role == "cost" else ())
        for field in fields:
            per = f" per {self._units.time.word if self._units.time else 'unit of time'}"
            per = (per if is_hourly(field) else " per unit") if role == "cost" else ""
            self.waiting.append(Waiting(role, field.called, tuple(faults), per, doubts))

    def _apply(self, fields: list[Field], role: Role) -> None:
        context = self._context
        is_several = role in SEVERAL
        if role == "setup" or (role in ("count", "efficiency") and not context.has_named(role)):
            # `OEE` may already hold the `Availability` beside it.
            is_several = len({frozenset(field.owners) for field in fields}) == len(fields)
        if len(fields) > 1 and not is_several and role not in words.RULES:
            raise InputError(
                f"{fields[0].sheet.origin}: the {called(role)} could be in "
                f"{listed(fields, lambda field: field.called)}; choose one, as with "
                f"{flag_for(role, flag_name(fields[0]))}"
            )
        if len(fields) > 1 and role in words.RULES:
            *others, last = fields
            if any(other.sheet.origin == last.sheet.origin for other in others):
                raise InputError(
                    f"{last.sheet.origin}: the {called(role)} could be in "
                    f"{listed(fields, lambda field: field.called)}; keep one"
                )
            context.notice(
                f"the {called(role)} is from {last.sheet.origin}, not from {others[0].sheet.origin}"
            )
            fields = [last]
        tables: dict[str, list[Given]] = {}
        for field in fields:
            context.faults(field.faults, str)
            if not fits(role, field.owners):
                per = " or ".join(USES[role].per)
                raise InputError(
                    f"{field.sheet.origin}: {field.called} cannot be the {called(role)}, "
                    f"which is given per {per}; check {flag_for(role)}"
                )
            name, given = self._given(field, role)
            tables.setdefault(name, []).append(given)
        if tables:
            context.stop_on_faults()
        for given in tables.pop("batch", []):
            batch = np.nan_to_num(given.per_pair(self.plan), nan=1.0)
            self._batches.append(given)
            if self._rates_per_batch:
                rate, self.batch = self.plan.rate * batch, next(iter(batch[batch > 0]), 1.0)
                self.plan.pairs = self.plan.pairs.with_columns(rate=rate).kept(rate > 0)
        if self._setups_per_batch and "setup" in tables:
            self._share_out(tables.pop("setup"))
        self.plan = self.plan.with_columns(**tables)

    def _share_out(self, setups: list[Given]) -> None:
        """Each piece bears its share of a batch's set-up."""
        plan = self.plan
        setup = np.nan_to_num(plan.with_columns(setup=setups).pairs.columns["setup"])
        batch = self._batches[0].per_pair(plan)
        share = np.divide(setup, batch, out=setup, where=batch > 0)
        plan.pairs = plan.pairs.with_columns(rate=1 / (1 / plan.rate + share))

    def _given(self, field: Field, role: Role) -> tuple[str, Given]:
        """The name of the plan's column, and the numbers for it in the plan's units."""
        use, units, context = USES[role], self._units, self._context
        for owner in (
            use.owners_among(field.down.keys() & {"machine", "product"})
            | (field.down.keys() & {"operation"})
            if context.ignored and not field.across
            else ()
        ):
            names = field.down[owner]
            field = field.only(
                ~names.among([k for k, key in enumerate(names.lines.keys) if context.ignores(key)])
            )
        for owner in OWNER.values() if use.counts == "money" or "rate" not in use.per else ():
            field = field.once_each(owner)
        entries = typed = field.read(role, context)
        convert = {"time": units.times, "amount": units.quantities, "money": units.money}
        if use.counts in convert:
            entries = entries._replace(value=convert[use.counts](entries))
        elif role == "efficiency":
            entries = entries._replace(value=_shares(entries, context))
        per_time = role == "cost" and is_hourly(field)
        context.located.append(typed.located("time_cost" if per_time else role, entries.value))
        given = self._owners.given(entries, per_time)
        if role == "allowed" and words.mentions(field.key, words.FORBIDDING):
            return role, self._for_pairs(given._replace(values=1.0 * (given.values == 0)), np.nan)
        if role == "allowed" and given.values.all() and (field.across or not field.has_numbers()):
            context.say(f"A blank in {field.called} means no, as it has nothing but yes.")
            return role, self._for_pairs(given, 0.0)
        is_pairwise = role in ("allowed", "efficiency") or (
            role == "cost" and given.owner == "machine" and not per_time
        )
        if is_pairwise:
            return role, self._for_pairs(given, np.nan)
        return "time_cost" if per_time else role, given

    def _for_pairs(self, given: Given, blank: float) -> Given:
        values = np.nan_to_num(given.per_pair(self.plan), nan=blank)
        return Given(values, self.plan.machine, need=self.plan.need)


def _capital(label: str) -> str:
    return label[:1].upper() + label[1:]


def _shares(entries: Entries, context: Context) -> Floats:
    """80%, 0.8 and 80 are all the same efficiency, but a column keeps to one of the last two."""
    field, value = entries.field, entries.value
    is_plain = (
        block(field.sheet.kind, field.rows, field.columns)[entries.row, entries.column]
        != kinds.PERCENT
    )
    is_large = is_plain & (value > _LARGEST_SHARE)
    if not is_large.any():
        return value
    context.faults(
        np.flatnonzero(is_plain & ~is_large & (value > 0)),
        lambda k: (
            f"{entries.place(k)}: the efficiency {value[k]:g} is a share, but others are in "
            "percent; write them all the same way"
        ),
    )
    return np.where(is_plain, value / 100, value)

"""Which further fields are applied, and the option that applies each of the others."""

import numpy as np

from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells.unit_names import BATCH
from bronfeld_cli.reading.context import listed
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.asides import allowed_advice
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.roles import OWNER, SURELY_ALLOWED, USES, fits
from bronfeld_cli.reading.guessing.words import Role

_PARTS_OF_COST = (
    "material raw labour labor wage energy power tooling machine machining processing packaging "
    "packing freight transport overhead сырье материалы зарплата энергия"
)
# Several fields can have these roles. They add up, multiply, or yield to the most specific.
SEVERAL = ("allowed", "count", "efficiency", "cost", "setup")


class Chooser:
    """`time` is the field of the machines' time, and `rates` what heads the rates."""

    def __init__(self, time: Field | None, rates: words.Measure, context: Context) -> None:
        self._time, self.rates, self._context = time, rates, context

    def chosen(self, role: Role, fields: list[Field]) -> list[Field]:
        """The fields that flags name, and those that their headings or --use ROLE bring in."""
        context, rivals = self._context, [field for field in fields if field.role == role]
        named = [
            field
            for field in rivals
            if context.named_role(field.key) or context.named_role(fold(field.table))
        ]
        rest = [field for field in rivals if not any(field is other for other in named)]
        if role in context.asked:
            rest = [field for field in rest if _is_sure(field)] or rest
            if not rivals:
                unknown = [
                    field.heading
                    for field in fields
                    if field.heading and not field.role and fits(role, field.owners)
                ]
                among = f" ({listed(unknown, repr)})" if unknown else ""
                context.fault(
                    f"--use {role}: no heading says which numbers these are{among}; "
                    f"name them with {flag_for(role)}"
                )
        else:
            rest = [field for field in rest if self._goes_by_itself(field, role)]
        if role == "cost":  # beside its parts, their total would count twice
            parts = [field for field in rest if not _is_total(field) and not _is_sum(field, rivals)]
            return named + (parts or rest * (not named))
        return (
            named + rest
            if role in SEVERAL and (role in context.asked or role == "allowed")
            else named or rest
        )

    def _goes_by_itself(self, field: Field, role: Role) -> bool:
        """Whether the field can mean only one thing, and cannot be in the other numbers."""
        if role == "count":
            is_crew = words.mentions(field.key, "worker operator employee рабочий работник")
            return not is_crew and (self._time is None or self._time.measure.per_machine)
        if role == "batch":
            is_base = words.mentions(field.key, "base basis per for базовое на нормирования")
            return is_base or self.rates.per_amount == BATCH
        if role in ("max_time", "max_machines"):
            return any(key.startswith(role) for key in (field.key, fold(field.table)))
        if role == "allowed":
            return _is_sure(field) and (field.has_answers() or field.key in SURELY_ALLOWED)
        return USES[role].when != "asked"

    def advice(self, field: Field) -> str:
        """The option that applies a field which was left out."""
        role = "count" if field.role == "periods" else field.role
        if role in USES:
            is_total = role == "cost"
            return (
                "it would count the costs twice"
                if is_total
                else f"to apply it, give {flag_for(role, flag_name(field))}"
            )
        if role == "assortment" and self._context.one_of_each:
            return "to apply it, drop --one-of-each"
        if role in OWNER or (role in ("rate", "cycle") and len(field.owners) == 2):
            flag = (
                f"--sheet {flag_name(field)!r}"
                if field.across
                else flag_for("rate" if role == "cycle" else role, flag_name(field))
            )
            return (
                f"to read it as the {'rates' if role not in OWNER else role} instead, give {flag}"
            )
        if field.has_answers() and (not field.has_numbers() or len(field.owners) == 2):
            return allowed_advice(flag_name(field))
        if words.role_of(field.key) == "operation" and "operation" not in field.names:
            return f"if it numbers the operations, give {flag_for('operation', field.heading)}"
        is_aside = (
            words.is_note(field.key) or words.may_be_total(field.key) or words.is_period(field.key)
        )
        is_aside |= words.role_of(field.key) is not None
        return "" if is_aside or not flag_name(field) else "--use ROLE=NAME gives a heading a role"


def flag_name(field: Field) -> str:
    """The name by which a flag finds the field."""
    return field.table if field.label or not field.heading else field.heading


def _is_sure(field: Field) -> bool:
    return field.role in (words.role_of(field.key), words.role_of(fold(field.table))) or bool(
        field.across
    )


def _is_total(field: Field) -> bool:
    return words.mentions(field.key, "total итого всего полная")


def _is_sum(field: Field, costs: list[Field]) -> bool:
    """Whether a column of costs is that of two or more others of its table, added up."""
    others = [
        each
        for each in costs
        if each is not field and each.shares_rows(field) and not _is_total(each)
    ]
    if len(others) < 2 or field.across:
        return False
    value = np.nan_to_num(field.sheet.value[field.rows])
    parts = value[:, [each.columns[0] for each in others]].sum(axis=1)
    return bool(parts.any() and np.allclose(value[:, field.columns[0]], parts, rtol=0.005, atol=0))


def doubts_of_costs(costs: list[Field], context: Context) -> list[str]:
    """Costs of one table add up, but one that names no part of the cost may hold the others."""
    for field in costs:
        others = [each for each in costs if each is not field and each.shares_rows(field)]
        others = [each for each in others if is_hourly(each) == is_hourly(field)]
        if (
            others
            and not context.named_role(field.key)
            and not words.mentions(field.key, _PARTS_OF_COST)
        ):
            return [
                f"{field.called} was added to {listed(others, lambda each: each.called)} (if so, "
                f"give {flag_for('cost', field.heading)}; if one holds the other, leave one out "
                "with --ignore)."
            ]
    return []


def is_hourly(field: Field) -> bool:
    """Whether a cost is per unit of time: its heading or its cells say so, or it is a machine's."""
    measure = field.measure.under(words.measure_of(next(iter(field.texts()), "")))
    is_timed = bool(measure.per_time) or words.mentions(field.key, "hour час")
    return not measure.per_amount and (is_timed or field.owners == {"machine"})

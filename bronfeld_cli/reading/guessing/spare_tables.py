"""The tables beside the rates, the time and the assortment, as fields with their roles."""

from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.further import Known, read_further
from bronfeld_cli.reading.guessing.layouts.numbers import are_shares
from bronfeld_cli.reading.guessing.parts import Part
from bronfeld_cli.reading.guessing.roles import SURELY_ALLOWED, role_for
from bronfeld_cli.reading.guessing.words import REMOTE, Role


def read_spare(part: Part, known: Known, has_time: bool, context: Context) -> list[Field]:
    """The fields of a table that is neither the rates, the time nor the assortment."""
    fields: list[Field] = []
    with context.deferring() as faults:
        fields = read_further(part.sheet, known, context) if not part.tab.hidden else []
    texts = [field for field in fields if not has_values(field)]
    fields = [
        field._replace(faults=tuple(faults), role=None, titles=(*field.titles, *part.keys))
        for field in fields
        if has_values(field)
    ]
    if len(fields) > 1 and all(field.key in known["product"] for field in fields):
        fields = []
        faults = [
            f"{part.sheet.origin}: {part.label} goes from product to product, but the order of "
            "runs is not planned; give one number for each product"
        ]
    titles = [*filter(None, part.titles)]
    title = next((text for text in titles if context.named_role(fold(text))), "")
    title = title or next((text for text in titles if words.role_of_numbers(fold(text))), part.name)
    for k, field in enumerate(fields):
        if field.across or (len(fields) == 1 and words.is_plain(field.key)):
            fields[k] = field._replace(table=title, label=part.label)
        elif len(fields) == 1:
            fields[k] = field._replace(table=title)
        elif words.is_period(field.key):
            fields[k] = field._replace(label=f"{field.called} in {part.label}")
    fields = [_if_surely_owned(field, context) for field in with_roles(fields, context)]
    if not fields:
        _leave_out(part, context.named_role(fold(title)) or part.use, faults, context)
    if not has_time and fields and all(map(_may_be_the_time, fields)):
        context.fault(
            f"{part.sheet.origin}: this table may hold the machines' time; read it with "
            f"--time-name {quoted(part.name)}, or leave it out with --ignore {quoted(part.name)}"
        )
    return fields + texts


def _if_surely_owned(field: Field, context: Context) -> Field:
    """A table of vendors may list machines too, so what applies by itself needs their heading."""
    if (
        field.role not in ("allowed", "periods")
        or field.header is None
        or context.named_role(field.key)
    ):
        return field
    labels = {owner: field.down[owner].lines.label for owner in field.owners & field.down.keys()}
    keys = field.header.keys
    is_sure = all(
        not k or not keys[k] or context.find([keys[k]], owner, REMOTE) or len(labels) > 1
        for owner, k in labels.items()
    )
    return field if is_sure else field._replace(role=None)


def _leave_out(part: Part, use: Role | None, faults: list[str], context: Context) -> None:
    """A table that says nothing of the plan is told of, or refused if it was to be applied."""
    sheet = part.sheet
    is_table = min(sheet.kind.shape) > 1
    is_wanted = use is not None and context.wants(use)
    if is_table and (is_wanted or use == "allowed") and not part.tab.hidden:
        context.faults(
            faults or [f"{sheet.origin}: {part.label} has no values for the plan's names"],
            lambda fault: f"{fault}; or leave it out with --ignore {quoted(part.name)}",
        )
    elif sheet.kind.size:
        context.not_used(f"{part.label}, which is hidden" if part.tab.hidden else part.label)


def _may_be_the_time(field: Field) -> bool:
    return field.owners == {"machine"} and not field.role and not words.is_note(field.key)


def has_values(field: Field) -> bool:
    return bool(len(field.rows) and len(field.columns)) and (
        field.has_numbers() or field.has_answers()
    )


def with_roles(fields: list[Field], context: Context) -> list[Field]:
    """The fields, each with its role. One of text has none, unless a flag names it."""
    found = []
    for field in fields:
        role = role_for(field.key, field.owners, context, fold(field.table))
        if not (has_values(field) or context.named_role(field.key) or field.key in SURELY_ALLOWED):
            role = None
        elif role == "time" and are_shares(field.key, field.sheet, field.rows, field.columns[0]):
            role = "efficiency"
        elif role is None and field.owners == {"machine"}:
            is_money = any(words.measure_of(text).money for text in field.texts()[:1])
            role = "cost" if is_money and words.mentions(field.key, "rate hour час") else None
        elif role != "allowed" and not field.has_numbers() and not context.named_role(field.key):
            role = None
        found.append(field._replace(role=role))
    return found

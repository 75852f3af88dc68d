"""One side of a grid, and the lines that give its time, its assortment or its rules."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from bronfeld_cli.arrays import Ints
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import Context, quoted
from bronfeld_cli.reading.layouts.tables import Lines
from bronfeld_cli.reading.words import Role


class Axis(NamedTuple):
    """The machines or the products, and the margins that cross them."""

    lines: Lines
    margins: dict[Role, Lines]  # one line each

    @property
    def entry(self) -> int | None:
        """The column in which a line has its time or its assortment."""
        margin = self.margins.get("time") or self.margins.get("assortment")
        return int(margin.rows[0]) if margin else None

    @property
    def margin_columns(self) -> Ints:
        return np.array([line.rows[0] for line in self.margins.values()], dtype=np.intp)


def split_axes(
    machines: Lines,
    products: Lines,
    known: tuple[Collection[str], Collection[str]],
    context: Context,
) -> tuple[Axis, Axis]:
    """Take the time and the rules from among the products, the assortment from the machines."""
    beside, only_products = _take(
        products, ("time", *words.RULES), machines, "assortment", known[1], context
    )
    below, only_machines = _take(machines, ("assortment",), products, "time", known[0], context)
    if "time" in beside and below:
        _note_corner(beside["time"], below["assortment"], context)
    return Axis(only_machines, beside), Axis(only_products, below)


def _take(
    lines: Lines,
    roles: tuple[Role, ...],
    across: Lines,
    crossing_role: Role,
    known: Collection[str],
    context: Context,
) -> tuple[dict[Role, Lines], Lines]:
    """The line that has each role, and the other lines.

    A line named like a margin is a machine or a product if another table knows it, or if it
    has a number in the crossing margin. That leaves a plant free to make a product called Time.
    """
    crossing = across.rows[context.find(across.keys, crossing_role)]
    found, taken = {}, []

    def is_entered(k: int) -> bool:
        numbers = lines.sheet.kind[lines.rows[k], crossing] >= kinds.NUMBER
        return bool(len(numbers) and numbers.all())

    for role in roles:
        usual = [k for k in context.find_usual(lines.keys, role) if lines.keys[k] not in known]
        free = [k for k in usual if not is_entered(k)]
        rivals = context.find_named(lines.keys, role) or free or (usual if role == roles[0] else [])
        if (chosen := lines.one_for(role, rivals, across.rows)) is not None:
            found[role], others = lines.take([chosen]), [k for k in free if k != chosen]
            what = f"in favour of {quoted(lines.names[chosen])}"
            context.left_out(lines.sheet.origin, what, others, lines.describe)
            taken += [chosen, *others]
    return found, lines.without(taken)


def _note_corner(time: Lines, assortment: Lines, context: Context) -> None:
    """Say so if a number stands where the time meets the assortment."""
    sheet, cell = assortment.sheet, (assortment.rows[0], time.rows[0])
    if sheet.value[cell] > 0:
        context.notice(
            f"{sheet.place(*cell)}: left out {sheet.text(*cell)}, as "
            f"{quoted(assortment.names[0])} was taken for the assortment and "
            f"{quoted(time.names[0])} for the time"
        )

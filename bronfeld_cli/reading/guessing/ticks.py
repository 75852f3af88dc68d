"""Rates that are given for each product or each machine, beside a grid that ticks the pairs."""

import numpy as np

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.lines import Names
from bronfeld_cli.reading.guessing.roles import OWNER
from bronfeld_cli.reading.guessing.roster import Roster


def with_ticks_filled(
    grid: Field, further: list[Field], context: Context
) -> tuple[Field, list[Field]]:
    """The rates as a list of the ticked pairs, and the other fields. Other grids stay."""
    own = [each for each in further if each.role in ("rate", "cycle") and len(each.owners) == 1]
    own = [each for each in own if context.named_role(each.key)] or own
    if not own or not grid.across or "operation" in grid.names or not grid.has_answers():
        return grid, further
    if len(own) > 1:
        raise InputError(
            f"{grid.sheet.origin}: the grid only ticks pairs, and their rates could be in "
            f"{listed(own, lambda each: each.called)}; choose one, as with "
            f"{flag_for('rate', own[0].heading)}"
        )
    (paces,), (owner,) = own, own[0].owners
    ticks = grid.read("allowed", context, zeros=False)
    lines, code = paces.down[owner]
    record = np.full(len(lines.keys) + 1, -1)
    record[code] = np.arange(len(code))
    wanted = grid.names[owner].lines
    source = record[Roster(lines.names, owner).look_up(wanted.keys)][ticks.code(owner)]
    has_pace = (source >= 0) & paces.sheet.kind[paces.rows[source], paces.columns[0]].astype(bool)
    context.faults(
        np.flatnonzero(~has_pace),
        lambda k: (
            f"{ticks.place(k)}: this pair is ticked, but {quoted(ticks.name(owner, k))} has "
            f"nothing under {paces.called}; type it there"
        ),
    )
    context.stop_on_faults()
    context.say(f"{paces.called} holds for every pair that the grid marks.")
    names = {who: Names(grid.names[who].lines, ticks.code(who)) for who in OWNER.values()}
    rates = paces.repeated(source, names)._replace(role="rate", table="", titles=())
    return rates, [each for each in further if each is not paces]

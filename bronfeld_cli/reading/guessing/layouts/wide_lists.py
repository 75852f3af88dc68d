"""A list whose rows name several machines each: in further columns, or in one cell."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.header import TOP
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.operations import names_an_operation

# These are the same whichever machine does the work. Its time or its cost are not.
_OF_THE_WORK = ("operation", "order", "product", "unit", "batch", "setup", "time_step")
_BETWEEN = (",", ";", "/", " or ", " или ")


class _Group(NamedTuple):
    """The columns of one machine of a row, and of its rate."""

    machine: int
    rate: int


def numbered_machines(columns: Lines) -> list[int]:
    """Columns of names headed like `Op 1 machine` and `Machine 2`, each before one of numbers."""
    keys, body = columns.keys, columns.sheet.kind[:, columns.label + 1 :]
    found = [
        k
        for k, key in enumerate(keys[:-1][:TOP])
        if re.search(r"\d", key) and words.mentions_a_machine(key) and kinds.TEXT in body[k]
        if not (body[k] >= kinds.NUMBER).any() and (body[k + 1] >= kinds.NUMBER).any()
    ]
    return found if len(found) > 1 else []


def with_numbered_listed(columns: Lines, product: int, context: Context) -> Lines:
    """The list with a row for each numbered machine, and a column of their operations, if any."""
    first, *others = machines = numbered_machines(columns)
    groups = [_Group(k, k + 1) for k in machines]
    steps = all(names_an_operation(columns.keys[k], context) for k in machines)
    listed, group = _listed(columns, product, groups)
    if steps:  # the last machine's column is free now, and takes the headings as the operations
        sheet, body = listed.sheet.flipped, np.arange(columns.label + 1, len(group))
        for cells in (sheet.kind, sheet.value, sheet.piece):
            cells[body, others[-1]] = cells[columns.label, np.array(machines)[group[body]]]
        listed.rename(others[-1], "operation")
    listed.rename(first, "machine")
    return listed


def with_alternates_listed(
    columns: Lines, machine: int, product: int, rate: int, context: Context
) -> Lines:
    """The list with a row for each `Alternate machine`, at its own rate if one follows it."""
    keys = columns.keys
    marked = [k for k, key in enumerate(keys) if words.is_alternate(key) and context.is_free(key)]
    others = [k for k in marked if words.mentions_a_machine(keys[k]) and k != machine]
    others = [k for k in others if not words.role_of_numbers(keys[k])]
    others = [k for k in others if columns.sheet.kind[k, columns.label + 1 :].any()]
    if not others:
        return columns
    groups = [_Group(k, k + 1 if k + 1 in marked and k + 1 not in others else rate) for k in others]
    for group in groups:
        names = (quoted(columns.names[k]) for k in group)
        context.say("{} can do the work too, at the rate under {}.".format(*names))
    return _listed(columns, product, [_Group(machine, rate), *groups])[0]


def with_cells_listed(fields: Sequence[Field], known: Collection[str]) -> list[Field]:
    """The fields with a record for each `known` machine of a cell such as `T1, T2`."""
    lines, code = fields[0].down["machine"]
    text = "\n".join(lines.keys)
    if not any(sign in text for sign in _BETWEEN):
        return list(fields)
    strays = [k for k, key in enumerate(lines.keys) if key not in known]
    parted = {k: [*map(str.strip, re.split("|".join(_BETWEEN), lines.names[k]))] for k in strays}
    parted = {k: names for k, names in parted.items() if all(fold(name) in known for name in names)}
    if not parted:
        return list(fields)
    own = [parted.get(k, [name]) for k, name in enumerate(lines.names)]
    source: Ints = np.arange(len(code)).repeat([len(own[k]) for k in code.tolist()])
    names = [name for k in code.tolist() for name in own[k]]
    keys, first, machine = np.unique([*map(fold, names)], return_index=True, return_inverse=True)
    rows = fields[0].rows[source]
    machines = Names(
        lines._replace(rows=rows[first], names=[names[k] for k in first], keys=keys.tolist()),
        machine,
    )
    return [field.repeated(source, {"machine": machines}) for field in fields]


def _listed(columns: Lines, product: int, groups: list[_Group]) -> tuple[Lines, Ints]:
    """The list with every group moved under the first, and the group of each of its rows."""
    sheet, keys, (first, *others) = columns.sheet.flipped, columns.keys, groups
    units = {words.measure_of(keys[k]) for _, k in groups} - {words.Measure()}
    if len(units) > 1 or (units and words.measure_of(keys[first.rate]) not in units):
        raise InputError(
            f"{columns.place(first.rate)}: the machines of a row have their rates in different "
            "units; give all these columns the same unit"
        )
    body = np.arange(columns.label + 1, len(sheet.rows))
    rows = [np.arange(len(sheet.rows))]
    rows += [body[sheet.kind[body, other.machine] > kinds.DASH] for other in others]
    source = np.concatenate(rows)
    order = np.argsort(source, kind="stable")
    source, group = source[order], np.arange(len(groups)).repeat([*map(len, rows)])[order]
    kind, value, piece = sheet.kind[source], sheet.value[source], sheet.piece[source]
    kept = [
        product,
        *first,
        *(k for k, key in enumerate(keys) if words.role_of(key) in _OF_THE_WORK),
    ]
    moved = sorted({k for other in others for k in other} - {*first})
    blank = (group > 0)[:, None] & np.isin(np.arange(len(keys)), kept, invert=True)
    blank[columns.label + 1 :, moved] = True
    for cells, nothing in ((kind, kinds.BLANK), (value, np.nan), (piece, -1)):
        cells[:, first] = cells[np.arange(len(source))[:, None], np.array(groups)[group]]
        cells[blank] = nothing
    listed = sheet._replace(kind=kind, value=value, piece=piece, rows=sheet.rows[source])
    return columns._replace(sheet=listed.flipped, names=[*columns.names], keys=[*keys]), group

"""The column or the row that names operations, and names that stand once for several lines."""

from collections.abc import Sequence

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.cells.text import word_set
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.repeats import count_keys

_OPERATION_WORDS = "operation op step stage операция этап"
_ROUTING_WORDS = f"{_OPERATION_WORDS} oper opr opn routing route process"
_TASKS = word_set(
    "task activity phase type_of_work work_type вид_работ вид_работы работа переход обработка "
    "вид_обработки тип_обработки"
)
# Sections are looked for in a grid of up to this many rows.
_MOST_SECTIONED = 5000


def operation_column(
    columns: Lines, rows: Ints, machine: int, product: int, context: Context
) -> int | None:
    """Of the columns headed for operations, the one that tells most of a product's apart.

    A grid has one column of names, which is given as both `machine` and `product`.
    """
    sheet = columns.sheet.flipped
    headed = [k for k in operation_lines(columns.keys, context) if k not in (machine, product)]
    if not headed and machine != product:  # beside a machine and a product, a task is no product
        tasks = [k for k, key in enumerate(columns.keys) if key in _TASKS and context.is_free(key)]
        headed = [
            k for k in tasks if k not in (machine, product) and kinds.TEXT in sheet.kind[rows, k]
        ]
    headed = [k for k in headed if sheet.kind[rows, k].any()]
    if not headed or context.find_named(columns.keys, "operation"):
        return next(iter(headed), None)
    machines, products = (_codes(sheet, rows, k) for k in (machine, product))
    has_cycles = "cycle" in map(words.role_of, columns.keys)

    def names_operations(k: int) -> bool:
        value, own = sheet.value[rows, k], _codes(sheet, rows, k, fill=False)
        if kinds.TEXT in sheet.kind[rows, k]:
            return True
        key, filled = columns.keys[k], ~np.isnan(value)
        if "operation" in context.asked:
            return True
        if is_step(key):
            varies = count_keys(machines[filled], own[filled]) > count_keys(machines[filled])
            return varies or (has_cycles and _run_on(products, value, 1, 10))
        if machine == product and count_keys(products) == len(rows):  # it may be a machine's rates
            return count_keys(own) < len(rows) or not (value % 5).any() or value.max() <= len(rows)
        if words.mentions(key, "seq sequence") and not words.mentions(key, _ROUTING_WORDS):
            return _is_a_routing(machines, products, value, has_cycles)
        return True

    def merit(k: int) -> tuple[int, bool, bool]:
        is_exact = columns.keys[k] in ("operation", "операция")
        told = count_keys(products, _codes(sheet, rows, k))
        return told, is_exact, kinds.TEXT in sheet.kind[rows, k]

    rivals = [*filter(names_operations, headed)]
    # Two descriptions of one numbered operation are two ways of doing it.
    numbered = [
        k
        for k in rivals
        if words.mentions(columns.keys[k], "no nr number id # номер")
        or kinds.TEXT not in sheet.kind[rows, k]
        if merit(k)[0] > count_keys(products)
        and not words.mentions(columns.keys[k], "seq sequence stage")
    ]
    best = max(rivals, key=merit, default=None)
    number = max(numbered, key=merit, default=None)
    if best is None or number is None or merit(number)[0] == merit(best)[0]:
        return best
    context.say(
        f"Rows with the same {quoted(columns.names[number])} are one operation, though they differ "
        f"under {quoted(columns.names[best])} (if not, give "
        f"{flag_for('operation', columns.names[best])})."
    )
    return number


def operation_lines(keys: Sequence[str], context: Context) -> list[int]:
    """The headings for operations, with `Step`, which may as well be the step of time."""
    steps = [k for k in context.find_usual(keys, "time_step") if is_step(keys[k])]
    return context.find_named(keys, "operation") or context.find_usual(keys, "operation") + steps


def is_step(key: str) -> bool:
    return key in ("step", "шаг")


def names_an_operation(key: str, context: Context) -> bool:
    """Whether a title is that of one operation, as `Operation 10: turning` is."""
    is_asked = "operation" in context.asked and not words.role_of_numbers(key)
    return is_asked or (words.mentions(key, _OPERATION_WORDS) and not words.role_of(key))


def section_rows(sheet: Sheet, lines: Lines) -> Ints:
    """The rows with nothing but a heading that stand over these lines, or over their header."""
    end = int(lines.rows.max(initial=0))
    if end > _MOST_SECTIONED:
        return np.arange(0)
    kind = sheet.kind[: end + 1]
    is_alone = (np.count_nonzero(kind, axis=1) == 1) & (kind[:, lines.label] == kinds.TEXT)
    rows = np.flatnonzero(is_alone[:-1] & ~is_alone[1:])
    return rows[np.isin(rows, lines.rows, invert=True)]


def with_sections(rows: Lines, context: Context) -> Lines:
    """The rows with the headings of their sections in a further column, if those are operations."""
    sheet = rows.sheet
    numbered = rows.take(np.flatnonzero(kinds.with_numbers(sheet.kind)[rows.rows]))
    sections = Lines.of(sheet, section_rows(sheet, numbered), rows.label)
    heads = sections.rows[[names_an_operation(key, context) for key in sections.keys]]
    if len(heads) < 2:
        return rows
    wider = with_heads(sheet, heads, rows.label, numbered.rows)
    kept = rows.without(np.flatnonzero(np.isin(rows.rows, heads)))
    return kept._replace(sheet=wider, operation=len(sheet.columns))


def with_heads(sheet: Sheet, heads: Ints, column: int, records: Ints) -> Sheet:
    """The sheet with a last column, in which each record has the cell of the head above it."""
    source = heads[np.maximum(np.searchsorted(heads, np.arange(len(sheet.rows))) - 1, 0)]
    is_record = np.isin(np.arange(len(sheet.rows)), records)
    return sheet._replace(
        kind=np.c_[sheet.kind, sheet.kind[source, column] * is_record],
        value=np.c_[sheet.value, sheet.value[source, column]],
        piece=np.c_[sheet.piece, np.where(is_record, sheet.piece[source, column], -1)],
        columns=np.append(sheet.columns, sheet.columns[column]),
    )


def with_names_repeated(sheet: Sheet, rows: Ints, name: int, operation: int) -> Sheet:
    """Fill the blanks that stand for "as above" among these rows' names and operations."""
    outer, inner = sorted((name, operation))
    is_blank = sheet.kind[rows, outer] == kinds.BLANK
    sheet = filled_down(sheet, rows, outer, is_blank)
    return filled_down(sheet, rows, inner, is_blank & (inner == operation))


def filled_down(sheet: Sheet, rows: Ints, column: int, wanted: Flags) -> Sheet:
    """A copy in which the `wanted` blank cells of these rows repeat the last cell above them."""
    is_filled = sheet.kind[rows, column] > kinds.BLANK
    last = np.maximum.accumulate(np.where(is_filled, np.arange(len(rows)), -1))
    empty = np.flatnonzero(wanted & ~is_filled & (last >= 0))
    return copied(sheet, (rows[last[empty]], column), (rows[empty], column))


def copied(sheet: Sheet, source: tuple[Ints, int], target: tuple[Ints, int]) -> Sheet:
    """A copy of the sheet with some cells written over by others."""
    if not len(target[0]):
        return sheet
    kind, value, piece = sheet.kind.copy("K"), sheet.value.copy("K"), sheet.piece.copy("K")
    kind[target], value[target], piece[target] = kind[source], value[source], piece[source]
    return sheet._replace(kind=kind, value=value, piece=piece)


def two_row_header(
    sheet: Sheet, header: int, label: int, used: Ints, context: Context
) -> tuple[int, int] | None:
    """The row of names and the row of operations, if a grid's columns have both.

    `used` are the columns of numbers.
    """
    keys = Lines.of(sheet, np.arange(len(sheet.rows)), label).keys
    headed = [r for r in operation_lines(keys, context) if np.count_nonzero(sheet.kind[r]) > 2]
    if header in headed:
        beside = [r for r in (header - 1, header + 1) if 0 <= r < len(keys)]
        named = [r for r in beside if words.role_of(keys[r]) in ("machine", "product")]
        named = [
            r for r in named if sheet.kind[r, used].any() and kinds.TEXT in sheet.kind[r, used]
        ]
        if named or (header and _repeats(sheet, header, used) and _has_groups(sheet, header, used)):
            return (*named, header - 1)[0], header
    elif headed and _is_no_machine(sheet, headed[0], header, label, used, context):
        return header, headed[0]
    elif header and _has_groups(sheet, header, used):
        return _unlabelled(sheet, header, keys, used, context)
    return None


def _is_no_machine(
    sheet: Sheet, row: int, header: int, label: int, used: Ints, context: Context
) -> bool:
    """A row of numbers holds operations only if they tell equal names apart."""
    names = sheet.row_texts(header, used)
    is_named = bool(context.find_named([fold(sheet.text(row, label))], "operation"))
    return is_named or kinds.TEXT in sheet.kind[row, used] or len({*names} - {""}) < len(names)


def _unlabelled(
    sheet: Sheet, header: int, keys: list[str], used: Ints, context: Context
) -> tuple[int, int] | None:
    """Group headings over names: the row whose lines share a time or an amount has the names."""
    lower = Lines.of(sheet.flipped, used, header)
    used = used[[bool(key) and not words.role_of(key) for key in lower.keys]]
    spread = filled_down(sheet.flipped, used, header - 1, np.ones(len(used), dtype=bool))
    groups, names = (Names.of(spread, used, row) for row in (header - 1, header))
    if len(groups.lines.keys) < 2 or any(map(_is_no_operation, groups.lines.keys)):
        return None
    for own, row in ((groups, header - 1), (names, header)):
        if all(words.mentions(key, _OPERATION_WORDS) for key in own.lines.keys):
            return 2 * header - 1 - row, row
    shared = [r for role in ("time", "assortment") for r in context.find(keys, role) if r > header]
    value = sheet.value[shared[0], used] if shared else np.zeros(len(used))
    filled = ~np.isnan(value)
    by_group, by_name = (
        count_keys(own.code[filled], value[filled])
        == count_keys(own.code[filled])
        == len(own.lines.keys)
        for own in (groups, names)
    )
    if len(names.lines.keys) == len(used) and filled.all():
        return (header, header - 1) if "operation" in context.asked else None
    has_products_below = "product" in words.corner_roles(keys[header] or keys[header - 1])
    if by_name and (has_products_below or not by_group):
        return header, header - 1
    return (header - 1, header) if by_group else None


def _is_no_operation(key: str) -> bool:
    is_site = words.is_site(key) or words.mentions(key, "shop цех")
    return is_site or words.is_period(key) or words.role_of(key) is not None


def _has_groups(sheet: Sheet, header: int, used: Ints) -> bool:
    is_adjacent = sheet.rows[header] - sheet.rows[header - 1] == 1
    return bool(is_adjacent and (sheet.kind[header - 1, used] > kinds.DASH).sum() > 1)


def _repeats(sheet: Sheet, row: int, used: Ints) -> bool:
    names = [name for name in sheet.row_texts(row, used) if name]
    return len({*names}) < len(names)


def _is_a_routing(machine: Ints, product: Ints, number: Floats, has_cycles: bool) -> bool:
    """A bare `Sequence` may as well number the rows, or rank the machines of a product."""
    if count_keys(machine, product) < len(product):
        return True
    if product.any() and (np.diff(number) > 0).all():
        return False
    is_shared = count_keys(product, number) < len(product) and _run_on(product, number, 1)
    return has_cycles or is_shared or not np.nansum(number % 5)


def _run_on(product: Ints, step: Floats, *units: int) -> bool:
    """Whether every product's steps run 1, 2, 3… in one of these units."""
    for unit in () if np.isnan(step).any() else units:
        last = np.zeros(product.max() + 1)
        np.maximum.at(last, product, step / unit)
        if not (step % unit).any() and last.max() > 1 and last.sum() == count_keys(product, step):
            return True
    return False


def _codes(sheet: Sheet, rows: Ints, column: int, fill: bool = True) -> Ints:
    if fill:
        sheet = filled_down(sheet, rows, column, np.ones(len(rows), dtype=bool))
    return Names.of(sheet, rows, column).code

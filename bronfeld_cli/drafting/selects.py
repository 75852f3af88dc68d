"""The cells of one meaning, as the parts of a SELECT over an input."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from bronfeld_cli.drafting.rows import Inexpressible, condition_for, has_repeats, texts_of
from bronfeld_cli.drafting.survey import Found, Survey
from bronfeld_cli.drafting.values import answer_from, converted, number_from
from bronfeld_cli.model.arrays import Flags, Ints
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet, block
from bronfeld_cli.reading.cells.unit_names import is_unit
from bronfeld_cli.reading.located import Located
from bronfeld_cli.reading.standard.mapping.columns import Column
from bronfeld_cli.reading.standard.mapping.inputs import end_of_block
from bronfeld_cli.reading.standard.mapping.sql import identifier, literal

_TOP = 40  # rows above the numbers in which their heading is looked for


class Select(NamedTuple):
    """Each field is SQL, but for the last two."""

    source: str
    condition: str
    keys: dict[str, str]  # by owner
    value: str
    filled: str  # a condition that leaves out the rows with no number, if there are any
    has_repeats: bool = False  # whether two rows have the same names
    total: float = 0.0  # of all the cells, in the plan's unit


class _Range(NamedTuple):
    """`Located`, the right way up and in positions of the file."""

    rows: Ints
    columns: Ints
    side: dict[str, int]  # the column that names each row
    top: dict[str, int]  # the row that names each column

    @classmethod
    def of(cls, located: Located) -> "_Range":
        sheet = located.sheet
        rows, columns = np.unique(sheet.rows[located.rows]), sheet.columns[located.columns]
        down = {owner: int(sheet.columns[k]) for owner, k in located.down.items()}
        across = {owner: int(sheet.rows[k]) for owner, k in located.across.items()}
        if sheet.transposed:
            return cls(np.unique(columns), rows, across, down)
        return cls(rows, columns, down, across)


def select_of(located: Located, survey: Survey, ignored: Iterable[str]) -> Select:
    """`ignored` are the names that `--ignore` gave."""
    cells = _Range.of(located)
    if not (len(cells.rows) and len(cells.columns)):
        raise Inexpressible
    found = _input_of(cells, located.sheet.origin, survey)
    table = found.table
    at = {int(table.sheet.columns[column.position]): column for column in table.columns}
    side = {owner: at[k] for owner, k in cells.side.items() if k in at}
    columns = [at[k] for k in cells.columns.tolist() if k in at]
    others = [at[k] for k in sorted(at.keys() - {*cells.columns.tolist()})]
    is_own = np.isin(table.sheet.rows[table.rows], cells.rows)
    if not columns or (len(columns) > 1 and not cells.top) or is_own.sum() < len(cells.rows):
        raise Inexpressible
    is_filled = np.any([column.is_filled for column in columns], axis=0)
    is_used = is_own & is_filled

    source, cell = _filled_down(found, side, is_used), identifier(columns[0].heading)
    keys = {owner: identifier(column.heading) for owner, column in side.items()}
    if cells.top:
        whole = survey.whole_sheet(located.sheet.origin)
        source, names, cell = _unpivoted(source, cells, whole, columns, others)
        keys |= names
    telling = [*side.values(), *(column for column in others if column.content.type == "VARCHAR")]
    condition, is_kept = condition_for(is_used, is_filled & ~is_own, telling, ignored)
    number = _number(cell, located.role, columns, is_own, survey.decimal)
    value = block(located.sheet.value, np.unique(located.rows), located.columns)
    if located.is_inverse and (value == 0).any():  # an operation that takes no time is not needed
        filled = f"{number} <> 0"
    elif "nullif(" in number:
        filled = f"{number} IS NOT NULL"
    else:
        filled = "" if cells.top or is_filled[is_kept].all() else f"{cell} IS NOT NULL"
    return Select(
        source,
        condition,
        keys,
        _in_plan_units(number, located, at),
        filled,
        has_repeats(side.values(), is_used),
        float(np.nansum(value)) * located.factor,
    )


def _number(cell: str, role: str, columns: list[Column], is_own: Flags, mark: str | None) -> str:
    typed = [column for column in columns if column.content.type == "VARCHAR"]
    texts = {text for column in typed for text in texts_of(column, is_own) if text}
    if not typed:
        return cell
    if role == "allowed":
        return answer_from(cell, texts)
    return number_from(cell, texts, columns[0].heading, mark)


def _in_plan_units(number: str, located: Located, at: Mapping[int, Column]) -> str:
    """A unit that the draft has not met gives a blank, which is refused."""
    if located.units is None or located.sheet.transposed or len(located.columns) > 1:
        return converted(number, located.factor, located.is_inverse)
    position, units = located.units
    heading = identifier(at[int(located.sheet.columns[position])].heading)
    cases = [f"\n    WHEN {literal(x)} THEN {converted(number, *units[x])}" for x in units]
    return f"CASE coalesce({heading}, ''){''.join(cases)}\n  END"


def _input_of(cells: _Range, origin: str, survey: Survey) -> Found:
    sheet = survey.whole_sheet(origin)
    first, last = np.searchsorted(sheet.rows, cells.rows[[0, -1]]).tolist()
    columns = np.searchsorted(sheet.columns, cells.columns)
    if cells.top:
        header = max(cells.top.values())
    else:
        names = np.searchsorted(sheet.columns, [*cells.side.values()])
        header = _header_over(sheet, first, columns[0], names)
    if header >= cells.rows[0]:
        raise Inexpressible
    end = end_of_block(sheet, int(np.searchsorted(sheet.rows, header)))
    # A row or two after an empty one, such as the assortment of a grid, are no other table.
    return survey.table(origin, header + 1, last < end < len(sheet.rows) - 2)


def _header_over(sheet: Sheet, first: int, column: int, names: Ints) -> int:
    """The nearest row with a word over the numbers that is no unit, or else the row above them."""
    for row in reversed(range(max(first - _TOP, 0), first)):
        kind = sheet.kind[row, column]
        if kind in (kinds.TEXT, kinds.DATE):
            if sheet.kind[row, names].any() or not is_unit(fold(sheet.text(row, column))):
                return int(sheet.rows[row])
        elif sheet.rows[row] - sheet.rows[row - 1] != 1:  # the top of this table
            break
    return int(sheet.rows[first]) - 1


def _filled_down(found: Found, side: Mapping[str, Column], is_used: Flags) -> str:
    """The input, where a name that stands once holds for the rows under it."""
    source = identifier(found.name)
    gappy = [
        identifier(column.heading)
        for owner, column in side.items()
        if "limit" not in side and owner != "order"
        if column.is_filled[: is_used.argmax() + 1].any() and not column.is_filled[is_used].all()
    ]
    if not gappy:
        return source
    filled = (f"last_value({x} IGNORE NULLS) OVER (ROWS UNBOUNDED PRECEDING) AS {x}" for x in gappy)
    return f"(SELECT * REPLACE ({', '.join(filled)}) FROM {source})"


def _unpivoted(
    source: str,
    cells: _Range,
    sheet: Sheet,
    columns: list[Column],
    others: list[Column],
) -> tuple[str, dict[str, str], str]:
    """A row for each cell, the SQL for the names of its column, and that for the cell."""
    taken = {column.heading.lower() for column in [*columns, *others]}
    heading, cell = (_unlike(name, taken) for name in ("heading", "cell"))
    excluded = ", ".join(identifier(column.heading) for column in others)
    is_text = any(column.content.type == "VARCHAR" for column in columns)
    on = f"COLUMNS(*{f' EXCLUDE ({excluded})' * bool(others)}){'::VARCHAR' * is_text}"
    names = {}
    for owner, row in cells.top.items():
        texts = sheet.row_texts(int(np.searchsorted(sheet.rows, row)))
        for k in range(1, len(texts)):  # a name over several columns stands in the first
            texts[k] = texts[k] or texts[k - 1]
        own = [texts[k] for k in np.searchsorted(sheet.columns, cells.columns).tolist()]
        pairs = [
            (x.heading, y) for x, y in zip(columns, own, strict=False) if fold(x.heading) != fold(y)
        ]
        cases = "".join(f"\n  WHEN {literal(x)} THEN {literal(y)}" for x, y in pairs)
        names[owner] = f"CASE {heading}{cases}\n  ELSE {heading} END" if cases else heading
    return f"(UNPIVOT {source} ON {on} INTO NAME {heading} VALUE {cell})", names, cell


def _unlike(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name

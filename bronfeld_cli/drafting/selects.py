"""The cells of one meaning, as the parts of a SELECT over an input."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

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
_MOST_LISTED = 20  # names in a condition


class Inexpressible(Exception):
    """The cells are laid out in a way that a draft does not put into SQL."""


class Select(NamedTuple):
    """Each field is SQL, but for the last two."""

    source: str
    conditions: tuple[str, ...]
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


def select_of(located: Located, survey: Survey, mark: str | None) -> Select:
    cells = _Range.of(located)
    if not (len(cells.rows) and len(cells.columns)):
        raise Inexpressible
    found = _input_of(cells, located.sheet.origin, survey)
    table = found.table
    at = {int(table.sheet.columns[column.position]): column for column in table.columns}
    side = {owner: at[k] for owner, k in cells.side.items() if k in at}
    columns = [at[k] for k in cells.columns.tolist() if k in at]
    is_own = np.isin(table.sheet.rows[table.rows], cells.rows)
    is_filled = np.any([column.is_filled for column in columns], axis=0)
    if not columns or (len(columns) > 1 and not cells.top) or is_own.sum() < len(cells.rows):
        raise Inexpressible

    source = _filled_down(found, side, is_own & is_filled)
    keys = {owner: identifier(column.heading) for owner, column in side.items()}
    is_text = any(column.content.type == "VARCHAR" for column in columns)
    others = [column for column in table.columns if not any(column is x for x in columns)]
    cell = identifier(columns[0].heading)
    if cells.top:
        whole = survey.whole_sheet(located.sheet.origin)
        source, names, cell = _unpivoted(source, cells, whole, columns, others, is_text)
        keys |= names
    candidates = [*side.values(), *others]
    conditions, has_blanks = _conditions(is_own, is_filled, candidates)
    typed = [column for column in columns if column.content.type == "VARCHAR"]
    texts = {text for column in typed for text in _texts(column, is_own) if text}
    number = number_from(cell, texts, columns[0].heading, mark) if is_text else cell
    if located.role == "allowed":
        number = answer_from(cell, texts) if is_text else cell
    value = block(located.sheet.value, np.unique(located.rows), located.columns)
    has_dashes = is_text and "nullif" in number
    blank = f"{number if has_dashes else cell} IS NOT NULL"
    if located.is_inverse and (value == 0).any():
        blank = f"{number} <> 0"
    elif not (has_dashes or (has_blanks and not cells.top)):
        blank = ""
    return Select(
        source,
        conditions,
        keys,
        _in_plan_units(number, located, at),
        blank,
        _has_repeats(side, is_own & is_filled),
        float(np.nansum(value)) * located.factor,
    )


def _in_plan_units(number: str, located: Located, at: Mapping[int, Column]) -> str:
    """A unit that the draft has not met gives a blank, which is refused."""
    if located.units is None or located.sheet.transposed:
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
    is_text: bool,
) -> tuple[str, dict[str, str], str]:
    """A row for each cell, the SQL for the names of its column, and that for the cell."""
    taken = {column.heading.lower() for column in [*columns, *others]}
    heading, cell = (_unlike(name, taken) for name in ("heading", "cell"))
    excluded = ", ".join(identifier(column.heading) for column in others)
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


def _conditions(
    is_own: Flags, is_filled: Flags, candidates: list[Column]
) -> tuple[tuple[str, ...], bool]:
    """What tells the own rows from others that have numbers, and whether blank rows remain."""
    is_other = is_filled & ~is_own
    if not is_other.any():
        return (), not is_filled.all()
    for column in candidates:
        own, others = _texts(column, is_own & is_filled), _texts(column, is_other)
        if own & others or min(len(own), len(others)) > _MOST_LISTED:
            continue
        name = identifier(column.heading)
        text = name if column.content.type == "VARCHAR" else f"CAST({name} AS VARCHAR)"
        if others == {""}:
            condition, kept = f"{name} IS NOT NULL", column.is_filled
        elif "" not in own and (is_own.sum() == 1 or len(others) > _MOST_LISTED):
            condition, kept = f"{text} IN ({_listed(own)})", _is_among(column, own)
        else:
            condition = f"coalesce({text}, '') NOT IN ({_listed(others)})"
            kept = ~_is_among(column, others)
        return (condition,), not is_filled[kept].all()
    raise Inexpressible


def _has_repeats(side: Mapping[str, Column], is_used: Flags) -> bool:
    codes = [np.nan_to_num(column.content.values[is_used], nan=-1) for column in side.values()]
    if not codes:
        return False
    order = np.lexsort(codes)
    return bool(np.logical_and.reduce([np.diff(code[order]) == 0 for code in codes]).any())


def _spelled(column: Column, value: float) -> str:
    if column.content.type == "VARCHAR":
        return column.content.texts[int(value)] if value >= 0 else ""
    return "" if np.isnan(value) else repr(value).removesuffix(".0")


def _texts(column: Column, rows: Flags) -> set[str]:
    return {_spelled(column, value) for value in np.unique(column.content.values[rows]).tolist()}


def _is_among(column: Column, texts: set[str]) -> Flags:
    values, place = np.unique(column.content.values, return_inverse=True)
    return np.array([_spelled(column, value) in texts for value in values.tolist()])[place]


def _listed(texts: set[str]) -> str:
    return ", ".join(map(literal, sorted(texts)))


def _unlike(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name

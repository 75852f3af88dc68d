"""Several tables on one sheet, below or beside each other."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.names import fold, fold_all
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.header import DEEPEST, TOP
from bronfeld_cli.reading.guessing.layouts.operations import names_an_operation
from bronfeld_cli.reading.guessing.layouts.periods import lists_periods
from bronfeld_cli.reading.guessing.roles import OWNER, USES
from bronfeld_cli.reading.guessing.words import LIKELY, POSSIBLE

# A sheet with more empty lines than this is a spaced table, not several tables.
_MOST_GAPS = 200
# On a longer sheet only an empty line parts two tables. Names are compared this far down.
_SHORT = 2000


class _Start(NamedTuple):
    """Where a table starts, with its titles, and where its header is."""

    row: int
    header: int


def split_blocks(sheet: Sheet, context: Context) -> list[Sheet]:
    """The sheet's tables. A repeated header over new names only continues a table."""
    for side in (sheet, sheet.flipped):
        if len(cuts := _cuts(side, context)) > 2:
            parts = [side.part(slice(*span), slice(None)) for span in pairwise(cuts)]
            upright = [part.flipped if part.transposed else part for part in parts]
            return [block for part in upright for block in split_blocks(part, context)]
    return [sheet]


def title_of(sheet: Sheet) -> str:
    """The last title over a table that says what it holds, or its corner if that does."""
    titles = []
    for row in range(min(len(sheet.rows), 2 * DEEPEST)):
        filled = np.flatnonzero(sheet.kind[row])
        if sheet.kind[row, filled[0]] != kinds.TEXT:
            break
        text = sheet.text(row, filled[0])
        if len(filled) > 1:
            is_of_numbers = words.role_of(fold(text)) in (*USES, "rate", "cycle")
            is_by_period = words.role_of(fold(text), LIKELY) in OWNER and _heads_periods(
                _keys(sheet, row)
            )
            titles += [text] * (not filled[0] and (is_of_numbers or is_by_period))
            break
        titles.append(text)
    return max(
        reversed(titles), key=lambda text: bool(words.role_of_numbers(fold(text))), default=""
    )


def _cuts(sheet: Sheet, context: Context) -> list[int]:
    """The first row of each table, and the end of the last."""
    starts = np.diff(sheet.rows) > 1
    if not sheet.transposed and len(sheet.rows) <= _SHORT:
        has_numbers = kinds.with_numbers(sheet.kind)
        starts |= has_numbers[:-1] & ~has_numbers[1:]
    cuts, rows = [0], (np.flatnonzero(starts) + 1).tolist()
    for row in rows if len(rows) <= _MOST_GAPS else []:
        before = _header_before(sheet, cuts[-1], row)
        start = None if before is None else _table_from(sheet, row, context)
        if before is not None and start and not _continues(sheet, before, start, context):
            cuts.append(row)
    return [*cuts, len(sheet.rows)]


def _header_before(sheet: Sheet, first: int, end: int) -> int | None:
    """The first full row among these, if a table is under it and not only lines about a report."""
    filled = np.count_nonzero(sheet.kind[first : min(end, first + TOP)], axis=1)
    full = first + np.flatnonzero(filled > 1)
    numbered = [row for row in full.tolist() if (sheet.kind[row] >= kinds.ERROR).any()]
    wordy = [row for row in full.tolist() if not numbered or row < numbered[0]]
    if numbered and (_has_corner(_keys(sheet, numbered[0])) or not sheet.kind[numbered[0], 0]):
        wordy.append(numbered[0])
    if numbered and not wordy:  # `Agent` over 1, 2, 3
        wordy = numbered[:1] * bool(_corners({_keys(sheet, numbered[0])[0]}))
    if first and len(full) and not wordy:
        return first
    headers = [row for row in wordy if row < full[-1]]
    # Lines about the report may have a number, and a list's first records none.
    texts = [row for row in full[:-1].tolist() if row not in numbered]
    headers = [row for row in texts if _heads_a_list(_keys(sheet, row))] or headers
    if headers and not first and filled.max() == 2:  # `Plant, North` over `Week, 12` is no table
        names, numbers = _keys(sheet, headers[-1])
        labels = [_keys(sheet, row)[0] for row in numbered]
        is_headed = words.corner_roles(names) or words.role_of_numbers(numbers)
        if not is_headed and not {*labels} & _names_before(
            sheet.part(slice(end, None), slice(None)), _SHORT
        ):
            return None
    return (
        headers[-1] if headers and (numbered or first or _has_answers(sheet, wordy[1:])) else None
    )


def _table_from(sheet: Sheet, start: int, context: Context) -> _Start | None:
    """The table that starts here, if its first rows show that one does."""
    seen, is_titled = _names_before(sheet, start), False
    for row in range(start, min(start + DEEPEST + 1, len(sheet.rows) - 1)):
        keys = _keys(sheet, row)
        if row > start and _follows_a_gap(sheet, row) and not _follows_a_gap(sheet, start):
            return None  # what stands right under one table is no title of the next
        roles = [context.role_of(key) for key in keys]
        has_numbers = bool((sheet.kind[row] >= kinds.ERROR).any())
        is_label = keys[0].endswith(":") and _has_corner(_keys(sheet, row + 1)[:DEEPEST])
        if is_label or (len(keys) == 1 and not has_numbers):
            is_titled = context.role_of(keys[0], LIKELY) in (*OWNER, *USES)
            continue
        names = {key for key, role in zip(keys[1:], roles[1:], strict=True) if role not in OWNER}
        is_familiar = (
            len(keys) > 1
            and (names if len(names) > 1 else {*keys[1:]}) <= seen
            and (is_titled or not (sheet.kind[row, 0] and keys[0] in seen - _corners(seen)))
        )
        if has_numbers:
            is_open = not sheet.kind[row, 0] or roles[0] in USES or row > start
            if _has_corner(keys[:1]) or (
                is_familiar and is_open and _names_below(sheet, row, seen)
            ):
                return _Start(start, row)
            return _Start(start, row - 1) if is_titled and keys[0] in seen else None
        has_role = any(role in (*OWNER, *USES, "rate", "cycle") for role in roles[1:])
        has_role |= _follows_a_gap(sheet, start) and len(keys) == 2 and keys[0] in _corners(seen)
        has_role |= _follows_a_gap(sheet, start) and _heads_periods(keys)
        has_names = _corners({keys[0]}) or _has_corner(keys[:TOP])
        is_named = has_role and (has_names or _names_below(sheet, row, seen))
        if is_named or _has_corner(keys[:DEEPEST]) or is_familiar or "limit" in roles[:DEEPEST]:
            return _Start(start, row)
        if sheet.kind[row, 0] and keys[0] in seen:
            return None
    return None


def _follows_a_gap(sheet: Sheet, row: int) -> bool:
    return bool(sheet.rows[row] - sheet.rows[row - 1] > 1)


def _continues(sheet: Sheet, header: int, start: _Start, context: Context) -> bool:
    """Whether these rows belong to the table before: the same list, or a grid with new names."""
    if _is_a_record(sheet, header, start, context):
        return True
    titles = [key for row in range(start.row, start.header + 1) for key in _keys(sheet, row)[:1]]
    if any(context.named_role(key) or words.role_of(key, LIKELY) in USES for key in titles):
        return False
    before, now = _keys(sheet, header), _keys(sheet, start.header)
    if before == now and len(_corners({*now[:5]})) > 1:
        return True
    if before == now and start.header > start.row and names_an_operation(titles[-2], context):
        return True
    if before == now and not _names_below(sheet, start.header, _names_before(sheet, start.row)):
        return True
    is_headless = len(now) == 1
    if is_headless or any(words.role_of(key) in OWNER for key in titles[:-1]):
        return False
    below = _firsts_below(sheet, start.header)
    if any(map(_heads_records, (before, now, ["", *below]))) or any(map(context.ignores, titles)):
        return False
    return not _names_below(sheet, start.header, _names_before(sheet, start.row))


def _is_a_record(sheet: Sheet, header: int, start: _Start, context: Context) -> bool:
    """Whether the first full row here is one more pair of the list before, with a rate or none."""
    keys = fold_all(sheet.row_texts(header, np.arange(min(len(sheet.columns), TOP))))
    at = [k for owner in OWNER.values() for k in context.find(keys, owner)[:1]]
    row = start.header + (np.count_nonzero(sheet.kind[start.header]) == 1)
    if len(at) < 2 or not sheet.kind[row, at].all():
        return False
    names = fold_all(sheet.row_texts(row, np.array(at)))
    sample = header + 1 + int(sheet.kind[header + 1 : row + 1, at].all(axis=1).argmax())
    is_text = sheet.kind[[sample, row]][:, at] == kinds.TEXT
    if any(map(words.role_of, names)) or (is_text[1] < is_text[0]).any():
        return False
    others = np.delete(sheet.kind[row], at)
    is_seen = names[at[1] > at[0]] in _names_before(sheet, start.row)
    return bool((others >= kinds.NUMBER).any() or (is_seen and kinds.TEXT not in others))


def _heads_records(keys: list[str]) -> bool:
    """Whether every heading is a known one, as in a list and not in a grid."""
    return "limit" in map(words.role_of, keys[:DEEPEST]) or all(
        words.role_of(key, LIKELY) or words.is_note(key) or words.is_period(key) for key in keys[1:]
    )


def _heads_periods(keys: list[str]) -> bool:
    return len(keys) > 2 and lists_periods(keys[1:])


def _heads_a_list(keys: list[str]) -> bool:
    return {*OWNER.values()} <= {*map(words.role_of, keys[:TOP])}


def _has_corner(keys: list[str]) -> bool:
    return any(words.corner_roles(key) for key in keys)


def _corners(keys: set[str]) -> set[str]:
    return {key for key in keys if words.corner_roles(key, POSSIBLE)}


def _has_answers(sheet: Sheet, rows: list[int]) -> bool:
    answers = words.YES | words.NO
    return any({*_keys(sheet, row)[1:]} <= answers for row in rows)


def _keys(sheet: Sheet, row: int) -> list[str]:
    """The first filled cells of a row, folded."""
    return fold_all(sheet.row_texts(row, np.flatnonzero(sheet.kind[row])[:_SHORT]))


def _names_before(sheet: Sheet, end: int) -> set[str]:
    """The texts in these rows, and the numbers that stand where names do."""
    kind = sheet.kind[: min(end, _SHORT), :_SHORT]
    is_name = kind == kinds.TEXT
    is_name[:, 0] = kind[:, 0] > kinds.BLANK
    for row in np.flatnonzero(np.count_nonzero(kind[:TOP], axis=1) > 1)[:DEEPEST].tolist():
        is_name[row] |= (kind[row] > 0) & bool(
            not kind[row, 0] or _corners({*_keys(sheet, row)[:1]})
        )
    columns = np.flatnonzero(is_name.any(axis=0)).tolist()
    side = sheet.flipped
    return {
        key for k in columns for key in fold_all(side.row_texts(k, np.flatnonzero(is_name[:, k])))
    }


def _firsts_below(sheet: Sheet, header: int) -> list[str]:
    """The first cells of the few rows that follow a header without a gap."""
    rows = range(header + 1, min(header + 1 + DEEPEST, len(sheet.rows)))
    end = next((row for row in rows[1:] if _follows_a_gap(sheet, row)), rows.stop)
    return [_keys(sheet, row)[0] for row in range(rows.start, end) if sheet.kind[row, 0]]


def _names_below(sheet: Sheet, header: int, seen: set[str]) -> bool:
    """Whether most of the first rows under a header start with names that were seen before."""
    firsts = _firsts_below(sheet, header)
    return 2 * sum(key in seen and not words.is_total(key) for key in firsts) >= max(len(firsts), 1)

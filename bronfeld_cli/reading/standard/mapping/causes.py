"""From a fault in a query, or in its result, back to the cell that may have caused it.

DuckDB does not say where a value came from. So the search goes by what the query mentions.
"""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from bronfeld_cli.model.arrays import Flags
from bronfeld_cli.model.names import nearest
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.standard.mapping.columns import Column
from bronfeld_cli.reading.standard.mapping.inputs import Loaded
from bronfeld_cli.reading.standard.mapping.sql import (
    identifier,
    mention,
    mentions,
    without_comments,
)

Inputs = Mapping[str, Loaded]

_EVERY_COLUMN = r"(?i)\bcolumns\s*\(|(select|,|\.)\s*\*|^\s*from\b"
_MOST_HEADINGS = 30


def explained(message: str, query: str, inputs: Inputs) -> str:
    """DuckDB's message in one line, with the fix or the cell."""
    first = message.partition("\n")[0].partition("Error: ")[2].strip().rstrip(".!") or message
    if found := re.match(r'Table with name "?(.*?)"? does not exist', first):
        fix = _meant(found[1], list(inputs)) or f"the inputs are {', '.join(inputs)}"
        return f"there is no input named {found[1]!r}; {fix}"
    if found := re.search(r'(?i)column(?: named)? "(.*?)"(?: not found| does not exist|$)', first):
        return _no_column(found[1], query, inputs)
    if "extension" in first:
        return f"{first.partition('. ')[0]}; a query can load no extension, so do without it"
    if found := re.search(r"""(?:string|parse string|format:) ['"](.*?)['"]""", first):
        if cell := cell_holding(found[1], query, inputs):
            return f"{cell}: {first}; mend the cell, or let the query pass over it"
    elif "VARCHAR" in first and (why := why_text(query, inputs)):
        return f"{first.partition('. ')[0]}; {why}"
    line = re.search(r"\nLINE (\d+): (.*)", message)
    return f"{first}; mend the query{f', in its line {line[1]}: {line[2].strip()}' if line else ''}"


def why_text(query: str, inputs: Inputs) -> str | None:
    """Why a column that the query reads is text, although it has numbers."""
    odd = [(table, column, column.odd) for table, column in _read(query, inputs) if column.odd]
    # A column of codes has some that look like numbers, so the one with the most numbers leads.
    odd.sort(key=lambda each: -_share_of_numbers(*each[:2]))
    reasons = [
        f"{quoted(own.heading)} is text because of {table.sheet.place(row, own.position)}: {why}"
        for table, own, (row, why) in odd[:2]
    ]
    return "; also, ".join(reasons) or None


def cell_holding(name: str, query: str, inputs: Inputs) -> str | None:
    """The first cell with this text or number, among those that the query reads."""
    for table, column in _read(query, inputs):
        if (holds := _holds(column, name)).any():
            return table.sheet.place(table.rows[holds.argmax()], column.position)
    return None


def blank_among(name: str, query: str, inputs: Inputs) -> str | None:
    """The first blank cell of a column that has this name too."""
    for table, column in _read(query, inputs):
        if (is_blank := ~column.is_filled).any() and _holds(column, name).any():
            return table.sheet.place(table.rows[is_blank.argmax()], column.position)
    return None


def cell_behind(value: float, names: Sequence[str], query: str, inputs: Inputs) -> str | None:
    """A cell that could make a number blank, negative or infinite, in a row with these names."""
    best, place = 0, None
    for table, column in _read(query, inputs):
        if column.content.type in ("BIGINT", "DOUBLE", "NULL"):
            values = column.content.values
            is_cause = (values == value) | (np.isinf(value) & (values == 0))
            is_cause |= np.isnan(values) if np.isnan(value) else (values < 0) & (value < 0)
            matches = is_cause * sum(_rows_with(table, name).astype(int) for name in names)
            if (most := int(np.max(matches, initial=0))) > best:
                best, place = most, table.sheet.place(table.rows[matches.argmax()], column.position)
    return place


def lost_to_blanks(query: str, inputs: Inputs) -> Iterator[str]:
    """In SQL, 5 + NULL is NULL and NULL <> 'x' is not true, so rows go without a word."""
    query = without_comments(query)
    for table, column in _read(query, inputs):
        if not (is_blank := ~column.is_filled).any():
            continue
        place = table.sheet.place(table.rows[is_blank.argmax()], column.position)
        name, own = rf"(?:\w+\.)?{mention(column.heading)}", identifier(column.heading)
        is_handled = re.search(rf"(?i){name}\s+is\b", query)
        in_sum = rf"(?i)\bsum\s*\((?:[^()]|\([^()]*\))*?(?:[-+*/]\s*{name}|{name}\s*[-+*/])"
        if not is_handled and re.search(in_sum, query):
            yield (
                f"{place} is blank, so a sum leaves out the rest of its row too; "
                f"if it means 0, write coalesce({own}, 0)."
            )
        if not is_handled and re.search(rf"(?i){name}\s*(<>|!=|not\s+(in|i?like)\b)", query):
            yield (
                f"{place} is blank, so a condition with <> or NOT leaves out its row; "
                f"to keep it, add OR {own} IS NULL."
            )


def _read(query: str, inputs: Inputs) -> list[tuple[Loaded, Column]]:
    """The columns that a query may read: those that it names first."""
    query = without_comments(query)
    tables = [table for name, table in inputs.items() if mentions(query, name)]
    columns = [(table, column) for table in tables for column in table.columns]
    named = [mentions(query, column.heading) for _, column in columns]
    wanted = (True, False) if re.search(_EVERY_COLUMN, query) else (True,)
    return [each for x in wanted for each, y in zip(columns, named, strict=True) if x == y]


def _rows_with(table: Loaded, name: str) -> Flags:
    return np.asarray(np.any([_holds(column, name) for column in table.columns], axis=0))


def _holds(column: Column, name: str) -> Flags:
    content = column.content
    if content.type == "VARCHAR":
        return np.isin(content.values, [k for k, text in enumerate(content.texts) if text == name])
    is_number = content.type in ("BIGINT", "DOUBLE") and re.fullmatch(r"-?\d+(\.\d+)?", name)
    return np.asarray(content.values == (float(name) if is_number else np.nan))


def _share_of_numbers(table: Loaded, column: Column) -> float:
    return float(np.mean(~np.isnan(table.sheet.value[table.rows, column.position])))


def _no_column(name: str, query: str, inputs: Inputs) -> str:
    tables = {x: table for x, table in inputs.items() if mentions(without_comments(query), x)}
    headings = {x: [column.heading for column in table.columns] for x, table in tables.items()}
    having = [f"{x} has {listed(own, identifier, _MOST_HEADINGS)}" for x, own in headings.items()]
    meant = _meant(name, [heading for own in headings.values() for heading in own])
    advice = "if those are not the headings, set the input's header to their row"
    return "; ".join(
        [
            f"there is no column {name!r} where the query looks",
            *([meant] if meant else [*having, advice]),
        ]
    )


def _meant(name: str, names: list[str]) -> str | None:
    meant = nearest(name, names)
    return f"did you mean {identifier(meant)}?" if meant and meant.lower() != name.lower() else None

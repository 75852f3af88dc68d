"""A draft as the text of a mapping file."""

import os
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from bronfeld_cli.drafting.survey import Found
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.standard.mapping.columns import Column
from bronfeld_cli.reading.standard.mapping.file import Input
from bronfeld_cli.reading.standard.mapping.sql import identifier
from bronfeld_cli.reading.standard.schema import FORMAT, TABLES

_WIDTH = 100
_MOST_COLUMNS = 200
_TYPES = {"BIGINT": "whole", "DOUBLE": "decimal", "VARCHAR": "text", "NULL": "blank"}
_UNPRINTABLE = r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]"


class Draft(NamedTuple):
    """A draft that has a `todo` is refused as a plan."""

    settings: Mapping[str, str | None]
    inputs: Sequence[Found]
    queries: Mapping[str, str]
    remarks: Sequence[str] = ()
    checks: Sequence[str] = ()  # of the guess, which the queries now state as facts
    todo: Sequence[str] = ()


def as_toml(draft: Draft, folder: str) -> str:
    """The text for a file in this folder."""
    remarks = [*draft.remarks, *(f"Check: {check}" for check in draft.checks)]
    lines = [line for remark in remarks for line in _comment(remark)]
    lines += ["", f"format = {FORMAT}"]
    lines += [f"{key} = {_string(value)}" for key, value in draft.settings.items() if value]
    lines += ["", "[inputs]"]
    for found in draft.inputs:
        key = found.name if found.name.isascii() else _string(found.name)
        lines += [
            f"{key} = {{ {', '.join(_entries(found.source, folder))} }}",
            *_described(found),
            "",
        ]
    lines += ["[tables]"]
    if draft.todo:
        lines += ["# Until this list is removed, the file is refused as a plan.", "todo = ["]
        lines += [*(f"  {_string(task)}," for task in draft.todo), "]", ""]
    for name, query in draft.queries.items():
        text = query.replace("\\", "\\\\").replace('"""', '""\\"').replace('""""', '"\\"""')
        lines += [f'{name} = """', _escaped(text), '"""', ""]
    lines += ["# The columns of each table, with brackets round those that may be left out:"]
    for name, schema in list(TABLES.items())[1:]:
        columns = [x if x in schema.required else f"[{x}]" for x in schema.columns]
        lines += _comment(f"{name}: {', '.join(columns)}", "  ")
    return "\n".join(lines).lstrip() + "\n"


def _entries(source: Input, folder: str) -> Iterator[str]:
    try:
        file = os.path.relpath(os.path.realpath(source.file), os.path.realpath(folder))
    except ValueError:  # it is on another drive
        file = os.path.abspath(source.file)
    if file.startswith("\\\\"):
        raise InputError(f"{source.file} is on the network; write the mapping file beside it")
    yield f"file = {_string(file.replace(os.sep, '/'))}"
    for key, default in Input._field_defaults.items():
        if (value := getattr(source, key)) != default:
            yield f"{key} = {_string(value) if isinstance(value, str) else str(value).lower()}"


def _described(found: Found) -> Iterator[str]:
    """A line for each column, with its type and its cell in the fullest of the first rows."""
    sheet, rows, columns = found.table
    sample = rows[(sheet.kind[rows[:20]] > 0).sum(axis=1).argmax()] if len(rows) else None
    of_row = "" if sample is None else f", and their cells in row {sheet.rows[sample] + 1}"
    yield f"# {len(rows):,} row{'s' * (len(rows) != 1)}. The columns{of_row}:"
    width = min(max(len(identifier(column.heading)) for column in columns), 40)
    for column in columns[:_MOST_COLUMNS]:
        cell = "" if sample is None else " ".join(sheet.text(sample, column.position).split())
        type_ = _TYPES.get(column.content.type, column.content.type.lower())
        line = f"#   {identifier(column.heading):{width}}  {type_:7}  {cell[:40]}"
        yield _escaped((line + _oddity(found, column)).rstrip())
    if len(columns) > _MOST_COLUMNS:
        yield _escaped(f"#   and so on, to {identifier(columns[-1].heading)}")


def _oddity(found: Found, column: Column) -> str:
    if column.odd is None:
        return ""
    sheet, (row, _) = found.table.sheet, column.odd
    text = " ".join(sheet.text(row, column.position).split())
    return f"  (text, as {sheet.address(row, column.position)} holds {text[:30]!r})"


def _comment(text: str, indent: str = "") -> list[str]:
    opening, following = f"# {indent}", f"# {indent * 2}"
    return textwrap.wrap(
        _escaped(text), _WIDTH, initial_indent=opening, subsequent_indent=following
    )


def _string(text: str) -> str:
    return '"' + _escaped(text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")) + '"'


def _escaped(text: str) -> str:
    return re.sub(_UNPRINTABLE, lambda match: f"\\u{ord(match[0]):04X}", text)

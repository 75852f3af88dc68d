"""A first try at a table that the guessing reader did not find, by the headings alone."""

from collections.abc import Sequence

from bronfeld_cli.drafting.survey import Found
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.standard.mapping.sql import identifier
from bronfeld_cli.reading.standard.schema import TABLES

_UNKNOWN = "..."


def outline_of(table: str, inputs: Sequence[Found]) -> str:
    """A query over the input that has the most of the columns, with dots for the others."""
    required = TABLES[table].required
    *keys, number = required

    def fit(columns: dict[str, str]) -> tuple[int, bool, int]:
        own = columns.keys() & {*required}
        return len(own), number in own, -len(columns.keys() & {"machine", "product"} - own)

    candidates = [(identifier(found.name), _columns_by_role(found)) for found in inputs]
    source, columns = max(candidates, key=lambda each: fit(each[1]), default=(_UNKNOWN, {}))
    if not columns.keys() & {*required}:
        source = _UNKNOWN
    keys += ["operation"] * (table == "rates" and "operation" in columns)
    selected = ", ".join(f"{columns.get(key, _UNKNOWN)} AS {key}" for key in keys)
    value = columns.get(number, _UNKNOWN)
    if table == "rates":
        return f"SELECT {selected}, {value} AS {number}\nFROM {source}"
    return f"SELECT {selected}, sum({value}) AS {number}\nFROM {source}\nGROUP BY ALL"


def _columns_by_role(found: Found) -> dict[str, str]:
    """For each role, the SQL of the column whose heading is surest to have it."""
    columns: dict[str, str] = {}
    for certainty in (words.SURE, words.LIKELY, words.POSSIBLE):
        for column in found.table.columns:
            role, sql = words.role_of(fold(column.heading), certainty), identifier(column.heading)
            is_numbers = column.content.type in ("BIGINT", "DOUBLE") or column.odd is not None
            if role == "cycle" and is_numbers:
                columns.setdefault("rate", f"1 / {sql}")
            elif role and (is_numbers or role in ("machine", "product", "operation")):
                columns.setdefault(role, sql)
    return columns

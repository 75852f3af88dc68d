"""The process in which DuckDB runs a mapping file's queries, over the inputs and nothing else."""

import json
import os
import pickle
import re
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

import duckdb
import numpy as np

from bronfeld_cli.reading.standard.mapping.memory import resident_bytes
from bronfeld_cli.reading.standard.mapping.messages import (
    OUT_OF_MEMORY,
    Content,
    Failure,
    Limits,
    Result,
    Source,
    Task,
)
from bronfeld_cli.reading.standard.mapping.sql import identifier, literal

Connection = duckdb.DuckDBPyConnection

_SETTINGS: dict[str, Any] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "allow_community_extensions": False,
    "python_enable_replacements": False,
    "temp_directory": "",  # nothing spills to disk
    "threads": 1,  # so that rows are met, and floats are added, in the same order each time
}
# Any other table function reads a file, or changes how DuckDB runs.
_TABLE_FUNCTIONS = ("range", "generate_series", "unnest")
_FRACTIONS = ("DOUBLE", "FLOAT", "DECIMAL")
_FROM_STORED = {
    "NULL": "NULL",
    "DATE": "DATE '1899-12-30' + CAST({} AS INTEGER)",
    "TIMESTAMP": "TIMESTAMP '1899-12-30' + to_seconds(CAST({} * 86400 AS BIGINT))",
}


def main() -> None:
    """Read a `Task`, and write a `Result` for each query, or a `Failure` and no more."""
    task: Task = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_watch, args=(task.limits,), daemon=True).start()
    connection = connect(task)
    for query, numbers in task.queries:
        answered = answer(connection, query, numbers, task.limits)
        pickle.dump(answered, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
        sys.stdout.buffer.flush()
        if isinstance(answered, Failure):
            break


def connect(task: Task) -> Connection:
    """A database that holds the inputs, and whose settings no query can change."""
    connection = duckdb.connect(config={**_SETTINGS, "memory_limit": f"{task.limits.bytes}B"})
    for k, (name, sources) in enumerate(task.inputs.items()):
        stored = {f"c{j}": _stored(source.content) for j, source in enumerate(sources)}
        connection.register(f"stored input {k}", stored)
        columns = ", ".join(map(_typed, stored, sources))
        connection.execute(
            f'CREATE VIEW {identifier(name)} AS SELECT {columns} FROM "stored input {k}"'
        )
    connection.execute(
        "SELECT setseed(0); SET enable_progress_bar = false; "
        "SET disabled_filesystems = 'LocalFileSystem'; SET lock_configuration = true"
    )
    return connection


def _watch(limits: Limits) -> None:
    """DuckDB's own limit leaves out long texts and lists. The time counts if our parent is gone."""
    end = time.monotonic() + 2 * limits.seconds
    while time.monotonic() < end:
        if resident_bytes() > limits.bytes:
            os._exit(OUT_OF_MEMORY)
        time.sleep(0.02)
    os._exit(1)


def _stored(content: Content) -> Any:
    if content.type != "VARCHAR":
        return content.values
    return np.array([*content.texts, None], dtype=object)[content.values.astype(np.intp)]


def _typed(stored: str, source: Source) -> str:
    type_ = source.content.type
    value = _FROM_STORED.get(type_, f"CAST({{}} AS {type_})").format(stored)
    if cases := [f"WHEN {literal(x)} THEN error({literal(y)})" for x, y in source.refused.items()]:
        value = f"CASE {value} {' '.join(cases)} ELSE {value} END"
    return f"{value} AS {identifier(source.heading)}"


def answer(
    connection: Connection, query: str, numbers: tuple[str, ...], limits: Limits
) -> Result | Failure:
    try:
        return _refusal(connection, query) or _result(connection.sql(query), numbers, limits)
    except (duckdb.OutOfMemoryException, MemoryError):
        return Failure("memory")
    except duckdb.PermissionException:
        return Failure("access")
    except (duckdb.Error, RecursionError) as error:
        return Failure("query", str(error))


def _refusal(connection: Connection, query: str) -> Failure | None:
    statements = connection.extract_statements(query)
    if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
        return Failure("statement")
    [(tree,)] = connection.execute("SELECT json_serialize_sql(?)", [query]).fetchall()
    if (parsed := json.loads(tree))["error"]:
        return Failure("statement")
    others = [name for name in _table_functions(parsed) if name not in _TABLE_FUNCTIONS]
    return Failure("access", others[0]) if others else None


def _table_functions(node: Any) -> Iterator[str]:
    if isinstance(node, dict) and node.get("type") == "TABLE_FUNCTION":
        yield node["function"].get("function_name", "")
    for child in (
        node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    ):
        yield from _table_functions(child)


def _result(
    rows: duckdb.DuckDBPyRelation, numbers: tuple[str, ...], limits: Limits
) -> Result | Failure:
    headings = [heading.lower() for heading in rows.columns]
    types = [str(type_).strip('"') for type_ in rows.types]
    types = [
        ("DOUBLE" if _is_numeric(type_) else type_) if heading in numbers else type_
        for heading, type_ in zip(headings, types, strict=True)
    ]
    selected = [
        f"{_as_number(k, type_) if heading in numbers else _as_name(k, type_)} AS c{k}"
        for k, (heading, type_) in enumerate(zip(headings, types, strict=True), 1)
    ]
    fetched = rows.project(", ".join(selected)).limit(limits.rows + 1).fetchnumpy()
    if len(fetched["c1"]) > limits.rows:
        return Failure("rows")
    columns = [
        Content(type_, np.ma.filled(values, np.nan)) if heading in numbers else _coded(values)
        for heading, type_, values in zip(headings, types, fetched.values(), strict=True)
    ]
    return Result(list(zip(headings, columns, strict=True)))


def _is_numeric(type_: str) -> bool:
    return bool(re.fullmatch(r"\w*INT|U?INTEGER|DOUBLE|FLOAT|DECIMAL\([\d,]+\)|NULL", type_))


def _as_number(position: int, type_: str) -> str:
    """NaN, as from 0 / 0, must not pass as a blank."""
    if type_ != "DOUBLE":
        return "CAST(NULL AS DOUBLE)"
    number = f"CAST(#{position} AS DOUBLE)"
    return f"CASE WHEN isnan({number}) THEN CAST('inf' AS DOUBLE) ELSE {number} END"


def _as_name(position: int, type_: str) -> str:
    """The number 410.0 is the name 410, and a moment is its day."""
    value = f"CAST(#{position} AS DATE)" if type_.startswith("TIMESTAMP") else f"#{position}"
    text = f"coalesce(CAST({value} AS VARCHAR), '')"
    return rf"regexp_replace({text}, '\.0+$', '')" if type_.startswith(_FRACTIONS) else text


def _coded(texts: Any) -> Content:
    places: dict[str, int] = {}
    code = [places.setdefault(text, len(places)) for text in texts.tolist()]
    return Content("VARCHAR", np.array(code, dtype=np.int32), [text.strip() for text in places])

"""Running a mapping file's queries in a process of their own, which is ended at a limit.

DuckDB cannot be interrupted inside one function call, and does not count all its memory.
"""

import io
import pickle
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress

from bronfeld_cli.model.errors import BronfeldError, InputError
from bronfeld_cli.reading import limits
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.standard.mapping.causes import explained
from bronfeld_cli.reading.standard.mapping.columns import Column
from bronfeld_cli.reading.standard.mapping.file import MappingFile
from bronfeld_cli.reading.standard.mapping.inputs import Loaded
from bronfeld_cli.reading.standard.mapping.messages import (
    OUT_OF_MEMORY,
    Failure,
    Limits,
    Result,
    Source,
    Task,
)
from bronfeld_cli.reading.standard.mapping.sql import identifier, literal, without_comments
from bronfeld_cli.reading.standard.schema import TABLES

# The child finds its modules where we do, be that a folder or a zip file.
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.child import main; main()"
_RUNAWAY = "look for a join that lacks its condition, or a recursion with no end"


def run_queries(mapping: MappingFile, inputs: Mapping[str, Loaded]) -> dict[str, Result]:
    """Each table's result. The first query that fails is raised as an `InputError`."""
    sql = " ".join(map(without_comments, mapping.queries.values()))
    task = Task(
        {name: [_source(table, x, sql) for x in table.columns] for name, table in inputs.items()},
        [(query, TABLES[name].numbers) for name, query in mapping.queries.items()],
        Limits(limits.QUERY_SECONDS, limits.QUERY_BYTES, limits.QUERY_ROWS),
    )
    results = {}
    for (name, query), answer in zip(mapping.queries.items(), _run(task), strict=False):
        if isinstance(answer, Failure):
            raise InputError(f"{mapping.path}, table {name}: {_in_words(answer, query, inputs)}")
        results[name] = answer
    return results


def _source(table: Loaded, column: Column, sql: str) -> Source:
    """An error value can be read only if the queries name it, and so say what it stands for."""
    refused = {
        text: (
            f"{table.sheet.place(row, column.position)} "
            f"{kinds.unusable(table.sheet.kind[row, column.position], text)}; or say what it "
            f"stands for, as nullif({identifier(column.heading)}, {literal(text)}) does"
        )
        for text, row in column.errors.items()
        if literal(text) not in sql
    }
    return Source(column.heading, column.content, refused)


def _run(task: Task) -> list[Result | Failure]:
    """The answers that came, and then why there are no more."""
    command = [sys.executable, "-c", _START, *sys.path]
    data = pickle.dumps(task, pickle.HIGHEST_PROTOCOL)
    try:
        ran = subprocess.run(command, input=data, capture_output=True, timeout=task.limits.seconds)
    except subprocess.TimeoutExpired as late:
        return [*_answers(late.stdout or b""), Failure("time")]
    except OSError as error:
        raise BronfeldError(f"DuckDB's process could not start: {error.strerror}") from error
    complaint = ran.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    if complaint.startswith(("ImportError", "ModuleNotFoundError")):
        raise BronfeldError(f"DuckDB cannot be loaded ({complaint}); install Bronfeld again")
    is_full = ran.returncode == OUT_OF_MEMORY or "MemoryError" in complaint
    end = Failure("memory" if is_full else "crash", complaint or f"exit code {ran.returncode}")
    return [*_answers(ran.stdout), end]


def _answers(data: bytes) -> list[Result | Failure]:
    stream, answers = io.BytesIO(data), []
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            answers.append(pickle.load(stream))
    return answers


def _in_words(failure: Failure, query: str, inputs: Mapping[str, Loaded]) -> str:
    if failure.kind == "query":
        return explained(failure.text, query, inputs)
    called = f", so not {failure.text}()" * bool(failure.text)
    return {
        "statement": "a table is one SELECT query, which changes nothing; remove any other "
        "statement, and give a PIVOT its values with IN (...)",
        "access": f"a query can read the inputs and nothing else{called}; "
        "name a file under [inputs]",
        "time": f"the queries ran past their limit of {limits.QUERY_SECONDS:g} s; {_RUNAWAY}",
        "memory": f"the query needs more than the limit of {limits.QUERY_BYTES / 1e9:g} GB of "
        f"memory; {_RUNAWAY}",
        "rows": f"the query gives more than the limit of {limits.QUERY_ROWS:,} rows; {_RUNAWAY}",
        "crash": f"DuckDB ended without an answer ({failure.text}); make the query simpler",
    }[failure.kind]

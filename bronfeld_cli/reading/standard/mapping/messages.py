"""What passes between the reader and the process that runs the queries."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from bronfeld_cli.model.arrays import Floats, Ints

OUT_OF_MEMORY = 86  # the exit code of a process that ended itself for that


class Limits(NamedTuple):
    """For all the queries of a mapping file."""

    seconds: float
    bytes: int
    rows: int  # of one result


class Content(NamedTuple):
    """A column. Texts are places among `texts`, or -1; numbers and days are floats, or NaN."""

    type: str  # in DuckDB's words
    values: Floats | Ints
    texts: Sequence[str] = ()


class Source(NamedTuple):
    """A column of an input. A query that reads one of the `refused` texts ends with its message."""

    heading: str
    content: Content
    refused: dict[str, str]


class Task(NamedTuple):
    inputs: dict[str, list[Source]]
    queries: list[tuple[str, tuple[str, ...]]]  # each with the headings that hold numbers
    limits: Limits


class Result(NamedTuple):
    """A column of numbers that came as another type keeps that type, and has no values."""

    columns: list[tuple[str, Content]]


class Failure(NamedTuple):
    kind: Literal["query", "statement", "access", "memory", "rows", "time", "crash"]
    text: str = ""

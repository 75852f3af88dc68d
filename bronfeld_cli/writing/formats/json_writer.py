"""JSON in ASCII, with every digit, null for what is not finite, and a line for each row."""

import json
import math
from collections.abc import Iterator, Mapping
from json.encoder import encode_basestring_ascii

import numpy as np

from bronfeld_cli.writing.formats.writer import Outline, Steps, Writer
from bronfeld_cli.writing.report import SCHEMA, Report, Table, Values

_INDENT = "  "
_encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode


class JsonWriter(Writer):
    def write(self, report: Report) -> None:
        for piece in _pieces(report.document, "\n"):
            self.target.write(piece)
        self.target.write("\n")

    def open_trace(self, outline: Outline) -> None:
        super().open_trace(outline)
        self.target.write(f'{{\n  "schema": {SCHEMA},\n  "iterations": [')
        self._before_iteration = "\n    "

    def open_iteration(self, t: int, title: str) -> None:
        steps = '"steps": [' if self.verbose else ""
        self.target.write(f'{self._before_iteration}{{"t": {t}, {steps}')
        self._before_iteration, self._before_step = ",\n    ", "\n      "

    def add_steps(self, steps: Steps) -> None:
        self.target.write(self._before_step + ",\n      ".join(map(_inline, steps.objects)))
        self._before_step = ",\n      "

    def close_iteration(self, row: Table) -> None:
        steps = "\n    ], " if self.verbose else ""
        self.target.write(steps + _objects(row, but="t")[0].removeprefix("{"))

    def close_trace(self, report: Report) -> None:
        rest = {key: value for key, value in report.document.items() if key != "schema"}
        self.target.write("\n  ]," + "".join(_pieces(rest, "\n")).removeprefix("{") + "\n")


def _pieces(value: object, newline: str) -> Iterator[str]:
    """`newline` starts a line at the value's own depth."""
    inner = newline + _INDENT
    if isinstance(value, Table):
        yield "["
        for k, batch in enumerate(value.batches()):
            yield ("," if k else "") + inner + f",{inner}".join(_objects(batch))
        yield (newline if len(value) else "") + "]"
    elif isinstance(value, Mapping):
        for k, (key, member) in enumerate(value.items()):
            yield f'{"," if k else "{"}{inner}"{key}": '
            yield from _pieces(member, inner)
        yield newline + "}"
    else:
        yield _inline(value)


def _inline(value: object) -> str:
    try:
        return _encode(value)
    except ValueError:
        return _encode(_finite(value))


def _finite(value: object) -> object:
    if isinstance(value, Mapping):
        return {key: _finite(member) for key, member in value.items()}
    if isinstance(value, list):
        return [_finite(member) for member in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _objects(table: Table, but: str = "") -> list[str]:
    columns = {key: _literals(values) for key, values in table.keyed.items() if key != but}
    columns |= {key: list(map(_inline, values)) for key, values in table.nested.items()}
    template = "{" + ", ".join(f'"{key}": %s' for key in columns) + "}"
    return [template % row for row in zip(*columns.values(), strict=True)]


def _literals(values: Values) -> list[str]:
    if isinstance(values, list):
        return [encode_basestring_ascii(text) if text else "null" for text in values]
    if values.dtype.kind == "b":
        return ["true" if flag else "false" for flag in values.tolist()]
    literals = list(map(repr, values.tolist()))
    for row in np.flatnonzero(~np.isfinite(values)).tolist():
        literals[row] = "null"
    return literals

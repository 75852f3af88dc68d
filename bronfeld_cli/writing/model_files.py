"""A plan as a model file for other solvers: free MPS, or CPLEX LP.

Rows and columns are named by position, as in `x_3_12`, because the formats allow few characters
in a name. Comments at the top say which machine or product each position is.
"""

import math
from collections.abc import Iterator
from itertools import chain, groupby, islice, pairwise

import numpy as np

from bronfeld_cli.engine.model import Model, build_model
from bronfeld_cli.plan import Plan
from bronfeld_cli.writing.screen import printable
from bronfeld_cli.writing.targets import Target

_LINES_AT_ONCE = 20_000
_TERMS_PER_LINE = 4  # with `_LONGEST_NAME`, keeps every line within the 255 bytes all readers take
_LONGEST_NAME = 50

_KEY = """\
mu is the number of complete sets.
x_i_j is the time of machine i on product j, in time steps if the machine has them.
on_i_j, under shop-floor rules, is 1 if machine i runs product j.""".splitlines()


def write_model(plan: Plan, model_format: str, target: Target) -> None:
    """Write the plan with its rules, as `mps` or `lp`."""
    model = build_model(plan)
    names = _Names(plan, model)
    mark, body = ("*", _mps_lines) if model_format == "mps" else ("\\", _lp_lines)
    lines = chain((f"{mark} {line}" for line in _comments(plan)), body(model, names))
    while batch := list(islice(lines, _LINES_AT_ONCE)):
        target.write("\n".join(batch) + "\n")


class _Names:
    """The names of the model's columns and rows, in the order that `Model` states."""

    def __init__(self, plan: Plan, model: Model) -> None:
        machines, products = (plan.machine + 1).tolist(), (plan.product + 1).tolist()
        pairs = [f"{i}_{j}" for i, j in zip(machines, products, strict=True)]
        self.columns = [
            "mu",
            *(f"x_{pair}" for pair in pairs),
            *(f"on_{pairs[k]}" for k in model.switched.tolist()),
        ]
        self.rows = [
            *(f"product_{j + 1}" for j in range(len(plan.assortment))),
            *(f"machine_{i + 1}" for i in range(len(plan.time))),
            *(f"runs_{pairs[k]}" for k in model.switched.tolist()),
            *(f"min_run_{pairs[k]}" for k in model.floored.tolist()),
            *(f"max_products_{i + 1}" for i in model.capped.tolist()),
        ]


def _comments(plan: Plan) -> Iterator[str]:
    yield from _KEY
    steps = plan.rules.time_step.tolist()
    for i, (name, step) in enumerate(zip(plan.machines, steps, strict=True), 1):
        yield f"machine {i}{f' (time step {step!r})' if step else ''}: {_safe(name)}"
    for j, name in enumerate(plan.products, 1):
        yield f"product {j}: {_safe(name)}"


def _safe(name: str) -> str:
    return printable(name)[:_LONGEST_NAME]


def _sides(model: Model) -> list[tuple[bool, float]]:
    """For each row: whether it is "at least", and its finite side."""
    at_least = np.isfinite(model.row_lower)
    side = np.where(at_least, model.row_lower, model.row_upper)
    return list(zip(at_least.tolist(), side.tolist(), strict=True))


def _bounds(model: Model, names: _Names) -> Iterator[tuple[str, float]]:
    pairs = zip(names.columns, model.upper.tolist(), strict=True)
    return ((name, upper) for name, upper in pairs if math.isfinite(upper))


def _mps_lines(model: Model, names: _Names) -> Iterator[str]:
    rows = list(zip(names.rows, _sides(model), strict=True))
    yield "* MPS has no portable way to maximise, so this model minimises -mu."
    yield from ("NAME bronfeld", "ROWS", " N minus_mu")
    yield from (f" {'G' if at_least else 'L'} {name}" for name, (at_least, _) in rows)
    yield from ("COLUMNS", " mu minus_mu -1")
    yield from _mps_columns(model, names)
    yield "RHS"
    yield from (f" RHS {name} {side!r}" for name, (_, side) in rows if side)
    yield "BOUNDS"
    yield from (f" UP BND {name} {upper!r}" for name, upper in _bounds(model, names))
    yield "ENDATA"


def _mps_columns(model: Model, names: _Names) -> Iterator[str]:
    entries = zip(model.row.tolist(), model.value.tolist(), strict=True)
    columns = zip(model.integer.tolist(), names.columns, np.diff(model.start).tolist(), strict=True)
    for integer, run in groupby(columns, key=lambda column: column[0]):
        if integer:
            yield " MARKER 'MARKER' 'INTORG'"
        for _, name, count in run:
            yield from (f" {name} {names.rows[r]} {value!r}" for r, value in islice(entries, count))
        if integer:
            yield " MARKER 'MARKER' 'INTEND'"


def _lp_lines(model: Model, names: _Names) -> Iterator[str]:
    yield from ("Maximize", " sets: mu", "Subject To")
    rows = zip(names.rows, _terms_by_row(model, names), _sides(model), strict=True)
    for name, terms, (at_least, side) in rows:
        words = [f"{name}:", *(terms or ["0 mu"]), f"{'>=' if at_least else '<='} {side!r}"]
        yield from _folded(words)
    if bounds := [f" {name} <= {upper!r}" for name, upper in _bounds(model, names)]:
        yield from ("Bounds", *bounds)
    if whole := [names.columns[c] for c in np.flatnonzero(model.integer).tolist()]:
        yield from ("General", *_folded(whole))
    yield "End"


def _terms_by_row(model: Model, names: _Names) -> Iterator[list[str]]:
    order = np.argsort(model.row, kind="stable")
    column = np.repeat(np.arange(len(names.columns)), np.diff(model.start))[order]
    value = model.value[order]
    starts = np.searchsorted(model.row[order], np.arange(len(names.rows) + 1))
    for start, end in pairwise(starts.tolist()):
        terms = zip(value[start:end].tolist(), column[start:end].tolist(), strict=True)
        yield [f"{'-' if a < 0 else '+'} {abs(a)!r} {names.columns[c]}" for a, c in terms]


def _folded(words: list[str]) -> Iterator[str]:
    for start in range(0, len(words), _TERMS_PER_LINE):
        yield ("   " if start else " ") + " ".join(words[start : start + _TERMS_PER_LINE])

"""A plan as a model file for other solvers: free MPS, or CPLEX LP.

Rows and columns are named by position, as in `x_3_12`, because the formats allow few characters
in a name. Comments at the top say which machine or product each position is.
"""

import math
from collections.abc import Iterator
from itertools import chain, groupby, islice, pairwise

import numpy as np

from bronfeld_cli.engine.highs.blocks import Block, Model
from bronfeld_cli.engine.highs.framing import framed, tamed
from bronfeld_cli.engine.highs.model import build_model
from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.writing.screen import printable
from bronfeld_cli.writing.targets import Target

_LINES_AT_ONCE = 20_000
_TERMS_PER_LINE = 4  # with `_LONGEST_NAME`, keeps every line within the 255 bytes all readers take
_LONGEST_NAME = 50
_SIGNS = {"G": ">=", "L": "<=", "E": "="}

_COLUMNS = {
    "mu": "mu is the number of complete sets.",
    "peak": "peak is the highest load of a machine, as a share of its time.",
    "x": "x_i_j is the time of machine i on product j, in time steps if the machine has them.",
    "on": "on_i_j is 1 if machine i runs product j.",
    "finished": "finished_j is the amount sold of the product whose first operation is j.",
    "unpaid": "unpaid_i_j is the output of machine i on product j that does not sell.",
    "short": "short_j is the amount lacking of the product whose first operation is j.",
}


def write_model(
    plan: Plan,
    model_format: str,
    target: Target,
    goal: str | None = None,
    sets: float | str | None = None,
) -> None:
    """Write the plan with its rules and its goal, as `mps` or `lp`."""
    aim, ceiling = framed(plan, Goal.of(goal, sets))
    model, units = tamed(plan, build_model(plan, aim, ceiling))
    names = _Names(plan, model, aim)
    mark, body = ("*", _mps_lines) if model_format == "mps" else ("\\", _lp_lines)
    comments = _comments(plan, model, ceiling, units)
    lines = chain((f"{mark} {line}" for line in comments), body(model, names))
    while batch := list(islice(lines, _LINES_AT_ONCE)):
        target.write("\n".join(batch) + "\n")


class _Names:
    """The names of the model's objective, columns and rows."""

    def __init__(self, plan: Plan, model: Model, goal: Goal) -> None:
        machines, needs = (plan.machine + 1).tolist(), (plan.need + 1).tolist()
        self._pairs = [f"{i}_{j}" for i, j in zip(machines, needs, strict=True)]
        self._first_needs = plan.needs.first
        self.goal = goal
        self.figure: str = "mu" if goal.name == "sets" else goal.name
        self.columns, self.rows = (
            [name for named in blocks.items() for name in self._of_block(*named)]
            for blocks in (model.columns, model.rows)
        )

    def _of_block(self, name: str, block: Block) -> list[str]:
        if block.per == "pair":
            return [f"{name}_{self._pairs[k]}" for k in block.keys.tolist()]
        keys = self._first_needs[block.keys] if block.per == "product" else block.keys
        return [f"{name}_{k + 1}" for k in keys.tolist()] if block.per else [name]


def _comments(plan: Plan, model: Model, ceiling: float, units: Floats) -> Iterator[str]:
    yield from (_COLUMNS[name] for name, block in model.columns.items() if len(block.keys))
    if math.isfinite(ceiling):
        yield f"Bounds and rates are cut down to what {ceiling!r} sets need: no plan makes more."
    machines = zip(plan.machines, plan.rules.time_step.tolist(), units.tolist(), strict=True)
    for i, (name, step, unit) in enumerate(machines, 1):
        counted = f" (time step {step!r})" if step else f" (x counts {unit:g} each)" * (unit != 1)
        yield f"machine {i}{counted}: {_safe(name)}"
    for j in range(len(plan.demand)):
        yield f"product {j + 1}: {_safe(plan.need_name(j))}"
    for k, name in enumerate(plan.limits.names, 1):
        yield f"limit {k}: {_safe(name)}"


def _safe(name: str) -> str:
    return printable(name)[:_LONGEST_NAME]


def _sides(model: Model) -> list[tuple[str, float]]:
    """For each row: its sense, as MPS spells it, and its finite side."""
    at_least = np.isfinite(model.row_lower)
    sense = np.where(model.row_lower == model.row_upper, "E", np.where(at_least, "G", "L"))
    side = np.where(at_least, model.row_lower, model.row_upper)
    return list(zip(sense.tolist(), side.tolist(), strict=True))


def _bounds(model: Model, names: _Names) -> Iterator[tuple[str, float]]:
    pairs = zip(names.columns, model.upper.tolist(), strict=True)
    return ((name, upper) for name, upper in pairs if math.isfinite(upper))


def _mps_lines(model: Model, names: _Names) -> Iterator[str]:
    rows = list(zip(names.rows, _sides(model), strict=True))
    objective = names.figure
    if names.goal.sign < 0:
        yield f"* MPS has no portable way to maximise, so this model minimises -{objective}."
        objective = f"minus_{objective}"
    yield from ("NAME bronfeld", "ROWS", f" N {objective}")
    yield from (f" {sense} {name}" for name, (sense, _) in rows)
    yield "COLUMNS"
    yield from _mps_columns(model, names, objective)
    yield "RHS"
    yield from (f" RHS {name} {side!r}" for name, (_, side) in rows if side)
    yield "BOUNDS"
    yield from (f" UP BND {name} {upper!r}" for name, upper in _bounds(model, names))
    yield "ENDATA"


def _mps_columns(model: Model, names: _Names, objective: str) -> Iterator[str]:
    entries = zip(model.row.tolist(), model.value.tolist(), strict=True)
    counts = np.diff(model.start).tolist()
    columns = zip(model.integer.tolist(), names.columns, counts, model.cost.tolist(), strict=True)
    for integer, run in groupby(columns, key=lambda column: column[0]):
        if integer:
            yield " MARKER 'MARKER' 'INTORG'"
        for _, name, count, cost in run:
            if cost or not count:
                yield f" {name} {objective} {cost!r}"
            yield from (f" {name} {names.rows[r]} {value!r}" for r, value in islice(entries, count))
        if integer:
            yield " MARKER 'MARKER' 'INTEND'"


def _lp_lines(model: Model, names: _Names) -> Iterator[str]:
    sign, nothing = names.goal.sign, [f"0 {name}" for name in names.columns[:1]]
    paying = np.flatnonzero(model.cost)
    objective = _terms(sign * model.cost[paying], paying, names) or nothing
    yield "Maximize" if sign < 0 else "Minimize"
    yield from _folded([f"{names.goal.name}:", *objective])
    yield "Subject To"
    rows = zip(names.rows, _terms_by_row(model, names), _sides(model), strict=True)
    for name, terms, (sense, side) in rows:
        yield from _folded([f"{name}:", *(terms or nothing), f"{_SIGNS[sense]} {side!r}"])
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
        yield _terms(value[start:end], column[start:end], names)


def _terms(value: Floats, column: Ints, names: _Names) -> list[str]:
    terms = zip(value.tolist(), column.tolist(), strict=True)
    return [f"{'-' if a < 0 else '+'} {abs(a)!r} {names.columns[c]}" for a, c in terms]


def _folded(words: list[str]) -> Iterator[str]:
    for start in range(0, len(words), _TERMS_PER_LINE):
        yield ("   " if start else " ") + " ".join(words[start : start + _TERMS_PER_LINE])

"""A plan as a model file for other solvers: free MPS, or CPLEX LP.

Rows and columns are named by position, as in `x_3_12`, because the formats allow few characters
in a name. Comments at the top say which machine or product each position is.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, groupby, islice, pairwise

import numpy as np

from bronfeld_cli.engine.highs.blocks import Block, Model, Per
from bronfeld_cli.engine.highs.framing import tamed
from bronfeld_cli.horizon.export import exported
from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.writing.screen import printable
from bronfeld_cli.writing.targets import Target

_LINES_AT_ONCE = 20_000
_TERMS_PER_LINE = 4  # with `_LONGEST_NAME`, keeps every line within the 255 bytes all readers take
_LONGEST_NAME = 50
_BY_PERIOD = " (in a period of extreme time, x counts the nearest power of ten)"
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


_BALANCE_COLUMNS = {
    "extra": "extra_i is the paid overtime of machine i.",
    "finished": "finished_j is the output for orders, of the product whose first operation is j.",
    "surplus": "surplus_j is its further output, which stays in stock.",
    "scarcest": "scarcest_j is 1 if operation j makes the least of its product.",
    "carried": "carried_j is output in stock at the end of the period.",
    "kept": "kept_j is opening stock that is left at the end of the period.",
    "backlog": "backlog_j is what is owed at the end of the period.",
    "sold": "sold_j is the amount sold.",
    "unearned": "unearned_j is the part of all its sales that comes from the opening stock.",
}


def write_model(
    plan: Plan,
    model_format: str,
    target: Target,
    goal: str | None = None,
    sets: float | str | None = None,
    build_ahead: int | None = None,
) -> None:
    """Write the plan with its rules and its goal, as `mps` or `lp`."""
    aim = Goal.of(goal, sets)
    model, unrolled, ceiling = exported(plan, aim, build_ahead)
    model, units = tamed(unrolled, model)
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
        self._owners: dict[Per, Sequence[object]] = {
            "pair": [f"{i}_{j}" for i, j in zip(machines, needs, strict=True)],
            "need": range(1, len(plan.demand) + 1),
            "product": (plan.needs.first + 1).tolist(),
            "machine": range(1, len(plan.time) + 1),
            "limit": range(1, len(plan.limits.names) + 1),
        }
        periods = len(plan.by_period.labels)
        self._periods = [f"_{t + 1}" for t in range(periods)] if periods > 1 else [""]
        self.goal = goal
        self.figure: str = "mu" if goal.kind.counts_sets else goal.name
        self.columns, self.rows = (
            [name for named in blocks.items() for name in self._of_block(*named)]
            for blocks in (model.columns, model.rows)
        )

    def _of_block(self, name: str, block: Block) -> list[str]:
        if not block.per:
            return [name]
        owners = self._owners[block.per]
        places = (divmod(key, len(owners)) for key in block.keys.tolist())
        return [f"{name}_{owners[k]}{self._periods[t]}" for t, k in places]


def _comments(plan: Plan, model: Model, ceiling: float, units: Floats) -> Iterator[str]:
    meanings = _COLUMNS | _BALANCE_COLUMNS if "balance" in model.rows else _COLUMNS
    yield from (meanings[name] for name, block in model.columns.items() if len(block.keys))
    if len(labels := plan.by_period.labels) > 1:
        yield "The last number in a name is its period."
        yield from (f"period {t}: {_safe(label)}" for t, label in enumerate(labels, 1))
    if math.isfinite(ceiling):
        yield f"Bounds and rates are cut down to what {ceiling!r} sets need: no plan makes more."
    by_machine = units.reshape(len(labels), -1).T.tolist()
    machines = zip(plan.machines, plan.rules.time_step.tolist(), by_machine, strict=True)
    for i, (name, step, own) in enumerate(machines, 1):
        counted = f" (time step {step!r})" if step else ""
        if set(own) != {1.0}:
            counted = f" (x counts {own[0]:g} each)" if len(set(own)) == 1 else _BY_PERIOD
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

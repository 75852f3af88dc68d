"""The summary of many plans solved in one run."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.goal_kinds import GoalName
from bronfeld_cli.model.solution import Solution
from bronfeld_cli.writing.figures import counted
from bronfeld_cli.writing.report import SCHEMA, Column, Fact, Report, Table, floats, ints
from bronfeld_cli.writing.reports.terms import Terms


class Entry(NamedTuple):
    """What became of one plan. Its status is the solution's, or `error`."""

    plan: str
    status: str
    mu: float | None = None
    upper_bound: float | None = None
    gap: float | None = None
    exit_code: int = 0
    result: str = ""
    messages: Sequence[str] = ()
    goal: GoalName | None = None
    objective: float | None = None
    objective_bound: float | None = None
    highs_ran: bool = False
    time_unit: str | None = None
    read_as: Sequence[str] = ()
    checks: Sequence[str] = ()

    @classmethod
    def of(
        cls, plan: str, solution: Solution, exit_code: int, result: str, messages: Sequence[str]
    ) -> "Entry":
        """The other fields are the solution's own, under the same names."""
        given = {"plan": plan, "exit_code": exit_code, "result": result, "messages": messages}
        return cls._make(given[k] if k in given else getattr(solution, k) for k in cls._fields)


def batch_report(entries: Sequence[Entry]) -> Report:
    def added(key: str, title: str = "") -> Column:
        return Column(key, title, [getattr(entry, key) or "" for entry in entries], added=True)

    terms = Terms(next((entry.goal for entry in entries if entry.goal), "sets"), None)
    is_sets, style = terms.kind.counts_sets, terms.words.style
    objectives = floats([entry.objective for entry in entries])
    bounds = floats([entry.objective_bound for entry in entries])
    columns = [
        Column("plan", "Plan", [entry.plan for entry in entries]),
        Column("status", "Status", [entry.status for entry in entries], "word"),
        added("goal"),
        Column("objective", "" if is_sets else terms.words.name, objectives, style, added=True),
        Column("objective_bound", "" if is_sets else "Bound", bounds, style, added=True),
        added("time_unit", "Unit" if terms.words.unit else ""),
        Column("mu", "μ", floats([entry.mu for entry in entries]), "sets"),
        Column(
            "upper_bound",
            "Upper bound",
            floats([e.upper_bound for e in entries]),
            "sets",
            wide=not is_sets,
        ),
        Column("gap", "", floats([entry.gap for entry in entries])),
        Column("exit_code", "Exit", ints([entry.exit_code for entry in entries])),
        Column("result", "Result", [entry.result for entry in entries]),
        Column("message", "Message", ["; ".join(entry.messages) for entry in entries], wide=True),
        Column("highs_ran", "HiGHS", np.array([entry.highs_ran for entry in entries]), added=True),
        Column(None, "Read as", [" ".join(e.read_as) for e in entries], wide=True, added=True),
    ]
    told = [f"{entry.plan}: {entry.read_as[0]}" for entry in entries if entry.read_as]
    table = Table(
        "Plans",
        columns,
        remarks=[Fact("" if k else "Read as", line) for k, line in enumerate(told)],
        nested={
            "read_as": [list(entry.read_as) for entry in entries],
            "checks": [list(entry.checks) for entry in entries],
        },
    )
    statuses = Counter(entry.status.replace("_", " ") for entry in entries)
    tally = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
    return Report(
        headline=f"{counted(len(entries), 'plan')}: {tally}",
        checks=[f"{entry.plan}: {check}" for entry in entries for check in entry.checks],
        tables=[table],
        document={"schema": SCHEMA, "plans": table},
        rows={"plans": table},
    )

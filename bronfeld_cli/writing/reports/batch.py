"""The summary of many plans solved in one run."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bronfeld_cli.writing.figures import counted
from bronfeld_cli.writing.report import SCHEMA, Column, Report, Table, floats, ints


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


def batch_report(entries: Sequence[Entry]) -> Report:
    columns = [
        Column("plan", "Plan", [entry.plan for entry in entries]),
        Column("status", "Status", [entry.status for entry in entries]),
        Column("mu", "μ", floats([entry.mu for entry in entries]), "sets"),
        Column("upper_bound", "Upper bound", floats([e.upper_bound for e in entries]), "sets"),
        Column("gap", "", floats([entry.gap for entry in entries])),
        Column("exit_code", "Exit", ints([entry.exit_code for entry in entries])),
        Column("result", "Result", [entry.result for entry in entries]),
        Column("message", "Message", ["; ".join(entry.messages) for entry in entries], wide=True),
    ]
    table = Table("Plans", columns)
    statuses = Counter(entry.status.replace("_", " ") for entry in entries)
    tally = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
    return Report(
        headline=f"{counted(len(entries), 'plan')}: {tally}",
        tables=[table],
        document={"schema": SCHEMA, "plans": table},
        rows={"plans": table},
    )

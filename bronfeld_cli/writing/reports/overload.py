"""What the whole order book requires of the machines, as `load` and `solve` both show it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bronfeld_cli.model.load import Capacity, Load
from bronfeld_cli.writing.figures import in_period, listed, measured, percent
from bronfeld_cli.writing.report import Column, Fact, Ranking, Table, titled
from bronfeld_cli.writing.reports.bottleneck import need_names
from bronfeld_cli.writing.reports.periods import spans
from bronfeld_cli.writing.reports.tables import period_column
from bronfeld_cli.writing.reports.terms import Terms
from bronfeld_cli.writing.reports.unrolled import has_timeline

CAPACITY = "Capacity"

_NAMED = 4  # loads in a line, and machines for each


def overload_facts(load: Load) -> list[Fact]:
    """Which machines and limits are over and by how much, and what no machine can do."""
    labels, facts = load.plan.by_period.labels, []
    over = [
        *_overloads(load.of_machines, labels, Terms.of(load.plan).time),
        *_overloads(load.of_limits, labels, ""),
    ]
    if over:
        text = "; ".join(over) + ", if nothing is built ahead" * has_timeline(load.plan)
        remarks = ["the worst; others may be over too"] * load.only_peak
        remarks += ["sharing the work otherwise may ease a limit"] * bool(load.of_limits.overloads)
        facts.append(Fact("Over capacity", text, "; ".join(remarks), look="bad"))
    if names := need_names(load.plan, load.unplaced_needs):
        when = spans(labels, load.unplaced_amounts.sum(axis=1) > 0) * has_timeline(load.plan)
        remark = f"no machine with time can do it{in_period(when)}"
        facts.append(Fact("Unplaced", listed(names), remark, look="bad"))
    return facts


def required_table(load: Load, terms: Terms) -> Table:
    columns = load.machine_columns
    shown = [
        *titled(columns, {"name": "Machine"}),
        *period_column(columns),
        *titled(columns, {"available": "Available", "required": "Required"}, unit=terms.time),
        *titled(columns, {"load": "Load"}, style="load"),
        *titled(columns, {"missing": "Missing"}, unit=terms.time),
        *titled(columns, {"setup": "Set-up", "overtime": "Overtime"}, unit=terms.time, wide=True),
    ]
    notes = ["Required is for the whole order book, less stock."]
    notes += ["It includes the set-ups."] * ("setup" in columns)
    notes += ["Available includes the overtime."] * ("overtime" in columns)
    table = worst_first("Machines", shown, " ".join(notes))
    full = Column(None, CAPACITY, np.ones(len(table)), "share", wide=True, added=True)
    return replace(table, columns=[*shown, full])


def worst_first(title: str, columns: list[Column], note: str) -> Table:
    """A table of loads that is in that order. Its overloads are marked."""
    over = next(np.asarray(column.values) for column in columns if column.key == "missing") > 0
    ranking = Ranking.first("most loaded", len(over))
    return Table(title, columns, note, ranking, over, bars=["Load"], bars_pass_mark=True)


def _overloads(capacity: Capacity, labels: Sequence[str], unit: str) -> list[str]:
    """Each one that is over, in its worst period. Those that share a load are named together."""
    worst: dict[int, int] = {}
    for t, k in capacity.overloads:
        worst.setdefault(k, t)
    alike: dict[tuple[str, int], list[int]] = {}
    for k, t in worst.items():
        load = capacity.load[t, k]
        share = f"at {percent(load)}" if math.isfinite(load) else "with no capacity"
        alike.setdefault((share, t), []).append(k)
    said, groups = [], list(alike.items())
    for (share, t), owners in groups[:_NAMED]:
        names = listed([capacity.names[k] for k in owners], _NAMED)
        missing = measured(capacity.missing[t, owners].sum(), unit, "amount")
        said.append(f"{names} {share}{in_period(labels[t])} ({missing} missing)")
    others = sum(len(owners) for _, owners in groups[_NAMED:])
    return said + [f"and {others:,} more"] * bool(others)

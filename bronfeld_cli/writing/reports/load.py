"""The report of `load`."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from bronfeld_cli.model.arrays import Columns, Floats
from bronfeld_cli.model.load import Capacity, Load
from bronfeld_cli.model.rules import RULES
from bronfeld_cli.writing.figures import counted, largest_first, measured, percent
from bronfeld_cli.writing.report import SCHEMA, Chart, Column, Fact, Ranking, Report, Table, titled
from bronfeld_cli.writing.reports import charts, overload, periods, summary, tables
from bronfeld_cli.writing.reports.terms import Terms
from bronfeld_cli.writing.reports.unrolled import by_owner, has_timeline, period_fields

_PRODUCTS_NAMED = 3


def load_report(load: Load, what_if: Sequence[str] = ()) -> Report:
    plan, terms, machines = load.plan, Terms.of(load.plan), load.of_machines
    allocation = tables.allocation_table(load.allocation_columns, terms)
    core = {
        "machines": overload.required_table(load, terms),
        "limits": _limit_table(load.limit_columns),
        "unplaced": _unplaced_table(load.unplaced_columns),
    }
    makeup = _makeup_table(load, terms)
    shown = [table for table in (*core.values(), makeup) if len(table)]
    drawn = [charts.required_chart(core["machines"])]
    if has_timeline(plan):
        totals = _period_table(load, terms)
        shown = [periods.heat_map(plan.by_period.labels, machines), totals, *shown]
        peaks = Chart("column", "Highest load of a machine", totals, ["Peak"], overload.CAPACITY)
        drawn = [peaks, *periods.time_charts(totals, machines, "Required", terms)]
    brief = replace(by_owner(plan, allocation), ranking=Ranking("", np.zeros(len(allocation))))
    return Report(
        headline=_headline(load),
        look="good" if load.fits else "bad",
        checks=load.checks,
        facts=[
            *overload.overload_facts(load),
            *_missing_facts(machines, terms),
            *_next_facts(load),
            *_sharing_facts(load, terms),
            *summary.plan_facts(plan, what_if, load.read_as),
        ],
        tables=[*shown, *[brief] * bool(len(brief))],
        totals=[Fact("Peak load", load.peak, style="share")],
        charts=drawn,
        document={
            "schema": SCHEMA,
            "peak": load.peak,
            "fits": load.fits,
            "time_unit": terms.time_unit,
            "read_as": load.read_as,
            "checks": load.checks,
            **period_fields(plan),
            **core,
            "allocation": allocation,
        },
        rows={name: table for name, table in core.items() if len(table)},
        constants={"peak": load.peak},
    )


def _headline(load: Load) -> str:
    over = load.of_machines.missing > 0
    if over.any():
        count, machines = int(over.any(0).sum()), counted(over.shape[1], "machine")
        verdict = f"{count:,} of {machines} {'is' if count == 1 else 'are'} over capacity"
        if has_timeline(load.plan):
            verdict += f", in {over.any(1).sum():,} of {counted(len(over), 'period')}"
    elif load.unplaced_amounts.any():
        verdict = "no machine can do some of the work"
    elif not load.fits:
        verdict = "the machines have the time, but a shared limit is over"
    else:
        verdict = "the whole order book fits"
    return f"Peak load = {percent(load.peak)}: {verdict}"


def _missing_facts(machines: Capacity, terms: Terms) -> list[Fact]:
    if not machines.missing.any():
        return []
    spare = np.maximum(machines.available - machines.required, 0).sum()
    remark = f"with {terms.duration(spare)} to spare elsewhere"
    missing = float(machines.missing.sum())
    return [Fact("Missing time", missing, remark * bool(spare), "amount", terms.time)]


def _next_facts(load: Load) -> list[Fact]:
    if load.fits:
        return []
    advice = "solve --goal shortage makes as much as can be made"
    if has_timeline(load.plan):
        advice = "each period bears its own demand here; solve shows what building ahead cures"
    elif not load.of_machines.missing.any() and not load.unplaced_amounts.any():
        advice = "solve shares the work within the limits, if that can be done"
    return [Fact("Next", advice)]


def _sharing_facts(load: Load, terms: Terms) -> list[Fact]:
    """What the peak is proved to be, and what did not steer the sharing."""
    plan, setups = load.plan, float(load.setups.sum())
    proof = "proved: no sharing has a lower peak" + ", before set-ups" * bool(setups)
    facts = [Fact("Status", "optimal", proof, look="good")]
    if setups:
        remark = "added to the runs, and part of what is required"
        facts.append(Fact("Set-up time", setups, remark, "amount", terms.time))
    if rules := [RULES[name].title for name in plan.discrete_rules if name in RULES]:
        facts.append(Fact("Not applied", ", ".join(rules), "solve keeps these rules"))
    return facts


def _period_table(load: Load, terms: Terms) -> Table:
    machines, labels = load.of_machines, load.plan.by_period.labels
    peak = np.where(machines.available > 0, machines.load, 0.0).max(axis=1)
    columns = [
        *periods.time_columns(labels, machines, "Required", terms),
        Column(None, "Missing", machines.missing.sum(axis=1), unit=terms.time),
        Column(None, "Peak", peak, "load"),
        Column(None, overload.CAPACITY, np.ones(len(labels)), "share", wide=True),
    ]
    note = "The times are sums over all machines, and Peak is the highest load among them."
    ranking, over = Ranking("with the highest peak", peak), machines.missing.sum(axis=1) > 0
    return Table("Periods", columns, note, ranking, over, bars=["Peak"], bars_pass_mark=True)


def _limit_table(columns: Columns) -> Table:
    shown = [
        *titled(columns, {"name": "Limit"}),
        *tables.period_column(columns),
        *titled(columns, {"available": "Available", "required": "Required"}),
        *titled(columns, {"load": "Load"}, style="load"),
        *titled(columns, {"missing": "Missing"}),
    ]
    note = "The limits did not steer the sharing. Another sharing may need less of them."
    return overload.worst_first("Limits", shown, note)


def _unplaced_table(columns: Columns) -> Table:
    shown = [*tables.name_columns(columns), *titled(columns, {"amount": "Amount"})]
    note = (
        "No machine with time can do this work, and the peak leaves it out. If a machine without "
        "time has a rate for it, the fastest bears it."
    )
    return Table("Unplaced", shown, note, Ranking("largest", np.asarray(columns["amount"])))


def _makeup_table(load: Load, terms: Terms) -> Table:
    """A row for each overload, with the products that take most of it."""
    kinds: list[tuple[Capacity, Callable[[int, int], Floats], str]] = [
        (load.of_machines, load.work_on_machine, terms.time),
        (load.of_limits, load.work_on_limit, ""),
    ]
    labels, products = load.plan.by_period.labels, load.plan.products
    rows = [
        (capacity.names[k], labels[t], _largest(work_on(t, k), products, unit))
        for capacity, work_on, unit in kinds
        for t, k in capacity.overloads
    ]
    titles = ("Overload", "Period" * bool(load.plan.periods), "Made up of")
    columns = [Column(None, title, [row[k] for row in rows]) for k, title in enumerate(titles)]
    return Table("Overloads", columns, ranking=Ranking.first("worst", len(rows)))


def _largest(amounts: Floats, names: Sequence[str], unit: str) -> str:
    return largest_first(
        amounts, lambda j: f"{names[j]} {measured(amounts[j], unit, 'amount')}", _PRODUCTS_NAMED
    )

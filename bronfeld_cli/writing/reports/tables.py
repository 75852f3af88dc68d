"""The tables of an allocation, whether we found it or a planner did."""

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Columns, Flags, Floats, Ints
from bronfeld_cli.model.goal_kinds import Price
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import need_columns
from bronfeld_cli.writing.report import Column, Ranking, Table, titled
from bronfeld_cli.writing.reports.terms import Terms

RUNNING_SHARE, SETUP_SHARE = "Running share", "Set-up share"


def name_columns(columns: Columns) -> list[Column]:
    """Those of the machine, the product, the operation and the period that `columns` has."""
    named = titled(columns, {"machine": "Machine", "product": "Product"})
    return named + titled(columns, {"operation": "Operation"}, added=True) + period_column(columns)


def period_column(columns: Columns) -> list[Column]:
    """The period, if `columns` has one."""
    return titled(columns, {"period": "Period"}, added=True)


def allocation_table(columns: Columns, terms: Terms) -> Table:
    shown = [
        *name_columns(columns),
        *titled(columns, {"setup": "Set-up"}, unit=terms.time, added=True),
        *titled(columns, {"time": "Time"}, unit=terms.time),
        *titled(columns, {"output": "Output"}),
        *titled(columns, {"cost": "Cost", "profit": "Profit"}, added=True),
    ]
    note = "Time makes output. A run's Set-up comes before it." if "setup" in columns else ""
    if "profit" in columns and "operation" in columns:
        note += " What a product earns is counted at its last operation."
    longest = Ranking("longest runs", np.asarray(columns["time"]))
    return Table("Allocation", shown, note.strip(), longest)


def machine_table(
    columns: Columns, terms: Terms, money: list[Column], marked: Flags | None = None
) -> Table:
    """`money` is each machine's cost or profit, if the goal has one."""
    available, used = np.asarray(columns["available"]), np.asarray(columns["used"])
    load, price = _share(used, available), terms.supply()
    times = titled(columns, {"available": "Available", "used": "Used"}, unit=terms.time)
    shares, notes = [], []
    if "setup" in columns:
        setup = np.asarray(columns["setup"])
        times += [
            Column(None, "Running", used - setup, unit=terms.time, added=True),
            Column("setup", "Set-up", setup, unit=terms.time, added=True),
        ]
        parts = {
            RUNNING_SHARE: _share(used - setup, available),
            SETUP_SHARE: _share(setup, available),
        }
        shares = [Column(None, t, x, "share", wide=True, added=True) for t, x in parts.items()]
        notes.append("Used is Running and Set-up together.")
    shown = [
        *titled(columns, {"name": "Machine"}),
        *period_column(columns),
        *times,
        *titled(columns, {"idle": "Idle"}, unit=terms.time),
        *titled(columns, {"overtime": "Overtime"}, unit=terms.time, added=True),
        *titled(columns, {"extra_time": "Extra time"}, unit=terms.time, added=True),
        *money,
        *titled(columns, {"overtime_cost": "Overtime cost"}, wide=True, added=True),
        *price_columns(columns, price, terms),
        Column(None, "Load", load, "load"),
        *shares,
    ]
    ranking = Ranking("most loaded", load)
    if (prices := known_prices(columns)) is not None:
        notes.append(f"{price.title}: {price.meaning} one more {terms.period} on the machine.")
        if terms.kind.counts_sets:
            notes.append("Where that is 0, the machine is no bottleneck, even if it is full.")
        if (prices[available > 0] > 0).any():
            ranking = Ranking("whose time is worth most", prices * (available > 0))
    if "extra_time" in columns:
        notes.append("With the Extra time, the plant would make all the sets asked for.")
        ranking = Ranking("that need most extra time", np.asarray(columns["extra_time"]))
    bars = [column.title for column in shares] or ["Load"]
    return Table("Machines", shown, " ".join(notes), ranking, marked, bars=bars)


def limit_table(columns: Columns, terms: Terms, marked: Flags | None = None) -> Table:
    price = terms.supply("unit")
    shown = titled(columns, {"name": "Limit"}) + period_column(columns)
    shown += titled(columns, {"available": "Available", "used": "Used"})
    note = f"{price.title}: {price.meaning} one more unit of the limit."
    return _usage_table("Limits", shown, columns, price, note, terms, marked)


def max_time_columns(plan: Plan, runs: Allocation) -> Columns:
    """A row for each need that has a `max_time`."""
    needs = np.flatnonzero(plan.rules.max_time)
    available, used = plan.rules.max_time[needs], runs.held(plan)[needs]
    return {**need_columns(plan, needs), "available": available, "used": used}


def max_time_table(columns: Columns, terms: Terms, marked: Flags | None = None) -> Table:
    price = terms.supply()
    shown = titled(columns, {"product": "Product", "operation": "Operation"}) + period_column(
        columns
    )
    shown += titled(columns, {"available": "Max time", "used": "Used"}, unit=terms.time)
    note = f"{price.title}: {price.meaning} one more {terms.period} of the product's max time."
    return _usage_table("Max time", shown, columns, price, note, terms, marked)


def money_columns(
    plan: Plan, runs: Allocation, terms: Terms, money: Floats | None
) -> tuple[list[Column], list[Column]]:
    """The cost or profit of the runs by machine, and by product. Other goals have no columns."""
    if money is None:
        return [], []

    def summed(owners: Ints, count: int) -> list[Column]:
        sums = np.bincount(owners, money, count).astype(np.float64)
        return [Column(None, terms.words.name, sums, added=True)]

    products = plan.needs.product[runs.need]
    return summed(runs.machine, len(plan.time)), summed(products, len(plan.assortment))


def price_columns(columns: Columns, price: Price, terms: Terms) -> list[Column]:
    return titled(columns, {"price": price.title}, style=terms.price_style, unit=price.unit)


def known_prices(columns: Columns) -> Floats | None:
    prices = np.asarray(columns.get("price", np.nan))
    return None if np.isnan(prices).all() else prices


def _usage_table(
    title: str,
    shown: list[Column],
    columns: Columns,
    price: Price,
    note: str,
    terms: Terms,
    marked: Flags | None,
) -> Table:
    load = _share(np.asarray(columns["used"]), np.asarray(columns["available"]))
    shown = [*shown, *price_columns(columns, price, terms), Column(None, "Load", load, "load")]
    if (prices := known_prices(columns)) is None:
        return Table(title, shown, "", Ranking("most used", load), marked, bars=["Load"])
    order = np.lexsort((np.nan_to_num(load), prices)).argsort().astype(np.float64) + 1
    return Table(title, shown, note, Ranking("tightest", order), marked, bars=["Load"])


def _share(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, np.nan)

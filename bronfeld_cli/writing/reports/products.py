"""The tables of a solution's products and operations."""

import numpy as np

from bronfeld_cli.model.arrays import Columns, Flags, Floats
from bronfeld_cli.model.solution import Solution, meets
from bronfeld_cli.model.tolerances import DUST
from bronfeld_cli.writing.figures import swept
from bronfeld_cli.writing.report import Column, Ranking, Table, titled
from bronfeld_cli.writing.reports.tables import known_prices, period_column, price_columns
from bronfeld_cli.writing.reports.terms import Terms
from bronfeld_cli.writing.reports.unrolled import unrolled


def product_table(solution: Solution, terms: Terms, money: list[Column], marked: Flags) -> Table:
    plan, columns = unrolled(solution).plan, solution.product_columns
    sells, is_dated = terms.kind.sells, "period" in columns
    is_in_sets = not terms.kind.chooses_output  # or output is set against its own bounds
    bounds = {role: plan.sales[role] for role in ("min", "max") if sells and role in plan.sales}
    shown = [
        *titled(columns, {"name": "Product"}),
        *period_column(columns),
        *titled(columns, {"assortment": "Assortment" * plan.has_assortment}),
        *(Column(None, role.title(), values, added=True) for role, values in bounds.items()),
        *titled(columns, {"stock": "Stock"}, wide=is_dated, added=True),
        *titled(columns, {"output": "Output"}),
        *titled(columns, {"surplus": "Surplus" * is_in_sets}, wide=is_dated),
        *titled(columns, {"short": "Short" * (not is_dated)}, added=True),
        *titled(columns, {"delivered": "Delivered", "carried": "Carried"}, added=True),
        *titled(columns, {"backlog": "Backlog"}, wide="short" not in columns, added=True),
        *titled(columns, {"holding_cost": "Holding cost"}, wide=True, added=True),
    ]
    if solution.sets_asked is not None:
        shown.append(Column(None, "Short", _lacking(solution, solution.sets_asked), added=True))
    shown += [*money, *_price_columns(columns, terms)]
    notes = ["Output has passed all the product's operations."] * plan.has_operations
    ranking = Ranking("with the most surplus", np.asarray(columns["surplus"]) * is_in_sets)
    if (prices := known_prices(columns)) is not None:
        price, ranking = terms.demand(), Ranking("with the highest price", prices)
        notes.append(f"{price.title}: {price.meaning}.")
        is_at_most = meets(solution.aim.sets, solution.most_sets or np.inf)
        if terms.kind.is_summed and is_in_sets and is_at_most:
            notes.append("These are the most sets, so read it as what one unit less would save.")
    if money:
        ranking = Ranking(f"with the highest {solution.goal}", np.asarray(money[0].values))
    if "short" in columns:
        short = np.asarray(columns["short"])
        ranking, marked = Ranking("that lack most", short), short > 0
    return Table("Products", shown, " ".join(notes), ranking, marked)


def operation_table(solution: Solution, terms: Terms, marked: Flags) -> Table:
    """It has no rows unless the plan has operations."""
    plan, columns = unrolled(solution).plan, solution.operation_columns
    rows = slice(len(columns["output"]))
    time = solution.runs.held(plan)[rows]
    shown = [
        *titled(columns, {"product": "Product", "operation": "Operation"}),
        *period_column(columns),
        Column(None, "Time used", time, unit=terms.time),
        *titled(columns, {"output": "Output"}),
        *_price_columns(columns, terms),
    ]
    if (prices := known_prices(columns)) is None:
        return Table("Operations", shown, ranking=Ranking("longest", time))
    note = f"{terms.demand().title}: as for a product, whose figure is the sum over its operations."
    return Table("Operations", shown, note, Ranking("with the highest price", prices), marked[rows])


def _lacking(solution: Solution, sets: float) -> Floats:
    """What each product lacks of so many sets."""
    ordered, surplus = (np.asarray(solution.product_columns[x]) for x in ("assortment", "surplus"))
    short = (sets - (solution.mu or 0.0)) * ordered - surplus
    return np.where(short > DUST * sets * ordered, short, 0.0)


def _price_columns(columns: Columns, terms: Terms) -> list[Column]:
    """A price is what one more unit costs. Under `profit`, people are shown what it earns."""
    (price,) = price_columns(columns, terms.demand(), terms)
    if not terms.kind.sells:
        return [price]
    earned = swept(0.0 - np.asarray(price.values), price.style)
    return [price._replace(title=""), price._replace(key=None, values=earned)]

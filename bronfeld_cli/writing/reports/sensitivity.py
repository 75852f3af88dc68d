"""The tables of `--sensitivity`."""

import numpy as np

from bronfeld_cli.model.arrays import Columns
from bronfeld_cli.model.solution import Sensitivity
from bronfeld_cli.writing.report import Column, Ranking, Table, titled
from bronfeld_cli.writing.reports.tables import name_columns, period_column
from bronfeld_cli.writing.reports.terms import Terms

_TIE = " At a tie the price is one-sided: Gain and Loss differ."
_NO_RANGE = " With no range, the true Gain may be lower at a tie, and the true Loss higher."
_INEXACT = " These figures come from the final allocation alone, so {}."


def sensitivity_tables(sensitivity: Sensitivity, terms: Terms) -> dict[str, Table]:
    rates = "" if sensitivity.exact else _INEXACT.format("the true rate may lie higher")
    return {
        "machines": _machine_table(sensitivity.machines, terms, sensitivity.exact),
        "products": _product_table(sensitivity.products, terms, sensitivity.exact),
        "pairs": _pair_table(sensitivity.pairs, terms, rates),
    }


def _machine_table(columns: Columns, terms: Terms, exact: bool) -> Table:
    price = terms.supply()
    shown = [
        *titled(columns, {"name": "Machine"}),
        *period_column(columns),
        *titled(columns, {"available": "Time"}, unit=terms.time),
        *_ranges(columns, ("gain", "loss"), terms, price.unit, terms.time),
    ]
    note = (
        f"Gain is {price.meaning} each extra {terms.period} on the machine, and Loss is what each "
        f"{terms.period} less would cost."
    )
    note += _caveats(columns, "They hold while its time is between Down to and Up to.", exact)
    ranking = Ranking("with the highest gain", np.asarray(columns["gain"]))
    return Table("Time sensitivity", shown, note, ranking)


def _product_table(columns: Columns, terms: Terms, exact: bool) -> Table:
    shown = [
        *titled(columns, {"name": "Product"}),
        *period_column(columns),
        *titled(columns, {"assortment": "Assortment"}),
        *_ranges(columns, ("loss", "gain"), terms, terms.demand().unit, ""),
    ]
    figure = "sets" if terms.kind.counts_sets else terms.words.name.lower()
    where = "" if terms.kind.sells else " in the set"
    note = (
        f"At the margin, Loss is what one more unit of a product{where} would cost in {figure}, "
        "and Gain is what one less would give back."
    )
    if terms.kind.sells:
        note += " Below 0, selling more would earn more."
    holds = "The same prices hold while its assortment is between Down to and Up to."
    ranking = Ranking("with the highest loss", np.asarray(columns["loss"]))
    return Table("Assortment sensitivity", shown, note + _caveats(columns, holds, exact), ranking)


def _pair_table(columns: Columns, terms: Terms, caveat: str) -> Table:
    rates = titled(columns, {"rate": "Rate", "break_even": "Break-even"}, unit=f"per {terms.per}")
    note = (
        "An unused pair is worth running once its rate is above Break-even. "
        'Where that is "no limit", no rate would do.'
    )
    with np.errstate(divide="ignore"):
        nearness = np.asarray(columns["rate"]) / np.asarray(columns["break_even"])
    ranking = Ranking("nearest to paying", nearness)
    return Table("Unused pairs", name_columns(columns) + rates, note + caveat, ranking)


def _ranges(
    columns: Columns, slopes: tuple[str, str], terms: Terms, slope_unit: str, unit: str
) -> list[Column]:
    """The slope upwards and its end, then those downwards."""
    shown = []
    for slope, end in zip(slopes, ({"up_to": "Up to"}, {"down_to": "Down to"}), strict=True):
        shown += titled(columns, {slope: slope.title()}, style=terms.price_style, unit=slope_unit)
        shown += titled(columns, end, unit=unit)
    return shown + titled(columns, {"one_sided": "Tie"})


def _caveats(columns: Columns, range_holds: str, exact: bool) -> str:
    tie = _TIE if np.any(columns["one_sided"]) else ""
    no_range = np.isnan(np.array([columns["up_to"], columns["down_to"]])).all(axis=0)
    if (no_range & ~np.isnan(np.asarray(columns["gain"]))).any():
        tie += _NO_RANGE
    if no_range.all():
        return tie
    return f" {range_holds}{tie}" + ("" if exact else _INEXACT.format("a range may reach further"))

"""The tables of `--sensitivity`."""

import numpy as np

from bronfeld_cli.arrays import Columns
from bronfeld_cli.solution import Sensitivity
from bronfeld_cli.writing.report import Ranking, Table, titled

_TIE = " At a tie the price is one-sided: Gain and Loss differ."
_INEXACT = " These figures come from the final allocation alone, so {}."


def sensitivity_tables(sensitivity: Sensitivity) -> dict[str, Table]:
    ranges = "" if sensitivity.exact else _INEXACT.format("a range may reach further")
    rates = "" if sensitivity.exact else _INEXACT.format("the true rate may lie higher")
    return {
        "machines": _machine_table(sensitivity.machines, ranges),
        "products": _product_table(sensitivity.products, ranges),
        "pairs": _pair_table(sensitivity.pairs, rates),
    }


def _machine_table(columns: Columns, caveat: str) -> Table:
    titles = {"name": "Machine", "available": "Time", "gain": "Gain", "up_to": "Up to"}
    titles |= {"loss": "Loss", "down_to": "Down to", "one_sided": "Tie"}
    note = (
        "Each extra unit of a machine's time adds Gain sets, until its time is Up to. "
        "Each unit less costs Loss sets, until its time is Down to."
    )
    ranking = Ranking("with the highest gain", np.asarray(columns["gain"]))
    return Table(
        "Time sensitivity", titled(columns, titles), note + _tie(columns) + caveat, ranking
    )


def _product_table(columns: Columns, caveat: str) -> Table:
    titles = {"name": "Product", "assortment": "Assortment", "loss": "Loss", "up_to": "Up to"}
    titles |= {"gain": "Gain", "down_to": "Down to", "one_sided": "Tie"}
    note = (
        "At the margin, one more unit of a product in the set costs Loss sets, and one less adds "
        "Gain sets. The same prices hold while its assortment is between Down to and Up to."
    )
    note += _tie(columns) + caveat
    ranking = Ranking("with the highest loss", np.asarray(columns["loss"]))
    return Table("Assortment sensitivity", titled(columns, titles), note, ranking)


def _pair_table(columns: Columns, caveat: str) -> Table:
    titles = {"machine": "Machine", "product": "Product", "rate": "Rate"}
    shown = titled(columns, {**titles, "break_even": "Break-even"})
    note = (
        "An unused pair raises μ once its rate, in units per unit of time, is above Break-even. "
        'Where that is "no limit", no rate would.'
    )
    with np.errstate(divide="ignore"):
        nearness = np.asarray(columns["rate"]) / np.asarray(columns["break_even"])
    return Table("Unused pairs", shown, note + caveat, Ranking("nearest to paying", nearness))


def _tie(columns: Columns) -> str:
    return _TIE if np.any(columns["one_sided"]) else ""

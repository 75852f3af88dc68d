"""Loads as bars: running time, then set-up time, then what is left."""

import math

import numpy as np
from rich.text import Text

from bronfeld_cli.writing.report import Table
from bronfeld_cli.writing.screen import showable

_MOST_LOAD = 2  # a longer bar is cut, and says so


def bars(table: Table, cells: int, encoding: str) -> list[Text]:
    """A bar for each row, of which a full load takes so many `cells`."""
    shares = np.array([table.column(title).values for title in table.bars], float)
    marked = np.zeros(len(table), bool) if table.marked is None else table.marked
    rows = zip(shares.sum(0).tolist(), shares[1:].sum(0).tolist(), marked.tolist(), strict=True)
    parts = (_parts(*row, cells, table.bars_pass_mark) for row in rows)
    return [Text.assemble(*((showable(x, encoding), look) for x, look in bar)) for bar in parts]


def _parts(
    load: float, setup: float, marked: bool, cells: int, has_mark: bool
) -> list[tuple[str, str]]:
    """Only a full machine has a full bar, and any overload passes the mark."""
    if math.isnan(load):
        return []
    load = round(load, 9)
    filled = cells if load >= 1 else min(round(load * cells), cells - 1)
    setting_up = min(round(min(setup, 1) * cells), filled)
    look = "bad" if load > 1 else "warning" if marked else "bar"
    parts = [
        ("■" * (filled - setting_up), look),
        ("□" * setting_up, "setup"),
        ("·" * (cells - filled), "faint"),
    ]
    if not has_mark:
        return parts
    beyond = max(round((min(load, _MOST_LOAD) - 1) * cells), load > 1)
    return [*parts, ("│", "strong"), ("■" * beyond + "»" * (load > _MOST_LOAD), look)]

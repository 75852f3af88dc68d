"""Telling some rows of an input from the others, by what a column holds."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from bronfeld_cli.model.arrays import Flags
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.standard.mapping.columns import Column
from bronfeld_cli.reading.standard.mapping.sql import identifier, literal

_MOST_LISTED = 20  # texts in a condition


class Inexpressible(Exception):
    """The cells are laid out in a way that a draft does not put into SQL."""


def condition_for(
    is_own: Flags, is_other: Flags, columns: Sequence[Column], ignored: Iterable[str]
) -> tuple[str, Flags]:
    """A condition that the own rows meet and the others do not, and all the rows that meet it.

    The first column that serves is taken, unless another holds what `--ignore` named.
    """
    if not is_other.any():
        return "", ~is_other
    marks = {*map(fold, ignored)}
    held = [(column, texts_of(column, is_other)) for column in columns]
    held.sort(key=lambda each: marks.isdisjoint(map(fold, each[1])))
    for column, others in held:
        own, name = texts_of(column, is_own), identifier(column.heading)
        if own & others or min(len(own), len(others)) > _MOST_LISTED:
            continue
        if others == {""}:
            return f"{name} IS NOT NULL", column.is_filled
        text = name if column.content.type == "VARCHAR" else f"CAST({name} AS VARCHAR)"
        if "" not in own and (is_own.sum() == 1 or len(others) > _MOST_LISTED):
            return f"{text} IN ({_listed(own)})", _is_among(column, own)
        return f"coalesce({text}, '') NOT IN ({_listed(others)})", ~_is_among(column, others)
    raise Inexpressible


def has_repeats(columns: Collection[Column], is_used: Flags) -> bool:
    """Whether two of the rows are alike in all these columns."""
    if not columns:
        return False
    codes = [np.nan_to_num(column.content.values[is_used], nan=-1) for column in columns]
    order = np.lexsort(codes)
    return bool(np.logical_and.reduce([np.diff(code[order]) == 0 for code in codes]).any())


def texts_of(column: Column, rows: Flags) -> set[str]:
    """What the column holds in these rows. A blank is ""."""
    return {_spelled(column, value) for value in np.unique(column.content.values[rows]).tolist()}


def _spelled(column: Column, value: float) -> str:
    if column.content.type == "VARCHAR":
        return column.content.texts[int(value)] if value >= 0 else ""
    return "" if np.isnan(value) else repr(value).removesuffix(".0")


def _is_among(column: Column, texts: set[str]) -> Flags:
    values, place = np.unique(column.content.values, return_inverse=True)
    return np.array([_spelled(column, value) in texts for value in values.tolist()])[place]


def _listed(texts: set[str]) -> str:
    return ", ".join(map(literal, sorted(texts)))

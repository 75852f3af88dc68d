"""An order of names, and digits of numbers, that do not depend on how DuckDB gave its rows."""

import re

import numpy as np

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.calendar import moments_of
from bronfeld_cli.reading.standard.mapping.causes import Inputs
from bronfeld_cli.reading.standard.mapping.messages import Content
from bronfeld_cli.reading.standard.mapping.sql import mentions, without_comments
from bronfeld_cli.reading.standard.table import Names

# The last digits of a sum depend on the order of its terms.
_DIGITS = 12


def by_name(column: Content) -> Names:
    """In the order of the alphabet, but with M2 before M10."""
    keys = [(re.sub(r"\d+", _padded, text.lower()), text) for text in column.texts]
    return _arranged(column, sorted(range(len(keys)), key=keys.__getitem__))


def periods_in_order(column: Content, query: str, inputs: Inputs) -> Names | None:
    """As the query sorts them, or else as an input lists them. None if neither does."""
    query = without_comments(query)
    if re.search(r"(?i)\border\s+by\b", query):
        return _arranged(column, list(range(len(column.texts))))
    labels = {*column.texts} - {""}
    for table in [table for name, table in inputs.items() if mentions(query, name)]:
        headings = [own.heading for own in table.columns]
        for texts in [*(own.content.texts for own in table.columns), headings]:
            if labels <= {*texts}:
                place = {text: k for k, text in reversed(list(enumerate(texts)))}
                places = [place.get(text, -1) for text in column.texts]
                return _arranged(column, np.argsort(places, kind="stable").tolist())
    return None


def follow_the_calendar(labels: list[str]) -> bool:
    """Whether the labels have an order of their own."""
    labels = [label for label in labels if label]
    kinds = {(moment.kind, moment.year > 0) for moment in moments_of(labels)}
    return len(labels) < 2 or (len(kinds) == 1 and min(kinds)[0] != "text")


def rounded(values: Floats) -> Floats:
    with np.errstate(all="ignore"):
        scale = 10.0 ** (_DIGITS - 1 - np.floor(np.log10(np.abs(values))))
        result = np.round(values * scale) / scale
    return np.where(np.isfinite(result) & (scale >= 1), result, values)


def _padded(digits: re.Match[str]) -> str:
    return digits[0].zfill(20)


def _arranged(column: Content, order: list[int]) -> Names:
    rank = np.argsort(order).astype(np.int32)
    return Names.of([column.texts[k] for k in order], rank[column.values.astype(np.intp)])

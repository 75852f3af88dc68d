"""The SQL that makes the plan's numbers of a column's cells."""

import math
import re
from collections.abc import Collection

from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.guessing.words import YES
from bronfeld_cli.reading.standard.mapping.sql import literal

_FIGURES = r"[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?"
_MOST_REMOVED = 4


def number_from(cell: str, texts: Collection[str], heading: str, mark: str | None) -> str:
    """For a column of text. Only what these `texts` have is allowed for: anything new will fail."""
    kind = {text: kinds.read_text(text)[0] for text in sorted(texts)}
    for dash in [text for text in kind if kind[text] == kinds.DASH]:
        cell = f"nullif({cell}, {literal(dash)})"
    if kinds.DURATION in kind.values():
        hours = "'0:' || " * bool(re.search(r"(?<!:)(mm:ss|мм:сс)", fold(heading)))
        return f"epoch(CAST({hours}{cell} AS INTERVAL)) / 3600"
    numbers = [text for text in kind if kind[text] != kinds.DASH]
    words = {part for text in numbers for part in re.split(_FIGURES, text) if part}
    joined = " ".join(figures for text in numbers for figures in re.findall(_FIGURES, text))
    has_comma = mark == "," if mark else re.search(r",(?!\d{3}\b)", joined) is not None
    grouping = "." if has_comma else ","
    removed = sorted(words, key=lambda word: (-len(word), word))[:_MOST_REMOVED]
    for text in removed + [grouping] * (grouping in joined):
        cell = f"replace({cell}, {literal(text)}, '')"
    if has_comma and "," in joined:
        cell = f"replace({cell}, ',', '.')"
    return f"CAST({cell} AS DOUBLE){' / 100' * any('%' in word for word in words)}"


def answer_from(cell: str, texts: Collection[str]) -> str:
    """1 for yes and 0 for no, in a column of text."""
    cases = [
        f"WHEN {literal(text)} THEN {int(fold(text) in YES or text == '1')}"
        for text in sorted(texts)
    ]
    return f"CASE {cell} {' '.join(cases)} ELSE CAST({cell} AS INTEGER) END"


def converted(number: str, factor: float, is_inverse: bool) -> str:
    """The number in the plan's unit."""
    if is_inverse:
        return (
            f"{_figure(factor)} / {f'({number})' if re.search(r' / [0-9]+$', number) else number}"
        )
    if math.isclose(factor, 1):
        return number
    return (
        f"{number} / {round(1 / factor)}" if _is_a_part(factor) else f"{number} * {_figure(factor)}"
    )


def _figure(value: float) -> str:
    return f"1 / {round(1 / value)}" if _is_a_part(value) else f"{value:.14g}"


def _is_a_part(value: float) -> bool:
    return 0 < value < 0.9 and math.isclose(1 / value, round(1 / value), rel_tol=1e-12)

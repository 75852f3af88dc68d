"""A table as aligned lines of text."""

import math
from dataclasses import dataclass

import numpy as np

from bronfeld_cli.writing.figures import cells
from bronfeld_cli.writing.report import Column, Table
from bronfeld_cli.writing.screen import Screen, width_of

_BAR_CELLS = 10
_NARROWEST_NAME = 12


@dataclass
class _Strip:
    """A column as text, its title first."""

    texts: list[str]
    is_text: bool
    width: int

    def padded(self, screen: Screen) -> list[str]:
        if not self.is_text:
            return [text.rjust(self.width) for text in self.texts]
        texts = (screen.cut(text, self.width) for text in self.texts)
        return [text + " " * (self.width - width_of(text)) for text in texts]


def table_lines(table: Table, screen: Screen) -> list[str]:
    """To fit, a table loses its bars, then some spacing, then the middles of long names.

    Names are cut only on a terminal: text that is piped keeps them whole.
    """
    columns = [column for column in table.shown if not (column.wide or column.is_blank)]
    strips = [_strip(column, screen) for column in columns]
    gap = 2 if _width(strips, 2) <= screen.width or _width(strips, 1) > screen.width else 1
    if screen.is_terminal:
        _narrow(strips, gap, screen.width)
    padded = zip(*(strip.padded(screen) for strip in strips), strict=True)
    header, *rows = ((" " * gap).join(row) for row in padded)
    if columns[-1].style == "load" and _width(strips, gap) + gap + _BAR_CELLS <= screen.width:
        loads = np.asarray(columns[-1].values).tolist()
        rows = [row + " " * gap + _bar(x, screen) for row, x in zip(rows, loads, strict=True)]
    rule = (" " * gap).join(screen.text("─") * strip.width for strip in strips)
    lines = [screen.paint(header.rstrip(), "strong"), screen.paint(rule, "faint")]
    for k, row in enumerate(rows):
        if k in table.sections:
            lines.append(screen.paint(screen.text(table.sections[k]), "faint"))
        marked = table.marked is not None and table.marked[k]
        lines.append(screen.paint(row.rstrip(), "warning") if marked else row.rstrip())
    return lines


def _strip(column: Column, screen: Screen) -> _Strip:
    is_text = isinstance(column.values, list)
    body = list(map(screen.text, cells(column))) if is_text else cells(column)
    texts = [screen.text(column.title), *body]
    return _Strip(texts, is_text, max(map(width_of, texts)))


def _width(strips: list[_Strip], gap: int) -> int:
    return sum(strip.width + gap for strip in strips) - gap


def _narrow(strips: list[_Strip], gap: int, width: int) -> None:
    for _ in range(_width(strips, gap) - width):
        widest = max(strips, key=lambda strip: strip.width * strip.is_text)
        if not widest.is_text or widest.width <= _NARROWEST_NAME:
            return
        widest.width -= 1


def _bar(load: float, screen: Screen) -> str:
    """Only a full machine has a full bar."""
    if math.isnan(load):
        return ""
    load = round(load, 9)
    filled = _BAR_CELLS if load >= 1 else min(round(load * _BAR_CELLS), _BAR_CELLS - 1)
    bar = screen.text("■" * filled + "·" * (_BAR_CELLS - filled))
    return screen.paint(bar, "bad") if load > 1 else bar

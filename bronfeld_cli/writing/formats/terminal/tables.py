"""A report's table as rich tables, in the roomiest layout that the screen can hold."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments
from rich.table import Table as RichTable
from rich.text import Text

from bronfeld_cli.writing.figures import cells
from bronfeld_cli.writing.formats.terminal.bars import bars
from bronfeld_cli.writing.report import Column, Table
from bronfeld_cli.writing.screen import WORDS, showable

_NARROWEST_NAME = 10


class _Layout(NamedTuple):
    bar_cells: int  # of a full load; 0 for no bars
    units_below: bool  # on a second line of the header
    gap: int


_LAYOUTS = (
    _Layout(bar_cells=10, units_below=False, gap=2),
    _Layout(bar_cells=10, units_below=True, gap=2),
    _Layout(bar_cells=5, units_below=True, gap=2),
    _Layout(bar_cells=5, units_below=True, gap=1),
    _Layout(bar_cells=0, units_below=True, gap=2),
    _Layout(bar_cells=0, units_below=True, gap=1),
)
_OVERFLOWING = _Layout(bar_cells=0, units_below=False, gap=2)  # too wide anyway, so not cramped


class _Strip(NamedTuple):
    """A column, ready to be drawn."""

    title: Text
    unit: str
    cells: list[Text]
    is_text: bool

    def heading(self, layout: _Layout) -> Text:
        between = "\n" if layout.units_below else " "
        return Text.assemble(self.title, (f"{between}({self.unit})" if self.unit else "", "faint"))


class TableDrawing:
    """Nothing is ever cut. Where no layout fits, names wrap on a terminal, and a pipe grows.

    The header and any range of rows are drawn apart, and line up.
    """

    def __init__(self, table: Table, console: Console) -> None:
        self._console, self._encoding = console, console.encoding
        self._marked = np.zeros(len(table), bool) if table.marked is None else table.marked
        columns = [column for column in table.shown if not (column.wide or column.is_blank)]
        strips = [self._strip(column) for column in columns]
        needed = [max(cell.cell_len for cell in strip.cells) for strip in strips]
        for layout in _LAYOUTS if console.is_terminal else (*_LAYOUTS, _OVERFLOWING):
            headings = (strip.heading(layout).plain.split("\n") for strip in strips)
            self._layout, self._strips = layout, strips
            self._widths = [
                max(n, *map(cell_len, h)) for n, h in zip(needed, headings, strict=True)
            ]
            if table.bars and layout.bar_cells:
                drawn = bars(table, layout.bar_cells, self._encoding)
                self._strips = [*strips, _Strip(Text(), "", drawn, is_text=True)]
                self._widths.append(max(1, *(bar.cell_len for bar in drawn)))
            if self.width <= console.width:
                break
        self._wraps = console.is_terminal and self.width > console.width
        if self._wraps:
            self._narrow_names(console.width)

    @property
    def width(self) -> int:
        return sum(self._widths) + self._layout.gap * (len(self._widths) - 1)

    def header(self) -> RichTable:
        return self._frame(show_header=True)

    def rows(self, start: int, stop: int) -> RichTable | Segments:
        """Unless names wrap, the cells are only padded: rich's layout takes far longer."""
        rows = zip(*(strip.cells[start:stop] for strip in self._strips), strict=True)
        if not self._wraps:
            return Segments(segment for row in rows for segment in self._padded(row))
        frame = self._frame(show_header=False)
        for row in rows:
            frame.add_row(*row)
        return frame

    def _padded(self, row: Sequence[Text]) -> Iterator[Segment]:
        console, blanks = self._console, 0
        for cell, strip, width in zip(row, self._strips, self._widths, strict=True):
            spare = width - cell.cell_len
            before = " " * (blanks if strip.is_text else blanks + spare)
            if cell.spans:
                yield from (Segment(before), *cell.render(console))
            else:
                yield Segment(before + cell.plain, console.get_style(cell.style or "plain"))
            blanks = self._layout.gap + spare * strip.is_text
        yield Segment.line()

    def _frame(self, show_header: bool) -> RichTable:
        frame = RichTable(
            box=box.SIMPLE_HEAD,  # its blank divider is one cell of the gap
            padding=(0, self._layout.gap - 1, 0, 0),
            pad_edge=False,
            show_edge=False,
            show_header=show_header,
            header_style="strong",
            border_style="faint",
        )
        for strip, width in zip(self._strips, self._widths, strict=True):
            frame.add_column(
                strip.heading(self._layout),
                justify="left" if strip.is_text else "right",
                width=width,
                no_wrap=not self._wraps,
                overflow="fold",
            )
        return frame

    def _narrow_names(self, room: int) -> None:
        names = [k for k, strip in enumerate(self._strips) if strip.is_text]
        while names and self.width > room:
            widest = max(names, key=self._widths.__getitem__)
            if self._widths[widest] <= _NARROWEST_NAME:
                return
            self._widths[widest] -= 1

    def _strip(self, column: Column) -> _Strip:
        texts = [self._shown(text) for text in cells(column)]
        look = WORDS.get(column.title, "")
        if column.style == "word":
            looks = [WORDS.get(text, "") for text in texts]
        elif look:
            looks = ["faint" if text == "0" else look for text in texts]
        else:
            looks = ["bottleneck" if flag else "" for flag in self._marked.tolist()]
        title, is_text = Text(self._shown(column.title), look), isinstance(column.values, list)
        return _Strip(title, self._shown(column.unit), list(map(Text, texts, looks)), is_text)

    def _shown(self, text: str) -> str:
        return showable(text, self._encoding)

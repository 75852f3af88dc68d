"""Loads by machine and period: as percentages where those fit, and else as a shade each."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from bronfeld_cli.model.tolerances import OPTIMAL_GAP
from bronfeld_cli.writing.report import Table
from bronfeld_cli.writing.screen import Look, showable


class _Shade(NamedTuple):
    up_to: float
    sign: str  # which tells the shades apart without colour
    look: Look
    meaning: str


_SHADES = (
    _Shade(0.0, "·", "faint", "idle"),
    _Shade(0.5, "░", "bar", "to 50%"),
    _Shade(0.8, "▒", "bar", "to 80%"),
    _Shade(1 - OPTIMAL_GAP, "▓", "bar", "under 100%"),
    _Shade(1 + OPTIMAL_GAP, "█", "warning", "full"),
    _Shade(1.25, "+", "over", "over"),
    _Shade(math.inf, "!", "over", "over 125%"),
)
_NO_TIME = _Shade(math.nan, "/", "faint", "no time")
_GAP = 2
_FEWEST_PERIODS = 13  # in a line; a screen that is narrower than that wraps


def heat_map(table: Table, console: Console) -> Iterator[Text]:
    """The lines of a grid of loads. More periods than a line holds go into further blocks."""
    first, *periods = table.shown
    names = [showable(str(name), console.encoding) for name in (first.title, *first.values)]
    indent = max(map(cell_len, names))
    heading, *names = (set_cell_size(name, indent) for name in names)
    labels = [showable(period.title, console.encoding) for period in periods]
    loads = np.array([period.values for period in periods], float).T.tolist()
    highest = max((x for row in loads for x in row if math.isfinite(x)), default=1.0)
    width = max(len(_percent(highest)), *map(cell_len, labels)) + 1
    if indent + width * len(labels) <= console.width:
        yield Text(heading + "".join(_right(label, width) for label in labels), "strong")
        for name, row in zip(names, loads, strict=True):
            yield Text.assemble(name, *((_right(_percent(x), width), _look(x)) for x in row))
        return

    room = max(console.width - indent - _GAP - len(" 1000%"), _FEWEST_PERIODS)
    size = math.ceil(len(labels) / math.ceil(len(labels) / room))
    repeat = min(room // size, 3)
    for start in range(0, len(labels), size):
        block = slice(start, start + size)
        ruler = _ruler(labels[block], repeat, size * repeat)
        yield Text(f"{heading}{' ' * _GAP}{ruler}  Peak", "strong")
        for name, row in zip(names, loads, strict=True):
            line = Text(name + " " * _GAP)
            for shade in map(_shade, row[block]):
                line.append(showable(shade.sign, console.encoding) * repeat, shade.look)
            peak = max((x for x in row[block] if not math.isnan(x)), default=math.nan)
            line.append(_right(_percent(peak), 6 + (size - len(row[block])) * repeat), _look(peak))
            yield line
    yield _legend({_shade(load) for row in loads for load in row}, console.encoding)


def _shade(load: float) -> _Shade:
    return next((shade for shade in _SHADES if load <= shade.up_to), _NO_TIME)


def _look(load: float) -> Look:
    """Of a percentage."""
    look = _shade(load).look
    return "plain" if look == "bar" else "bad" if look == "over" else look


def _percent(load: float) -> str:
    """Only a full load is 100%."""
    if not math.isfinite(load):
        return "-" if math.isnan(load) else "!"
    if load >= 100:
        return ">99x"
    least, most = {"over": (101, math.inf), "warning": (100, 100)}.get(_shade(load).look, (0, 99))
    return f"{min(max(round(load * 100), least), most)}%"


def _ruler(labels: Sequence[str], repeat: int, width: int) -> str:
    """As many evenly spaced labels as fit, each starting over its period."""
    step = math.ceil((max(map(cell_len, labels)) + _GAP) / repeat)
    ruler = "".join(set_cell_size(label, step * repeat) for label in labels[::step]).rstrip()
    if cell_len(ruler) > width and len(labels) > step:
        ruler = ruler.removesuffix(labels[::step][-1]).rstrip()
    return ruler + " " * (width - cell_len(ruler))


def _legend(shown: set[_Shade], encoding: str) -> Text:
    entries = [
        Text.assemble((showable(shade.sign, encoding), shade.look), (f" {shade.meaning}", "faint"))
        for shade in (*_SHADES, _NO_TIME)
        if shade in shown
    ]
    return Text("  ").join(entries)


def _right(text: str, width: int) -> str:
    return " " * (width - cell_len(text)) + text

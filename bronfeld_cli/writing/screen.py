"""What a stream can safely show, and the rich console that draws for it."""

import os
import unicodedata
from typing import IO, TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from rich.console import Console

Look = Literal[
    "plain",
    "strong",
    "faint",
    "title",
    "good",
    "warning",
    "bad",
    "bottleneck",
    "bar",
    "setup",
    "over",
]

# The sixteen standard colours only: a terminal's own theme keeps them legible, dark or light.
_THEME = {
    "plain": "none",
    "strong": "bold",
    "faint": "dim",
    "title": "bold cyan",
    "good": "green",
    "warning": "yellow",
    "bad": "red",
    "bottleneck": "bold yellow",
    "bar": "blue",
    "setup": "magenta",
    "over": "reverse red",
}
# Our own words keep their colours wherever they stand: in a cell, a heading or the legend.
WORDS = {
    "A": "bold green",
    "B": "bold cyan",
    "C": "bold blue",
    "D": "bold magenta",
    **dict.fromkeys(["feasible", "optimal"], "good"),
    **dict.fromkeys(["undecided", "limit", "undo"], "warning"),
    **dict.fromkeys(["infeasible", "error"], "bad"),
}

_STAND_INS = {"μ": "mu", "α": "alpha", "■": "#", "□": "+", "·": ".", "…": "...", "×": "x"}
_STAND_INS |= {"≤": "<=", "≥": ">=", "−": "-", "→": "->", "ε": "epsilon"}
_STAND_INS |= {"│": "|", "»": ">", "░": "-", "▒": "=", "▓": "*", "█": "#"}
_PIPED_WIDTH = 80


def console_for(stream: IO[str], is_terminal: bool) -> "Console":
    """A console that takes all text literally. rich is imported only now."""
    from rich.console import Console
    from rich.theme import Theme

    return Console(
        file=stream,
        force_terminal=is_terminal,
        force_jupyter=False,
        legacy_windows=None if is_terminal else False,  # or a pipe passes for the classic console
        color_system="auto" if is_terminal and not os.environ.get("NO_COLOR") else None,
        width=None if is_terminal else _PIPED_WIDTH,
        theme=Theme(_THEME, inherit=False),
        markup=False,
        emoji=False,
        highlight=False,
    )


def showable(text: str, encoding: str) -> str:
    """The text with no control character, and none that the encoding lacks."""
    text = printable(text)
    if _can_encode(text, encoding):
        return text
    return "".join(c if _can_encode(c, encoding) else _STAND_INS.get(c, _escape(c)) for c in text)


def printable(text: str) -> str:
    """The text with each character that could command a terminal spelled out, as in `\\x1b`."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or unicodedata.category(c) == "Zs" else _escape(c) for c in text
    )


def _can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _escape(character: str) -> str:
    return character.encode("unicode_escape").decode("ascii")

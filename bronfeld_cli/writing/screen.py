"""What a terminal can show: its width, its characters and its colours."""

import os
import re
import shutil
import unicodedata
from typing import Literal

Look = Literal["strong", "faint", "title", "warning", "bad"]

_LOOKS = {"strong": "1", "faint": "2", "title": "1;36", "warning": "33", "bad": "31"}
_STAND_INS = {"μ": "mu", "α": "alpha", "─": "-", "■": "#", "·": ".", "…": "...", "×": "x"}
_STAND_INS |= {"≤": "<=", "≥": ">=", "−": "-", "→": "->", "ε": "epsilon"}
# Latin, Greek, Cyrillic and our own signs fill one cell each, and need no table of widths.
_NARROW = re.compile(f"[ -~\xa0-\u024f\u0370-\u0482{''.join(_STAND_INS)}]*")
_PIPED_WIDTH = 80
_NARROWEST = 40


class Screen:
    """Turns text into what one stream can safely show."""

    def __init__(self, encoding: str, is_terminal: bool) -> None:
        self.encoding = encoding
        self.is_terminal = is_terminal
        columns = shutil.get_terminal_size().columns if is_terminal else _PIPED_WIDTH
        self.width = max(columns, _NARROWEST)
        self._coloured = is_terminal and _colour_is_welcome()

    def text(self, text: str) -> str:
        """The text with no control character, and none that the encoding lacks."""
        text = printable(text)
        if self._can_encode(text):
            return text
        return "".join(c if self._can_encode(c) else _STAND_INS.get(c, _escape(c)) for c in text)

    def paint(self, text: str, look: Look) -> str:
        return f"\x1b[{_LOOKS[look]}m{text}\x1b[0m" if self._coloured and text else text

    def cut(self, text: str, width: int) -> str:
        """The text within `width` cells. Its middle goes, since names often differ at the end."""
        if width_of(text) <= width:
            return text
        mark = self.text("…")
        for kept in range(width - len(mark), 1, -1):
            short = text[: kept - kept // 2] + mark + text[-(kept // 2) :]
            if width_of(short) <= width:
                return short
        return mark

    def _can_encode(self, text: str) -> bool:
        try:
            text.encode(self.encoding)
        except UnicodeEncodeError:
            return False
        return True


def printable(text: str) -> str:
    """The text with each character that could command a terminal spelled out, as in `\\x1b`."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or unicodedata.category(c) == "Zs" else _escape(c) for c in text
    )


def width_of(text: str) -> int:
    """The cells that printable text fills."""
    if _NARROW.fullmatch(text):
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _escape(character: str) -> str:
    return character.encode("unicode_escape").decode("ascii")


def _colour_is_welcome() -> bool:
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    return os.name != "nt" or "WT_SESSION" in os.environ  # older consoles print the codes

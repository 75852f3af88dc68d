"""All that goes to standard error: notes, warnings, errors, and a line of progress."""

import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from bronfeld_cli.trace import Progress
from bronfeld_cli.writing.screen import Look, Screen, width_of
from bronfeld_cli.writing.targets import abandon

COMPILING = "Compiling the engine for large plans. Later runs take it from the cache."

_QUIET_SECONDS = 0.5  # work that ends sooner shows no progress
_REDRAW_SECONDS = 0.2
_STAGES = {
    "search": "Solving",
    "rules": "Applying the rules",
    "highs": "Closing the gap",
    "spare": "Sharing spare time",
    "compiling": "Compiling",
    "pricing": "Estimating prices",
    "sensitivity": "Finding the sensitivity",
}


class _ProgressLine:
    """The last line of a terminal, redrawn in place and wiped before anything else is printed."""

    def __init__(self) -> None:
        self.text = ""
        self.lock = threading.RLock()
        self._drawn = 0

    def redraw_until(self, done: threading.Event) -> None:
        started = time.monotonic()
        done.wait(_QUIET_SECONDS - _REDRAW_SECONDS)
        while not done.wait(_REDRAW_SECONDS):
            screen = _screen()
            with self.lock:
                if self.text:
                    text = screen.text(f"{time.monotonic() - started:.0f} s  {self.text}")
                    text = screen.cut(text, screen.width - 1)
                    _write("\r" + text + " " * (self._drawn - width_of(text)))
                    self._drawn = max(self._drawn, width_of(text))

    def wipe(self) -> None:
        with self.lock:
            if self._drawn:
                _write("\r" + " " * self._drawn + "\r")
                self._drawn = 0


_line = _ProgressLine()


@contextmanager
def progress_line() -> Iterator[None]:
    """While this lasts, a terminal shows what `doing` last said. A pipe gets nothing."""
    done = threading.Event()
    if _screen().is_terminal:
        threading.Thread(target=_line.redraw_until, args=(done,), daemon=True).start()
    try:
        yield
    finally:
        done.set()
        doing("")


def doing(text: str) -> None:
    """Set the line of progress, or wipe it with ""."""
    with _line.lock:
        _line.text = text
        if not text:
            _line.wipe()


def show_progress(progress: Progress) -> None:
    announce_compiling(progress)
    doing(describe(progress))


def announce_compiling(progress: Progress) -> None:
    if progress.stage == "compiling":
        note(COMPILING)


def describe(progress: Progress) -> str:
    stage, lower, upper = _STAGES[progress.stage], progress.lower, progress.upper
    if progress.stage in ("compiling", "sensitivity") or not math.isfinite(upper):
        return stage
    gap = max(0.0, 1 - lower / upper) if upper > 0 else 0.0
    bounds = f"μ {lower:.7g} to {upper:.7g}"
    return f"{stage}: iteration {progress.iteration}, {bounds}, gap {gap * 100:.3g}%"


def note(*texts: str) -> None:
    _say("", "faint", texts)


def warn(*texts: str) -> None:
    _say("Warning: ", "warning", texts)


def error(*texts: str) -> None:
    _say("Error: ", "bad", texts)


def _say(label: str, look: Look, texts: tuple[str, ...]) -> None:
    screen = _screen()
    with _line.lock:
        for text in texts:
            _line.wipe()
            _write(screen.paint(label, look) + screen.text(text) + "\n")


def _screen() -> Screen:
    if sys.stderr is None:
        return Screen("ascii", is_terminal=False)
    return Screen(sys.stderr.encoding, sys.stderr.isatty())


def _write(text: str) -> None:
    """A message that cannot be delivered must not stop the work."""
    if sys.stderr is not None:
        try:
            sys.stderr.write(text)
            sys.stderr.flush()
        except OSError:
            abandon(sys.stderr)

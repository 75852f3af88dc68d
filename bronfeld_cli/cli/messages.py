"""All that goes to standard error: notes, warnings, errors, and a line of progress.

A terminal's are drawn with rich. A pipe gets plain lines and no progress, and never imports it.
"""

import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from bronfeld_cli.model.trace import Progress
from bronfeld_cli.writing.screen import Look, console_for, showable
from bronfeld_cli.writing.targets import abandon

if TYPE_CHECKING:
    from bronfeld_cli.writing.progress import ProgressLine

_CTRL_C = "Ctrl-C stops and shows the best plan so far"
_QUIET_SECONDS = 0.5  # work that ends sooner shows no progress
_REDRAW_SECONDS = 0.1
_STAGES = {
    "search": "Solving",
    "rules": "Applying the rules",
    "highs": "Closing the gap",
    "spare": "Sharing spare time",
    "limits": "Keeping the limits",
    "goal": "Reaching the goal",
    "level": "Levelling",
    "compiling": "Compiling",
    "pricing": "Estimating prices",
    "sensitivity": "Finding the sensitivity",
}


class _Status:
    """What the command is doing, and the line that shows it while there is a terminal."""

    def __init__(self) -> None:
        self.text = self.hint = ""
        self.line: ProgressLine | None = None
        self.lock = threading.RLock()

    def redraw_until(self, done: threading.Event) -> None:
        started = time.monotonic()
        done.wait(_QUIET_SECONDS - _REDRAW_SECONDS)
        while not done.wait(_REDRAW_SECONDS):
            with self.lock, _never_failing():
                if self.text and self.line:
                    self.line.draw(time.monotonic() - started, self.text, self.hint)

    def wipe(self) -> None:
        with self.lock, _never_failing():
            if self.line:
                self.line.wipe()


_status = _Status()


@contextmanager
def progress_line() -> Iterator[None]:
    """While this lasts, a terminal shows what `doing` last said."""
    done = threading.Event()
    if sys.stderr is not None and sys.stderr.isatty():
        from bronfeld_cli.writing.progress import ProgressLine

        _status.line = ProgressLine(console_for(sys.stderr, is_terminal=True))
        threading.Thread(target=_status.redraw_until, args=(done,), daemon=True).start()
    try:
        yield
    finally:
        done.set()
        doing("")
        _status.line = None


def doing(text: str) -> None:
    """Set the line of progress, or wipe it with ""."""
    with _status.lock:
        _status.text = text
        if not text:
            _status.wipe()


def offer_stop(offered: bool) -> None:
    """Have the line of progress say that Ctrl-C shows the best plan so far, or no longer.

    It takes no lock and draws nothing, so a signal handler may call it.
    """
    _status.hint = _CTRL_C if offered else ""


def show_progress(progress: Progress) -> None:
    doing(describe(progress))


def describe(progress: Progress) -> str:
    stage, name, ends = _STAGES[progress.stage], "μ", [progress.lower, progress.upper]
    if progress.objective is not None and progress.objective_bound is not None:
        name, ends = "optimum", sorted([progress.objective, progress.objective_bound])
    if progress.stage in ("compiling", "sensitivity") or not all(map(math.isfinite, ends)):
        return stage
    lower, upper = ends
    gap = (upper - lower) / max(map(abs, ends)) if upper > lower else 0.0
    bounds = f"{name} {lower:.7g} to {upper:.7g}"
    return f"{stage}: iteration {progress.iteration}, {bounds}, gap {gap * 100:.3g}%"


def note(*texts: str) -> None:
    _say("", "faint", texts)


def warn(*texts: str) -> None:
    _say("Warning: ", "warning", texts)


def check(*texts: str) -> None:
    _say("Check: ", "warning", texts)


def error(*texts: str) -> None:
    _say("Error: ", "bad", texts)


def _say(label: str, look: Look, texts: tuple[str, ...]) -> None:
    if sys.stderr is None:
        return
    with _status.lock, _never_failing():
        for text in texts:
            shown = showable(text, sys.stderr.encoding or "utf-8")
            if sys.stderr.isatty():
                from rich.text import Text

                _status.wipe()
                console = console_for(sys.stderr, is_terminal=True)
                console.print(Text.assemble((label, look), shown), soft_wrap=True)
            else:
                print(label + shown, file=sys.stderr, flush=True)


@contextmanager
def _never_failing() -> Iterator[None]:
    """A message that cannot be delivered must not stop the work."""
    try:
        yield
    except OSError:
        abandon(sys.stderr)

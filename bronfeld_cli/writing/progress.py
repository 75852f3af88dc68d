"""The foot of a terminal, where rich shows what a long command is doing."""

import os

from rich.console import Console, Group
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from bronfeld_cli.writing.screen import showable


class ProgressLine:
    """Redrawn in place, and wiped before anything else is printed."""

    def __init__(self, console: Console) -> None:
        self._console = console
        lacks_dots = console.options.ascii_only or console.legacy_windows
        self._spinner = Spinner("line" if lacks_dots else "dots", style="title")
        self._live: Live | None = None

    def draw(self, seconds: float, text: str, hint: str) -> None:
        """A hint gets a line of its own, so that a narrow terminal loses neither."""
        console = self._console
        if not _can_redraw(console):
            return
        clock = (f"{seconds:.0f} s  ", "faint")
        self._spinner.text = Text.assemble(clock, showable(text, console.encoding))
        if self._live is None:
            self._live = Live(
                console=console,
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
            console.show_cursor()  # or a command that is killed or suspended leaves it hidden
        hints = [Text(f"  {hint}", "faint")] if hint else []
        self._live.update(Group(self._spinner, *hints), refresh=True)

    def wipe(self) -> None:
        live, self._live = self._live, None
        if live is not None:
            live.stop()


def _can_redraw(console: Console) -> bool:
    """On Windows, rich moves the cursor through standard output, which may be redirected."""
    return not console.is_dumb_terminal and (not console.legacy_windows or os.isatty(1))

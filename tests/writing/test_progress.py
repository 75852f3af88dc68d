"""The line of progress, and messages on a terminal."""

import io
import sys

import pytest

from bronfeld_cli.cli import messages
from bronfeld_cli.model.trace import Progress
from bronfeld_cli.writing.progress import ProgressLine
from bronfeld_cli.writing.screen import console_for

HOSTILE = "[red]a[/red] :smile: \x1b[2J"
HARMLESS = "[red]a[/red] :smile: \\x1b[2J"


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.delenv("NO_COLOR", raising=False)
    return Terminal()


def test_progress_is_drawn_with_its_hint_and_wiped(terminal):
    line = ProgressLine(console_for(terminal, is_terminal=True))
    line.draw(3.0, f"Reading {HOSTILE}", "Ctrl-C stops")
    drawn = terminal.getvalue()
    assert f"Reading {HARMLESS}" in drawn and "Ctrl-C stops" in drawn
    assert drawn.rfind("\x1b[?25h") > drawn.rfind("\x1b[?25l")  # the cursor is showing
    line.wipe()
    assert terminal.getvalue().endswith("\x1b[1A\x1b[2K" * 2)


def test_a_message_is_one_line_of_plain_text_under_a_coloured_label(terminal, monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal)
    messages.error(HOSTILE + " word" * 40)
    assert terminal.getvalue() == f"\x1b[31mError: \x1b[0m{HARMLESS}{' word' * 40}\n"


def test_progress_under_a_goal_gives_that_goals_bounds():
    progress = Progress("highs", 4, 1.0, 2.0)
    assert messages.describe(progress).endswith("μ 1 to 2, gap 50%")
    progress.objective, progress.objective_bound = 200.0, 150.0
    assert messages.describe(progress).endswith("optimum 150 to 200, gap 25%")

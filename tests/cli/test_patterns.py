"""Arguments as Windows passes them, with no shell to expand a pattern."""

import shutil
from pathlib import Path

import pytest

from bronfeld_cli.cli import patterns


@pytest.fixture(autouse=True)
def as_on_windows(monkeypatch):
    monkeypatch.setattr(patterns, "_SHELL_EXPANDS", False)


@pytest.mark.parametrize(
    ("pattern", "matches"),
    [
        ("*.csv", ["lathes.csv", "paper.csv", "plan1.csv", "plan[1].csv"]),
        ("plan?.csv", ["plan1.csv"]),
        ("plan[1].csv", ["plan[1].csv"]),
        ("plan[1].*", ["plan[1].csv"]),
        ("*.xlsx", ["*.xlsx"]),
        ("-", ["-"]),
    ],
)
def test_only_stars_and_question_marks_are_patterns(pattern, matches):
    shutil.copy("paper.csv", Path("plan1.csv"))
    shutil.copy("lathes.csv", "plan[1].csv")
    assert patterns.expand_plans(None, None, [pattern]) == matches


def test_what_a_shell_has_expanded_is_left_alone(monkeypatch):
    monkeypatch.setattr(patterns, "_SHELL_EXPANDS", True)
    assert patterns.expand_plans(None, None, ["*.csv"]) == ["*.csv"]

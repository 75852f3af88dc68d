"""Arguments as Windows passes them, with no shell to expand a pattern."""

import json
import shutil
from pathlib import Path

import pytest

from bronfeld_cli.cli import app, patterns
from tests.cli.running import finish, start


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


def test_every_plan_argument_takes_patterns_and_no_other_does():
    for command in app.bronfeld.commands.values():
        for param in command.params:
            expands = param.callback in (patterns.expand_plan, patterns.expand_plans)
            assert expands == ("PLAN" in (param.metavar or "")), f"{command.name} {param.name}"


def test_a_pattern_for_one_plan_must_match_one(bronfeld):
    assert bronfeld("trace pap*.csv").code == 0
    ran = bronfeld("trace *.csv")
    assert ran.code == 2 and "matches 2 files" in ran.err


def test_brackets_and_dollars_reach_the_command_as_typed():
    Path("plan[1].csv").write_text("machine,Bolt,time\nLathe$$,2,8\nassortment,1,\n")
    shutil.copy("paper.csv", "plan1.csv")
    Path("r1.json").write_text("earlier")
    ran = finish(start("solve", "plan[1].csv", "--set-time", "Lathe$$=9", "-o", "r[1].json"))
    assert (ran.code, Path("r1.json").read_text()) == (0, "earlier")
    assert json.loads(Path("r[1].json").read_bytes())["mu"] == 18

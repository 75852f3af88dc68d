"""The table format, and the rounding of figures for people."""

import sys
from unittest.mock import Mock

import numpy as np
import pytest
import rich.console
from rich.cells import cell_len

from bronfeld_cli.writing.figures import cells, listed, percent
from bronfeld_cli.writing.formats.terminal import TerminalWriter
from bronfeld_cli.writing.report import Column
from bronfeld_cli.writing.reports.answer import answer_report
from bronfeld_cli.writing.reports.headline import headline
from bronfeld_cli.writing.targets import StandardOutput
from tests.writing.made import AWKWARD_NAMES, diagonal, with_sensitivity, written

LONG_NAMES = [f"Horizontal machining centre, hall three, bay twelve, number {k}" for k in (1, 2)]


@pytest.fixture(autouse=True)
def plain_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")


def section(text, title):
    return text.partition(f"\n{title}\n")[2].partition("\n\n")[0].splitlines()


@pytest.mark.parametrize(
    ("mu", "expected"),
    [
        (0.0, "μ = 0: the plant can make 0 complete sets"),
        (0.000151264, "μ = 0.000151264: the plant can make 0.000151 complete sets"),
        (0.6, "μ = 0.6: the plant can make 0.6 complete sets"),
        (0.99999999, "μ = 0.99999999: the plant can make 0.999 complete sets"),
        (0.9999999999999999, "μ = 1: the plant can make 1 complete set"),
        (1.999, "μ = 1.999: the plant can make 1.99 complete sets"),
        (260 / 3, "μ = 86.66667: the plant can make 86.66 complete sets"),
        (2.9999999999999996, "μ = 3: the plant can make 3 complete sets"),
        (123456789.5, "μ = 123456789.5: the plant can make 123,456,789 complete sets"),
    ],
)
def test_the_headline_never_claims_a_set_that_is_not_made(mu, expected):
    assert headline(diagonal(1, mu=mu)) == expected


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([8, 16, np.nan, np.inf], ["8", "16", "", "no limit"]),
        ([0.1 * 3, 12.125], ["0.300", "12.125"]),
        ([100 / 3, 200 / 3, 1e-7, 0], ["33.33", "66.67", "1e-07", "0"]),
        ([1e-20 / 3, 1e20], ["3.333e-21", "1.000e+20"]),
    ],
)
def test_a_column_shares_its_decimals_and_shows_no_false_zero(values, expected):
    assert cells(Column("x", "X", np.array(values, float))) == expected


def test_shares_and_lists():
    assert [percent(share) for share in (0, 3e-5, 0.99996, 1)] == ["0%", "0.003%", "99.9%", "100%"]
    assert (listed([]), listed(["Lathe, old", "Press"])) == ("none", "Lathe, old; Press")
    assert listed(list("abcdefghijkl")) == "a, b, c, d, e, f, g, h and 4 more"


def test_only_a_full_machine_is_at_100_percent():
    loads = Column(None, "", np.array([0.9996, 1 - 1e-12, 1.0004, np.inf]), "load")
    assert cells(loads) == ["99.9%", "100.0%", "100.1%", "no capacity"]


def test_the_answer_comes_before_the_tables():
    text = written(diagonal(3), "table").text
    order = [
        "μ = 0.6666667",
        "Bottleneck machines  M1\n",
        "Next",
        "optimal",
        "\nAllocation",
        "\nMachines",
    ]
    assert sorted(order, key=text.index) == order
    assert "150% (M1 needs 1.5, and has 1)" in text


@pytest.mark.parametrize("status", ["limit", "within_epsilon"])
def test_only_an_optimal_plan_is_called_optimal(status):
    text = written(diagonal(2, status=status, upper_bound=1.0), "table").text
    assert "optimal" not in text
    assert "33.3% (the most that a better plan could gain)" in text


def test_the_cost_of_rules_is_a_ceiling_until_the_gap_is_closed():
    plan = diagonal(2).plan.with_rules(time_step=1, min_run=[1, 0])
    proved = written(diagonal(2, plan=plan, continuous_mu=1.0), "table").text
    assert "time step 1, minimum run by machine" in proved
    assert "the rules cost 0.3333 sets, or 33.3%" in proved
    stopped = diagonal(2, plan=plan, continuous_mu=1.0, status="limit")
    assert "the rules cost at most 0.3333 sets" in written(stopped, "table").text


def test_a_large_plan_gets_a_summary_and_a_pointer():
    text = written(diagonal(5000), "table").text
    assert len(text.splitlines()) < 70
    title = "Machines at μ = 0.6666667 sets: the 1 whose time is worth most, of 5,000"
    assert section(text, title)[2].startswith("M1 ")
    assert "--all, or -o result.xlsx" in text


def test_a_shortened_table_with_nothing_to_tell_is_left_out():
    unpriced = {"need_prices": None, "machine_prices": None}
    assert "Products" not in written(diagonal(61, **unpriced), "table").text
    assert "Products" in written(diagonal(60, **unpriced), "table").text


def test_names_stay_text():
    text = written(diagonal([*AWKWARD_NAMES, "\x1b[2J\r\u202e"]), "table", is_terminal=True).text
    assert all(name in text for name in AWKWARD_NAMES)
    assert "\\x1b[2J\\r\\u202e" in text
    assert text.replace("\n", "").isprintable()


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp866", "ascii"])
def test_columns_line_up_in_any_encoding(encoding):
    text = written(diagonal(["旋盤", "Токарь", "e\u0301"]), "table", encoding=encoding).text
    assert text.startswith("μ = " if encoding == "utf-8" else "mu = ")
    assert len({cell_len(line) for line in section(text, "Allocation")}) == 1


def test_long_names_wrap_on_a_terminal_and_stay_on_one_line_in_a_pipe():
    shown = written(diagonal(LONG_NAMES), "table", is_terminal=True).text
    assert max(map(cell_len, shown.splitlines())) <= 80
    first_column = " ".join(row[:34] for row in section(shown, "Allocation")[2:])
    assert " ".join(first_column.split()) == " ".join(LONG_NAMES)
    piped = written(diagonal([*LONG_NAMES[1:], "x" * 200]), "table").text
    assert section(piped, "Allocation")[2].count(LONG_NAMES[1]) == 2
    assert section(piped, "Allocation")[3].split() == ["x" * 200, "x" * 200, "1", "2"]


@pytest.mark.parametrize("columns", ["1", "20", "40"])
def test_a_narrow_terminal_loses_no_digit(columns, monkeypatch):
    monkeypatch.setenv("COLUMNS", columns)
    shown = written(diagonal(LONG_NAMES), "table", is_terminal=True).text
    assert " 0.6667 " in shown and "…" not in shown


def test_colour_is_for_terminals_that_want_it(monkeypatch):
    assert "\x1b" not in written(diagonal(2), "table", is_terminal=True).text
    monkeypatch.delenv("NO_COLOR")
    assert "\x1b[1m" in written(diagonal(2), "table", is_terminal=True).text
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b" not in written(diagonal(2), "table").text


def test_sensitivity_names_ties_and_its_own_limits():
    text = written(with_sensitivity(), "table").text
    first, second = (row for row in section(text, "Time sensitivity") if row[:2] in ("M1", "M2"))
    assert first.endswith("yes") and "no limit" in second
    assert "one-sided" in text and "may reach further" not in " ".join(text.split())
    inexact = written(with_sensitivity(exact=False), "table").text
    assert "may reach further" in " ".join(inexact.split())


def test_the_classic_console_is_coloured_by_its_own_functions(monkeypatch, capfd):
    """Windows is stood in for by the two modules that rich drives its console with."""
    styled = []

    def render(segments, console):
        for text, style, _ in segments:
            console.write(text)
            styled.append(bool(style))

    monkeypatch.delenv("NO_COLOR")
    monkeypatch.setattr(rich.console, "WINDOWS", True)
    monkeypatch.setattr(rich.console, "detect_legacy_windows", lambda: True)
    monkeypatch.setitem(sys.modules, "rich._win32_console", Mock(LegacyWindowsTerm=lambda f: f))
    monkeypatch.setitem(sys.modules, "rich._windows_renderer", Mock(legacy_windows_render=render))
    target = StandardOutput()
    target.is_terminal = True
    TerminalWriter(target).write(answer_report(diagonal(2)))
    shown = capfd.readouterr().out
    assert "Bottleneck machines  M1\n" in shown and "\x1b" not in shown and any(styled)

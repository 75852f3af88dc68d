"""What a planner sees of a plan with periods."""

import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from rich.cells import cell_len

from bronfeld_cli import Plan, load, solve
from bronfeld_cli.horizon.review import review_of
from bronfeld_cli.horizon.solution import HorizonSolution
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.writing.reports import answer
from bronfeld_cli.writing.reports.check import check_report
from bronfeld_cli.writing.reports.load import load_report
from bronfeld_cli.writing.reports.periods import spans
from tests.cli.running import ROOT
from tests.writing.conftest import modern_console  # noqa: F401
from tests.writing.made import AWKWARD_NAMES, written
from tests.writing.test_reports import as_json
from tests.writing.test_terminal import plain_terminal, section  # noqa: F401
from tests.writing.test_workbook import workbook

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun"]


@pytest.fixture(autouse=True)
def plans(folder):
    shutil.copytree(ROOT / "tests" / "answers" / "cases" / "periods", folder, dirs_exist_ok=True)


def one_each(time, demand, labels, names=("Press", "Lathe")):
    """Each machine makes the product of its own name, at rate 1."""
    names = list(names)
    frames = (pd.DataFrame(table, names, labels) for table in (time, demand))
    return Plan(pd.DataFrame(np.eye(len(names)), names, names), *frames)


def headline(result):
    return written(result, "table").text.splitlines()[0]


def test_the_headline_names_what_binds_and_what_building_ahead_gains():
    plan = one_each([[10] * 4, [10] * 4], [[0, 0, 40, 1], [1] * 4], MONTHS[:4])
    assert headline(solve(plan)) == (
        "μ = 0.75: the plant can make 0.75 complete sets. The bottleneck is Press in Jan to Mar. "
        "Building ahead gains 0.5 sets, or 200%, over --build-ahead 0 (μ = 0.25)"
    )
    assert headline(solve(plan, build_ahead=0)).endswith("Press in Mar. Nothing may be built ahead")
    owed = headline(solve(plan, goal="shortage"))
    assert owed.startswith("Shortage = 11: ") and "saves 40 over --build-ahead 0" in owed
    assert headline(solve(plan, goal="time", sets=0.1)).endswith("nothing over --build-ahead 0")
    assert "gains 0.25 sets" in headline(solve(plan, goal="time", sets=0.5))


def test_each_machine_is_named_with_its_own_periods():
    plan = one_each([[10] * 3, [10] * 3], [[20, 0, 0], [0, 0, 20]], [1, 2, 3])
    said = headline(solve(plan, build_ahead=0, goal="time"))
    assert "It fills Press in period 1; Lathe in period 3." in said


def test_a_planners_own_allocation_is_judged_period_by_period():
    plan = one_each([[10] * 2, [10] * 2], [[5, 10], [4, 4]], MONTHS[:2])
    runs = Allocation(np.array([0, 1, 2]), np.array([0, 1, 2]), np.array([4.0, 8.0, 11.0]))
    report = check_report(review_of(runs, solve(plan)))
    found = as_json(report)
    assert [(x["fault"], x["machine"], x["period"]) for x in found["faults"]] == [
        ("overload", "Press", "Feb")
    ]
    assert (found["periods"], found["mu"]) == (["Jan", "Feb"], 0.8)
    assert [row["carried"] for row in found["products"]] == pytest.approx([0, 4.8, 3, 1.6])
    assert section(written(report, "table").text, "Load by period")[1] == "Press    40% 110%"


def test_one_period_is_shown_like_a_plan_without(bronfeld):
    for command in ("solve", "load"):
        text = bronfeld(f"{command} seasons --period Jun -o r.xlsx").out
        assert "at 148.8% in Jun" in text and "by period" not in text and "ahead" not in text


def test_runs_of_periods_are_named_by_their_ends():
    assert spans(MONTHS, np.array([1, 1, 1, 0, 1, 1], bool)) == "Jan to Mar, May, Jun"


def test_json_has_the_periods_and_its_rows_balance(bronfeld, monkeypatch):
    monkeypatch.delattr(HorizonSolution, "without_building_ahead")
    found = bronfeld("solve seasons --goal shortage --build-ahead 1 --sets 1.1 --format json").json
    assert found["periods"] == MONTHS and set(found["bottleneck"]["periods"]) <= set(MONTHS)
    assert found["bottleneck"]["periods"]
    runs = pd.DataFrame(found["allocation"]).groupby(["product", "period"]).output.sum()
    for name, rows in pd.DataFrame(found["products"]).groupby("name"):
        assert list(rows.period) == MONTHS
        assert list(rows.output) == pytest.approx([runs.get((name, x), 0) for x in MONTHS])
        balance = (rows.stock + rows.output - 1.1 * rows.assortment).cumsum()
        assert list(rows.carried - rows.backlog) == pytest.approx(list(balance), abs=1e-6)
    assert [row["period"] for row in found["machines"]] == list(np.repeat(MONTHS, 3))


def test_the_period_comes_last_in_csv_and_is_in_the_trace_and_the_sensitivity(bronfeld):
    assert bronfeld("solve seasons --format csv").out.startswith(
        "machine,product,time,output,mu,period\n"
    )
    steps = bronfeld("trace seasons -v --format json").json["iterations"][-1]["steps"]
    assert {change["period"] for step in steps for change in step["changes"]} == set(MONTHS)
    assert {row["period"] for row in bronfeld("trace seasons -v --format csv").rows} == {
        "",
        *MONTHS,
    }
    gains = bronfeld("solve seasons --sensitivity --format json").json["sensitivity"]["machines"]
    assert len({(row["name"], row["period"]) for row in gains if row["gain"] > 0}) == 18


def test_few_periods_show_percentages_and_only_a_full_load_is_100():
    plan = one_each([[1000] * 4, [10, 10, 0, 0]], [[0, 999, 1000, 1001], [5, 30, 0, 1]], MONTHS[:4])
    assert section(written(load_report(load(plan)), "table").text, "Load by period") == [
        "Machine  Jan  Feb  Mar  Apr",
        "Press     0%  99% 100% 101%",
        "Lathe    50% 300%    -    !",
    ]


@pytest.mark.parametrize(("encoding", "signs"), [("utf-8", "·░▒▓█+!"), ("ascii", ".-=*#+!")])
@pytest.mark.parametrize(("weeks", "blocks"), [(52, 1), (365, 7)])
def test_many_periods_fit_80_columns_without_colour(encoding, signs, weeks, blocks):
    demand = np.resize([0, 4, 7, 9, 10, 12, 20], weeks)
    names, labels = ["Machining centre 12", "旋盤"], [f"W{t}x" for t in range(weeks)]
    plan = one_each(np.full((2, weeks), 10), [demand, demand * 0 + 1], labels, names)
    text = written(load_report(load(plan)), "table", encoding=encoding, is_terminal=True).text
    *lines, legend = section(text, "Load by period")
    assert len(lines) == 3 * blocks and len({*map(cell_len, lines)}) == 1
    assert max(map(cell_len, [*lines, legend])) <= 80 and set(signs) <= set(legend)
    assert "".join(line.split()[-2] for line in lines[1::3]) == (signs * weeks)[:weeks]
    assert lines[0].index("W0x") == lines[1].index(signs)


def test_the_workbook_has_the_heat_map_the_grids_and_the_charts(bronfeld):
    found = bronfeld("solve two-steps --goal shortage -o r.xlsx --format json").json
    book = openpyxl.load_workbook("r.xlsx")
    for sheet, key in (("Output", "output"), ("Stock", "carried"), ("Backlog", "backlog")):
        (_, *labels), *rows = book[f"{sheet} by period"].values
        cells = {
            (x[0], t): value or 0 for x in rows for t, value in zip(labels, x[1:], strict=True)
        }
        assert cells == {(row["name"], row["period"]): row[key] for row in found["products"]}
    heat = book["Load by period"]
    assert heat["C2"].value == pytest.approx(1)
    assert [str(rule.sqref) for rule in heat.conditional_formatting] == ["B2:D3"]
    drawn = [
        [series.tx.v for part in chart._charts for series in part.series]
        for chart in book["Summary"]._charts
    ]
    assert drawn[:2] == [["Used", "Available"], ["Carried", "Backlog"]]


def test_a_long_horizon_leaves_its_products_to_the_grids(monkeypatch):
    solution = solve(one_each([[10] * 3] * 2, [[5] * 3] * 2, MONTHS[:3]))
    assert "Products" in workbook(solution)
    monkeypatch.setattr(answer, "_MOST_PRODUCT_ROWS", 5)
    assert {"Products", "Output by period"} & {*workbook(solution).sheetnames} == {
        "Output by period"
    }


def test_names_and_labels_stay_text():
    names = [*AWKWARD_NAMES, "a\x1bb"]
    demand = np.arange(1.0, len(names) + 1)[:, None] * np.ones(3)
    plan = one_each(demand * 0 + 5, demand, ["=A1", "[b]", "Machine"], names)
    for result in (solve(plan), load_report(load(plan))):
        assert "\x1b" not in written(result, "table").text
        heading = workbook(result)["Load by period"]["B1"]
        assert (heading.value, heading.data_type) == ("=A1", "s")


def test_late_orders_are_told_from_those_never_made():
    plan = one_each([[10] * 3, [10] * 3], [[25, 0, 0], [0, 0, 40]], MONTHS[:3])
    text = " ".join(written(solve(plan, goal="shortage"), "table").text.split())
    assert "Short 10 of Lathe (1 of 2 products, in the end) Late 15 of Press in Jan (" in text


def test_many_plans_may_have_periods(bronfeld):
    ran = bronfeld("solve seasons two-steps lathes.csv --out-dir out -j 1 --format json")
    assert [plan["status"] for plan in ran.json["plans"]] == ["optimal"] * 3
    assert "Output by period" in openpyxl.load_workbook("out/seasons.result.xlsx")

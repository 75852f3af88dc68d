"""`bronfeld load`, and what `solve` says of an order book that cannot be met."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from bronfeld_cli.engine import load as engine
from bronfeld_cli.examples import example_path
from tests.cli.running import ROOT
from tests.writing.test_terminal import section


@pytest.fixture(autouse=True)
def plans(folder):
    for name in ("overload", "mould"):
        shutil.copy(ROOT / "tests" / "answers" / "cases" / "loads" / f"{name}.csv", folder)
    shutil.copy(example_path("moulding"), folder)


def words(text):
    return " ".join(text.split())


def test_the_worst_comes_first_with_its_missing_time_and_its_products(bronfeld):
    ran = bronfeld("load overload.csv --set-time Mill=10")
    assert (ran.code, ran.err) == (0, "")
    assert ran.out.startswith("Peak load = 900%: 3 of 3 machines are over capacity\n")
    assert "Mill at 900% (80 h missing); Press at 400% (300 h missing)" in words(ran.out)
    assert "Missing time 430 h" in words(ran.out)
    made_up = [words(line) for line in section(ran.out, "Overloads")[2:]]
    assert made_up == ["Mill Cam 90 h", "Press Clip 400 h", "Lathe Pin 150 h"]


def test_a_bar_passes_the_mark_just_when_its_machine_is_over(bronfeld):
    ran = bronfeld("load overload.csv --set-time Lathe=149.9 --set-time Mill=90")
    bars = [line.split()[-1] for line in section(ran.out, "Machines")[3:6]]
    assert bars == ["■■■■■■■■■■│■■■■■■■■■■»", "■■■■■■■■■■│■", "■■■■■■■■■■│"]
    assert "Lathe at 100.07%" in words(ran.out)


def test_json_and_csv_hold_the_rows(bronfeld):
    found = bronfeld("load overload.csv --format json").json
    assert (found["peak"], found["fits"], found["limits"], found["unplaced"]) == (4, False, [], [])
    first = {"name": "Press", "available": 100, "required": 400, "load": 4, "missing": 300}
    assert found["machines"][0] == first
    rows = bronfeld("load overload.csv --format csv").rows
    assert rows[0] == {key: str(value) for key, value in (first | {"peak": 4}).items()}
    assert [float(row["load"]) for row in rows] == pytest.approx([4, 1.5, 0.9])


@pytest.mark.parametrize(
    ("asked", "code"),
    [
        ("overload.csv --require 1", 4),
        ("overload.csv --require 0.25", 0),
        ("overload.csv --require 0", 0),
        ("overload.csv --require 1 --set-assortment Clip=1000 --set-time Lathe=150", 0),
        ("overload.csv --require 0.1 --set-time Mill=0", 4),
        ("moulding.csv --use setup --require 1", 4),  # the crew
        ("overload.csv --require 0.25 --setup 1", 4),
        ("overload.csv --min-run 3", 2),
    ],
)
def test_require_asks_for_all_the_work_to_fit(bronfeld, asked, code):
    ran = bronfeld(f"load {asked}")
    assert ran.code == code and ("--require" in ran.err) == (code == 4)


def test_a_shortage_names_the_machine_whose_lack_of_time_causes_it(bronfeld):
    ran = bronfeld("solve overload.csv --goal shortage --set-time Lathe=0 --set-time Press=500")
    assert "none (but time where there is none may help: Lathe)" in words(ran.out)


def test_work_with_no_machine_is_named_in_every_format(bronfeld):
    asked = "load overload.csv --set-time Lathe=0"
    ran = bronfeld(f"{asked} -o r.xlsx")
    assert "Unplaced Pin (no machine with time can do it)" in words(ran.out)
    assert "'Pin'" in ran.err
    assert bronfeld(f"{asked} --format json").json["unplaced"] == [
        {"product": "Pin", "amount": 1500}
    ]
    assert bronfeld(f"{asked} --format csv").rows[-1]["product"] == "Pin"
    book = openpyxl.load_workbook("r.xlsx")
    assert [cell.value for cell in book["Machines"][2]][:4] == ["Lathe", 0, 150, "no capacity"]


def test_a_shared_limit_gets_the_same_rows_and_leaves_the_peak(bronfeld):
    found = bronfeld("load moulding.csv --use setup --format json").json
    (crew,) = found["limits"]
    share = {"Press 80 t": 0.5, "Press 150 t": 0.5, "Press 250 t": 0.75, "Press 400 t": 1}
    hours = sum(share[row["name"]] * row["required"] for row in found["machines"])
    assert crew["required"] == pytest.approx(hours) and found["peak"] < 1 < crew["load"]
    assert "Crew Crate 68.5, Bucket 68," in words(bronfeld("load moulding.csv --use setup").out)


def test_the_workbook_charts_the_loads_under_a_line_at_100_percent(bronfeld):
    assert bronfeld("load overload.csv -o r.xlsx").code == 0
    book = openpyxl.load_workbook("r.xlsx")
    (chart,) = book["Summary"]._charts
    columns, line = (part.series[0].val.numRef for part in chart._charts)
    assert [float(point.v) for point in columns.numCache.pt] == pytest.approx([4, 1.5, 0.9])
    assert [row[0].value for row in book["Machines"][line.f.split("!")[1]]] == [1, 1, 1]


def test_the_plan_is_never_overwritten(bronfeld):
    before = Path("overload.csv").read_bytes()
    assert bronfeld("load overload.csv -o overload.csv").code == 2
    assert Path("overload.csv").read_bytes() == before


def test_solve_names_the_overloads_and_says_that_its_tables_are_at_mu(bronfeld):
    text = bronfeld("solve overload.csv -o r.xlsx").out
    assert "Over capacity Press at 400% (300 h missing); Lathe at 150% (50 h missing)" in words(
        text
    )
    assert text.index("bronfeld load") < text.index("--goal shortage") < text.index("Status")
    assert "\nMachines at μ = 0.25 sets\n" in text and "\nProducts at μ = 0.25 sets\n" in text
    heading = openpyxl.load_workbook("r.xlsx")["Machines"]["A1"]
    assert (heading.value, heading.number_format) == ("Machine", '@" at μ = 0.25 sets"')


@pytest.mark.parametrize("asked", ["overload.csv --format json", "paper.csv"])
def test_solve_finds_no_loads_that_nobody_would_see(bronfeld, monkeypatch, asked):
    monkeypatch.delattr(engine, "_load")
    assert bronfeld(f"solve {asked}").code == 0


def test_the_least_shortage_names_only_what_is_short(bronfeld):
    ran = bronfeld("solve overload.csv --goal shortage")
    assert ran.code == 0 and "Short 3000 of Clip, 500 of Pin (2 of 3 products)" in words(ran.out)
    rows = bronfeld("solve overload.csv --goal shortage --format json").json["products"]
    assert [row["short"] for row in rows] == pytest.approx([3000, 500, 0])


def test_all_shows_every_run_by_machine(bronfeld):
    asked = "solve mould.csv --goal time"
    runs = [[row["machine"], row["product"]] for row in bronfeld(f"{asked} --format csv").rows]
    whole = bronfeld(f"{asked} --all").out
    assert [line.split()[:2] for line in section(whole, "Allocation")[2:]] == sorted(runs)
    assert "--all" not in whole and "--all" in bronfeld(asked).out

"""`bronfeld check`."""

import csv
from pathlib import Path

import pytest

from tests.cli.running import PAPER_MU, ROOT
from tests.writing.made import AWKWARD_NAMES

PRINTED = (ROOT / "samples" / "bronfeld-printed-allocation.csv").as_posix()


def test_the_papers_printed_allocation_falls_short(bronfeld):
    ran = bronfeld(f"check paper.csv '{PRINTED}' --format json")
    assert (ran.code, ran.json["feasible"], ran.json["limiting_products"]) == (0, True, ["P12"])
    assert (ran.json["mu"], ran.json["best_mu"]) == pytest.approx((5.27 * 1.52 / 90, PAPER_MU))
    (row,) = bronfeld(f"check paper.csv '{PRINTED}' --format csv").rows
    assert (row["feasible"], row["limiting_product"]) == ("true", "P12")
    assert float(row["gain"]) == ran.json["gain"] == pytest.approx(PAPER_MU - ran.json["mu"])


def test_require_judges_the_given_allocation(bronfeld):
    assert bronfeld(f"check paper.csv '{PRINTED}' --require 1").code == 4


def test_faults_are_named_and_give_exit_4(bronfeld):
    Path("mine.csv").write_text("machine,product,time\nM01,P02,17\nM02,P01,3\n")
    ran = bronfeld("check paper.csv mine.csv -o a.xlsx")
    assert ran.code == 4 and ran.out.startswith("This allocation cannot be run: it has 2 faults")
    assert "overload: works 17, has 16" in ran.out and "impossible pair" in ran.out
    assert bronfeld("check paper.csv mine.csv --format json").json["faults"] == [
        {"fault": "overload", "machine": "M01", "product": None, "value": 17, "limit": 16},
        {"fault": "impossible_pair", "machine": "M02", "product": "P01", "value": 3, "limit": 0},
    ]


def test_rules_bind_both_the_allocation_and_the_best(bronfeld):
    Path("mine.csv").write_text("machine,product,time\nturret lathes,part I,2.5\n")
    ran = bronfeld("check lathes.csv mine.csv --time-step 1 --format json")
    assert (ran.code, ran.json["best_mu"]) == (4, pytest.approx(80))
    assert [fault["fault"] for fault in ran.json["faults"]] == ["time_step"]


def test_a_best_that_is_not_proved_is_not_called_optimal(bronfeld, stopped_at_limit):
    ran = bronfeld(f"check paper.csv '{PRINTED}'")
    assert ran.code == 3 and "Best μ found" in ran.out and "optimal" not in ran.out


@pytest.mark.parametrize(
    "output",
    [
        "a.json",
        "a.xlsx",
        "a.csv",
        "a.csv --csv-dialect excel",
        "a.csv --csv-dialect excel-decimal-comma",
        "a.csv --sensitivity",
        "a.xlsx --sensitivity --trace a.xlsx --verbose",
    ],
)
def test_every_result_reads_back_whatever_the_names(bronfeld, output):
    count = len(AWKWARD_NAMES)
    with open("p.csv", "w", encoding="utf-8", newline="") as file:
        grid = csv.writer(file)
        grid.writerow(["machine", *AWKWARD_NAMES, "time"])
        for i, name in enumerate(AWKWARD_NAMES):
            grid.writerow([name, *(1 + (i * j) % 7 for j in range(count)), 8])
        grid.writerow(["assortment", *[3] * count, ""])
    assert bronfeld(f"solve p.csv -o {output}").code == 0
    ran = bronfeld(f"check p.csv {output.split()[0]} --format json")
    assert (ran.code, ran.err) == (0, "")
    assert ran.json["mu"] > 0 and ran.json["gain"] == 0


@pytest.mark.parametrize("output", ["a.json", "a.xlsx", "a.csv"])
def test_an_empty_result_reads_back(bronfeld, output):
    Path("p.csv").write_text("machine,Bolt,time\nLathe,3,0\nassortment,1,\n")
    bronfeld(f"solve p.csv -o {output}")
    ran = bronfeld(f"check p.csv {output} --format json")
    assert (ran.code, ran.json["mu"]) == (0, 0)


def test_the_allocation_is_an_input_too(bronfeld):
    bronfeld("solve lathes.csv -o mine.csv")
    assert "is an input" in bronfeld("check lathes.csv mine.csv -o mine.csv").err
    assert bronfeld("check - -").code == 2

"""`bronfeld solve` with one plan."""

import io
import json
import os
import pickle
import shutil
import signal
import sys
import time
from pathlib import Path

import openpyxl
import pytest

from bronfeld_cli.cli.signals import handling
from bronfeld_cli.model.errors import CheckError
from bronfeld_cli.model.trace import Progress
from tests.cli.running import PAPER_MU, listing


def test_the_papers_example_in_each_format(bronfeld):
    table = bronfeld("solve paper.csv")
    assert (table.code, table.err) == (0, "")
    assert table.out.startswith("μ = 1.080889: ")
    assert max(map(len, table.out.splitlines())) <= 80
    answer = bronfeld("solve paper.csv --format json").json
    assert (answer["status"], answer["mu"]) == ("optimal", pytest.approx(PAPER_MU, rel=1e-12))
    assert answer["bottleneck"] == {
        "machines": ["M07", "M08"],
        "products": ["P01", "P03", "P04", "P05"],
    }
    rows = bronfeld("solve paper.csv --format csv").rows
    assert [float(row["time"]) for row in rows] == [run["time"] for run in answer["allocation"]]


def test_files_hold_the_bytes_that_are_printed(bronfeld):
    ran = bronfeld("solve lathes.csv --format json -o a.json -o a.CSV -o a.xlsx")
    assert ran.err == "Wrote a.json, a.CSV, a.xlsx\n"
    assert Path("a.json").read_text() == ran.out
    assert Path("a.CSV").read_text() == bronfeld("solve lathes.csv --format csv").out
    assert openpyxl.load_workbook("a.xlsx")["Summary"]["B4"].value == 86


def test_the_default_plan_is_the_workbook_and_then_the_csv_file(bronfeld):
    missing = bronfeld("solve")
    assert (missing.code, missing.out) == (2, "") and "bronfeld example" in missing.err
    shutil.copy("lathes.csv", "plan.csv")
    assert bronfeld("solve --format json").json["mu"] == pytest.approx(260 / 3)
    bronfeld("example -o plan.xlsx")
    assert bronfeld("solve --format json").json["mu"] == pytest.approx(PAPER_MU)


def test_standard_input(bronfeld, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(Path("lathes.csv").read_bytes())))
    assert bronfeld("solve - --format json").out == bronfeld("solve lathes.csv --format json").out


def test_notices_and_warnings_stay_out_of_the_result(bronfeld):
    Path("p.csv").write_text("machine,Bolt,Nut\nLathe,3,\nassortment,1,1\n")
    ran = bronfeld("solve p.csv --format json")
    assert (ran.code, ran.json["mu"]) == (0, 0)
    notice, warning = ran.err.splitlines()
    assert "time" in notice and warning.startswith("Warning: ") and "Nut" in warning


def test_what_if_changes_the_plan_and_says_so(bronfeld):
    changes = "--set-time ' m07=1' --set-time M07=84 --set-assortment P01=60"
    assert bronfeld(f"solve paper.csv {changes} --format json").json["mu"] == pytest.approx(
        164 * 1.52 / 234
    )
    text = " ".join(bronfeld(f"solve paper.csv {changes}").out.split())
    assert "time of M07 is 84, not 80; assortment of P01 is 60, not 51" in text


def test_a_name_may_hold_an_equals_sign(bronfeld):
    Path("p.csv").write_text("machine,Bolt,time\na=b,3,1\nassortment,1,\n")
    assert bronfeld("solve p.csv --set-time a=b=5 --format json").json["mu"] == pytest.approx(15)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--set-time M7=9", "did you mean 'M07'?"),
        ("--set-assortment zebra=9", "--set-assortment: the plan has no product named 'zebra'"),
        ("--set-time M07", "NAME=NUMBER"),
        ("--set-time M07=7,5", "such as 8 or 7.5"),
        ("--set-time M07=-1", "0 or more"),
        ("--epsilon nan", "finite"),
        ("--require inf", "finite"),
        ("--time-step 0", "above 0"),
        ("--max-products 1.5", "whole number"),
        ("--verbose", "--trace FILE"),
        ("--out-format csv", "--out-dir"),
        ("-o a.txt", ".xlsx, .csv or .json"),
        ("-o ./paper.csv", "is an input"),
        ("--trace paper.csv", "is an input"),
        ("-o a.json --trace a.json", "its own file"),
        ("--trace -", "its own file"),
        ("--method paper --min-run 20 --trace t.json", "paper"),
        ("--no-such-option", "No such option"),
    ],
)
def test_bad_usage_is_explained_and_writes_nothing(bronfeld, options, message):
    before = listing(), Path("paper.csv").read_bytes()
    ran = bronfeld(f"solve paper.csv {options}")
    assert (ran.code, ran.out) == (2, "") and message in ran.err
    assert (listing(), Path("paper.csv").read_bytes()) == before


def test_each_fault_of_a_bad_plan_gets_a_line(bronfeld):
    Path("p.csv").write_text("machine,Bolt,Nut,time\nLathe,-3,\x1b[2J,8\nassortment,1,1,\n")
    ran = bronfeld("solve p.csv")
    assert (ran.code, ran.out) == (2, "")
    faults = ran.err.partition("Read so far:")[0].splitlines()
    assert [line[:12] for line in faults] == ["Error: p.csv"] * 2
    assert "\x1b" not in ran.err


def test_an_unwritable_target_is_reported_before_solving(bronfeld, after_solving):
    after_solving(lambda *_: pytest.fail("solved"))
    ran = bronfeld("solve paper.csv -o missing/a.xlsx")
    assert ran == (1, "", "Error: cannot write missing/a.xlsx: its folder does not exist\n")


@pytest.mark.parametrize(("required", "code"), [(1.08, 0), (PAPER_MU, 0), (1.081, 4)])
def test_require_gates_a_script_and_still_writes_the_result(bronfeld, required, code):
    ran = bronfeld(f"solve paper.csv --require {required!r} -o a.json")
    assert ran.code == code and ("below the required" in ran.err) == bool(code)
    assert Path("a.json").exists()


def test_a_limit_gives_the_plan_so_far(bronfeld, stopped_at_limit):
    ran = bronfeld("solve paper.csv --format json")
    assert (ran.code, ran.json["status"], ran.json["gap"]) == (3, "limit", 0.5)
    assert "a gap of 50%" in ran.err
    assert bronfeld("solve paper.csv --require 2").code == 4


@pytest.mark.parametrize(
    ("failure", "code", "message"),
    [
        (KeyboardInterrupt(), 130, "Interrupted."),
        (CheckError("the proof does not hold"), 1, "Error: the proof does not hold"),
        (MemoryError(), 1, "not enough memory"),
        (ZeroDivisionError("a bug"), 1, "ZeroDivisionError: a bug"),
    ],
)
def test_a_failure_leaves_earlier_files_alone(bronfeld, after_solving, failure, code, message):
    def fail(*_):
        raise failure

    after_solving(fail)
    Path("t.json").write_text("earlier")
    before = listing()
    ran = bronfeld("solve paper.csv -o a.xlsx --trace t.json --verbose")
    assert (ran.code, ran.out) == (code, "") and message in ran.err and "Traceback" not in ran.err
    assert (listing(), Path("t.json").read_text()) == (before, "earlier")


def interrupted_import(*_):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        raise ImportError("the module could not be initialised") from None


def interrupted_finaliser(*_):
    class Resource:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    Resource()
    for _ in range(1000):
        time.sleep(0.01)


@pytest.mark.parametrize("work", [interrupted_import, interrupted_finaliser])
def test_ctrl_c_counts_wherever_it_lands(bronfeld, after_solving, monkeypatch, work):
    monkeypatch.setattr("sys.unraisablehook", sys.unraisablehook)  # to have it put back
    after_solving(work)
    with handling(signal.SIGINT, signal.default_int_handler):
        ran = bronfeld("solve lathes.csv")
    assert (ran.code, ran.out, ran.err.strip()) == (130, "", "Interrupted.")


def test_a_pipe_gets_no_progress(bronfeld, after_solving):
    def report(solution, options):
        options["progress"](Progress("compiling", 0, 0, float("inf")))
        options["progress"](Progress("search", 1, 1, 2))
        return solution

    after_solving(report)
    assert bronfeld("solve paper.csv").err == ""


def test_sensitivity_in_every_format(bronfeld):
    ran = bronfeld("solve paper.csv --sensitivity -o a.json -o a.csv -o a.xlsx")
    assert "Time sensitivity" in ran.out and max(map(len, ran.out.splitlines())) <= 80
    m07 = json.loads(Path("a.json").read_text())["sensitivity"]["machines"][6]
    assert (m07["name"], m07["gain"]) == ("M07", pytest.approx(1.52 / 225))
    assert f",machines,M07,80,{m07['gain']!r}," in Path("a.csv").read_text()
    assert openpyxl.load_workbook("a.xlsx")["Time sensitivity"]["C8"].value == m07["gain"]


def test_spare_time_can_be_filled(bronfeld):
    answer = bronfeld("solve paper.csv --spare fill --format json").json
    assert {machine["idle"] for machine in answer["machines"]} == {0}


def test_a_rule_shows_its_cost_and_why_there_are_no_prices(bronfeld):
    ran = bronfeld("solve lathes.csv --time-step 1 -o a.json")
    answer = json.loads(Path("a.json").read_text())
    assert [answer[key] for key in ("mu", "upper_bound", "continuous_mu")] == pytest.approx(
        [80, 80, 260 / 3]
    )
    assert answer["machines"][0]["price"] is None
    text = " ".join(ran.out.split())
    assert "the rules cost 6.667 sets, or 7.7%" in text and answer["no_prices_reason"] in text


def test_a_workbook_opened_during_the_solve_is_kept_under_another_name(bronfeld, monkeypatch):
    def replace(draft, place, real=os.replace):
        if place.suffix == ".xlsx":
            raise PermissionError(13, "Permission denied")
        real(draft, place)

    monkeypatch.setattr(os, "replace", replace)
    Path("a.xlsx").write_text("earlier")
    for kept in ("a.new.xlsx", "a.new-2.xlsx"):
        ran = bronfeld("solve lathes.csv -o a.csv -o a.xlsx --format json")
        assert (ran.code, ran.json["whole_sets"]) == (1, 86)
        assert "cannot write a.xlsx" in ran.err and f"saved as {kept}" in ran.err
        assert bronfeld(f"check lathes.csv {kept} --require 86").code == 0
    assert Path("a.xlsx").read_text() == "earlier" and Path("a.csv").exists()


def test_an_end_of_file_inside_the_program_is_not_taken_for_ctrl_c(bronfeld, after_solving):
    after_solving(lambda *_: pickle.loads(b""))
    ran = bronfeld("solve lathes.csv")
    assert ran.code == 1 and "EOFError" in ran.err and "Interrupted" not in ran.err


def test_a_refusal_is_followed_by_what_was_understood(bronfeld):
    Path("p.csv").write_text("machine,product,rate\nLathe,Bolt,30\n")
    ran = bronfeld("solve p.csv")
    fault, _, understood = ran.err.partition("\nRead so far:\n")
    assert ran.code == 2 and fault.startswith("Error: ") and "Lathe" in understood

"""Many plans in one run. Workers start from a process of their own, as they do for users."""

import json
import os
import shutil
import signal
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest

from bronfeld_cli.cli.exits import gravest
from bronfeld_cli.cli.workers import run_in_workers
from tests.cli.running import PAPER_MU, finish, listing, posix_only, start


def test_a_bad_file_stops_no_other_and_shows_in_the_exit_code():
    Path("bad.csv").write_text("machine,Bolt,time\nLathe,-1,8\nassortment,1,\n")
    plans = ["paper.csv", "bad.csv", "missing.csv", "lathes.csv"]
    options = ["--out-dir", "out/new", "--jobs", "2", "--require", "2", "-o", "all.xlsx"]
    ran = finish(start("solve", *plans, *options, "--format", "json"))
    rows = ran.json["plans"]
    assert ran.code == 2 and "Error: bad.csv" in ran.err and "Warning: paper.csv: μ" in ran.err
    assert [row["plan"] for row in rows] == plans
    assert [row["exit_code"] for row in rows] == [4, 2, 2, 0]
    assert [row["mu"] for row in rows] == pytest.approx([PAPER_MU, None, None, 260 / 3])
    assert "B2" in rows[1]["message"] and rows[1]["result"] is None
    assert listing("out/new") == {"paper.result.xlsx", "lathes.result.xlsx"}
    assert openpyxl.load_workbook("all.xlsx")["Plans"]["B3"].value == "error"


def test_the_summary_says_how_each_plan_was_read(bronfeld):
    shown = " ".join(bronfeld("solve paper.csv lathes.csv --jobs 1").out.split())
    assert "Read as paper.csv: M01 makes 1.52 P02" in shown and " lathes.csv: " in shown


def test_plans_of_one_name_keep_their_own_results():
    os.mkdir("north")
    shutil.copy("lathes.csv", "north/Paper.csv")
    shutil.copy("paper.csv", "paper-2.csv")
    plans = ["paper.csv", "north/Paper.csv", "paper-2.csv"]
    options = ["--out-dir", ".", "--out-format", "json", "--format", "csv", "-j", "1"]
    ran = finish(start("solve", *plans, *options))
    results = [Path(row["result"]) for row in ran.rows]
    assert [path.name.removesuffix(".result.json") for path in results] == [
        *("paper", "Paper-3", "paper-2")
    ]
    mus = [json.loads(path.read_text())["mu"] for path in results]
    assert (ran.code, mus) == (0, pytest.approx([PAPER_MU, 260 / 3, PAPER_MU]))


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("paper.csv - ", 2, "standard input"),
        ("paper.csv lathes.csv --trace t.json", 2, "one plan"),
        ("paper.csv lathes.csv --sensitivity", 2, "--out-dir"),
        ("paper.csv paper.result.csv --out-dir . --out-format csv", 2, "is an input"),
        ("paper.csv lathes.csv -o lathes.csv", 2, "is an input"),
        ("paper.csv --out-dir . -o paper.result.xlsx", 2, "summary"),
        ("paper.csv --out-dir lathes.csv/out", 1, "cannot make the folder"),
    ],
)
def test_what_cannot_work_is_refused_before_solving(bronfeld, arguments, code, message):
    shutil.copy("paper.csv", "paper.result.csv")
    ran = bronfeld(f"solve {arguments}")
    assert (ran.code, ran.out) == (code, "") and message in ran.err


def test_the_gravest_exit_code_stands_for_all():
    assert [gravest(codes) for codes in ([0, 3], [3, 4], [4, 2], [2, 1, 0])] == [3, 4, 2, 1]


def test_a_worker_that_dies_costs_only_its_own_job(monkeypatch):
    Path("dying_jobs.py").write_text(
        "import os\ndef work(job, note):\n    note('hello')\n    return job or os._exit(9)\n"
    )
    monkeypatch.syspath_prepend(Path.cwd())
    events = run_in_workers(import_module("dying_jobs").work, [1, 0, 2], 1)
    seen = [f"{k}:{type(event).__name__}" for k, event in events]
    assert seen == ["0:Note", "0:int", "1:Note", "1:Died", "2:Note", "2:int"]


def test_lock_files_and_earlier_results_are_no_plans(bronfeld):
    os.mkdir("d")
    for name in ("a", "b"):
        bronfeld(f"example -o d/{name}.xlsx")
    Path("d/~$a.xlsx").write_bytes(b"\x05Ivan" + b" " * 160)
    for _ in range(2):
        plans = " ".join(sorted(path.as_posix() for path in Path("d").glob("*.xlsx")))
        ran = bronfeld(f"solve {plans} --out-dir d -o d/all.xlsx --format csv")
        assert (ran.code, [Path(row["plan"]).stem for row in ran.rows]) == (0, ["a", "b"])
    assert "~$a.xlsx" in ran.err and "own results" in ran.err and "b.result.xlsx" in ran.err


@pytest.mark.parametrize(
    "earlier",
    [
        "solve paper.csv -o r.json",
        "solve paper.csv -o r.csv --csv-dialect excel-decimal-comma",
        "trace paper.csv -o r.csv",
        "trace paper.csv -o r.xlsx",
    ],
)
def test_one_plan_among_strays_is_solved_as_if_alone(bronfeld, earlier):
    bronfeld(earlier)
    stray = earlier.split()[3]
    assert bronfeld(f"solve {stray} lathes.csv --format json").json["whole_sets"] == 86
    assert bronfeld(f"solve {stray}").code == 2


@posix_only
def test_workers_end_with_a_parent_that_is_killed():
    plans = ["one.csv", "two.csv"]
    for plan in plans:
        os.mkfifo(plan)
    process = start("solve", *plans, "--out-dir", "out", "--jobs", "2")
    with open(plans[0], "w"), open(plans[1], "w"):  # returns once both workers are reading
        process.kill()
        ran = finish(process)  # they hold its standard error open for as long as they live
    assert (ran.err, listing("out")) == ("", set())


@posix_only
def test_ctrl_c_stops_every_worker():
    os.mkfifo("endless.csv")
    process = start("solve", "endless.csv", "--out-dir", "out", start_new_session=True)
    with open("endless.csv", "w"):  # returns once a worker is reading
        os.killpg(process.pid, signal.SIGINT)
        ran = finish(process)
    assert (ran.code, ran.out, ran.err.strip()) == (130, "", "Interrupted.")
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    assert listing("out") == set()

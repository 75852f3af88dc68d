"""What only a real process shows: imports, pipes, signals, terminals and full disks."""

import json
import os
import signal
import sys
from pathlib import Path

import pytest

from tests.cli.running import TERMINAL, finish, listing, posix_only, read_until, start

# The real command, with an engine that reports and then waits to be stopped.
STUCK = """
import sys, time
from bronfeld_cli.cli import main
from bronfeld_cli.horizon import solve as engine
from bronfeld_cli.model.trace import Progress

def stuck(plan, trace, progress, **options):
    trace.begin(1, "search", 1.0)
    progress(Progress("search", 7, 1.5, 2.0))
    print("solving", flush=True)
    time.sleep(100)

engine.solve = stuck
sys.exit(main())
"""

# The real command, with the streams that Windows gives it in a pipe.
UNDER_A_CODE_PAGE = """
import sys
from bronfeld_cli.cli import main

for stream in (sys.stdout, sys.stderr):
    stream.reconfigure(encoding="cp866")
sys.exit(main())
"""


def start_stuck(**streams):
    arguments = ["solve", "paper.csv", "-o", "a.xlsx", "--trace", "t.json"]
    process = start(*arguments, command=[sys.executable, "-c", STUCK], **streams)
    assert process.stdout.readline().strip() == b"solving"
    return process


def imported_by(*arguments):
    ran = finish(start(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"}))
    assert ran.code == 0
    return {line.rpartition("|")[2].strip() for line in ran.err.splitlines()}


def test_help_imports_no_numpy():
    modules = imported_by("solve", "--help")
    assert "click" in modules and "numpy" not in modules


def test_the_help_of_solve_leads_with_the_usual_options(bronfeld):
    first = bronfeld("solve --help").out.partition("Most used:")[2].partition("\n\n")[0]
    assert "--output" in first and "--goal" in first and "--epsilon" not in first


def test_a_small_csv_plan_imports_nothing_heavy():
    modules = imported_by("solve", "paper.csv")
    heavy = {"llvmlite", "pandas", "highspy", "openpyxl", "zipfile"}
    assert "numpy" in modules and not modules & heavy


def test_shell_completion():
    words = {"COMP_WORDS": "bronfeld solve --spare b", "COMP_CWORD": "3"}
    ran = finish(start(env={"_BRONFELD_COMPLETE": "bash_complete", **words}))
    assert ran.out.split() == ["plain,balance"]


def test_an_ascii_console_gets_stand_ins_and_csv_stays_utf8():
    plan = "machine,Болт,time\nСтанок,2,8\nassortment,1,\n".encode()
    console = {"PYTHONIOENCODING": "ascii"}
    table = finish(start("solve", "-", "--require", "99", env=console), plan)
    assert table.out.startswith("mu = 16") and "mu = 16 is below" in table.err
    assert (table.out + table.err).isascii()
    assert "Станок,Болт" in finish(start("solve", "-", "--format", "csv", env=console), plan).out


@pytest.mark.parametrize(("chosen", "encoding"), [("", "utf-8"), ("cp866", "cp866")])
def test_redirected_output_is_utf8_on_windows_unless_an_encoding_is_chosen(chosen, encoding):
    plan = "machine,Болт,Гайка,time\nСтанок,2,,8\nassortment,1,1,\n".encode()
    command, env = [sys.executable, "-c", UNDER_A_CODE_PAGE], {"PYTHONIOENCODING": chosen}
    out, err = start("solve", "-", command=command, env=env).communicate(plan)
    assert "Станок" in out.decode(encoding) and "Гайка" in err.decode(encoding)


@pytest.mark.parametrize(
    ("arguments", "code", "files"),
    [
        ("solve paper.csv -o a.json --require 2", 4, ["a.json"]),
        ("trace paper.csv --verbose -o a.json", 0, ["a.json"]),
        ("trace paper.csv --verbose", 0, []),
    ],
)
def test_a_reader_that_leaves_costs_no_file_and_no_verdict(arguments, code, files):
    reader, writer = os.pipe()
    os.close(reader)
    ran = finish(start(*arguments.split(), stdout=writer))
    os.close(writer)
    assert ran.code == code and "rror" not in ran.err
    assert all(json.loads(Path(name).read_bytes())["mu"] > 1 for name in files)


def test_a_reader_of_both_streams_may_leave_too():
    reader, writer = os.pipe()
    os.close(reader)
    ran = finish(start("solve", "lathes.csv", "-o", "a.csv", stdout=writer, stderr=writer))
    os.close(writer)
    assert ran.code == 0 and Path("a.csv").exists()


@posix_only
def test_dev_stdout_prints_once():
    ran = finish(start("solve", "lathes.csv", "--format", "json", "-o", "/dev/stdout"))
    assert (ran.json["whole_sets"], ran.err) == (86, "")


def test_a_plan_on_standard_input_is_not_overwritten():
    with open("lathes.csv") as plan:
        ran = finish(start("solve", "-", "-o", "lathes.csv", stdin=plan))
    assert ran.code == 2 and "is an input" in ran.err


@posix_only
@pytest.mark.parametrize("output", ["a.xlsx", "printed.txt"])
def test_a_full_disk_gives_one_line_and_keeps_the_earlier_file(output):
    import resource

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    Path("a.xlsx").write_text("earlier")
    with open("printed.txt", "w") as printed:
        before, options = listing(), ["-o", output] if output == "a.xlsx" else []
        limits = {"preexec_fn": small_disk, "env": {"PYTHONDONTWRITEBYTECODE": "1"}}
        ran = finish(start("solve", "paper.csv", *options, stdout=printed, **limits))
    assert ran.code == 1 and ran.err.startswith("Error: cannot write") and ran.err.count("\n") == 1
    assert (listing(), Path("a.xlsx").read_text()) == (before, "earlier")


@posix_only
@pytest.mark.parametrize(("stop", "code"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129)])
def test_a_signal_leaves_files_as_they_were(stop, code):
    Path("t.json").write_text("earlier")
    before = listing()
    process = start_stuck()
    assert listing() > before  # the trace is under way
    process.send_signal(getattr(signal, stop))
    ran = finish(process)
    assert ran.code == code and "Traceback" not in ran.err
    assert (listing(), Path("t.json").read_text()) == (before, "earlier")


@posix_only
def test_under_nohup_a_closed_terminal_stops_nothing():
    process = start_stuck(preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
    process.send_signal(signal.SIGHUP)
    process.send_signal(signal.SIGTERM)
    assert finish(process).code == 143


@posix_only
def test_a_terminal_shows_progress_and_wipes_it():
    terminal, device = os.openpty()
    process = start_stuck(stderr=device, env=TERMINAL)
    os.close(device)
    read_until(terminal, "Solving: iteration 7, μ 1.5 to 2, gap 25%")
    process.send_signal(signal.SIGINT)
    assert b"\x1b[1A\x1b[2K" in read_until(terminal, "Interrupted.")
    assert finish(process).code == 130
    os.close(terminal)

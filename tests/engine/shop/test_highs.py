"""Whatever HiGHS or its process does, our plan stands, and the result says what happened."""

import os
import subprocess
import sys

import highspy
import pytest
from pytest import approx

from bronfeld_cli import read_plan, solve
from bronfeld_cli.engine.highs import child
from bronfeld_cli.engine.shop import mip
from bronfeld_cli.model.allocation import Allocation
from tests.cli.running import ROOT, finish, posix_only, start
from tests.engine.plans import PAPER_MU, paper_plan

STEP_MU = 1.0729411765  # of the paper's example, with a time step of 1

# Says when HiGHS, which shares its standard error, has reported a bound. It would take minutes.
ENDLESS = """
import subprocess, sys
from benchmarks.shops import assignment
from bronfeld_cli import solve

popen, bounds = subprocess.Popen, set()
subprocess.Popen = lambda *a, **k: popen(*a, **k | {"stderr": sys.stderr})

def watch(progress):
    if progress.stage == "highs" and len(bounds) < 2:
        bounds.add(progress.objective_bound)
        if len(bounds) == 2:
            print("running", flush=True)

solve(assignment("D", 10, 60), goal="cost", progress=watch, time_limit=100)
"""


@pytest.fixture
def children(monkeypatch):
    started, popen = [], subprocess.Popen

    def spy(*arguments, **options):
        process = popen(*arguments, **options)
        if "highs.child" in str(process.args):  # Python may start one to learn Windows' version
            started.append(process)
        return process

    monkeypatch.setattr(subprocess, "Popen", spy)
    return started


def test_ctrl_c_ends_highs(children):
    def interrupt(progress):
        if progress.stage == "highs":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(paper_plan(), time_step=1, progress=interrupt)
    assert [child.returncode is not None for child in children] == [True]


def test_if_highs_dies_our_plan_stands(children):
    def kill(progress):
        if progress.stage == "highs":
            children[0].kill()

    solution = solve(paper_plan(), time_step=1, progress=kill)
    assert solution.status == "limit" and "HiGHS stopped" in solution.warnings[0]
    assert 1 < solution.mu < solution.upper_bound == approx(PAPER_MU)


@posix_only
def test_the_ctrl_c_of_a_terminal_cannot_reach_highs_even_as_it_starts(children):
    groups = []

    def look(progress):
        if progress.stage == "highs" and not groups:
            groups.append(os.getpgid(children[0].pid))

    solve(paper_plan(), time_step=1, progress=look)
    assert groups == [children[0].pid] != [os.getpgrp()]


def test_highs_ends_with_a_parent_that_is_killed():
    parent = start(command=[sys.executable, "-c", ENDLESS])
    assert parent.stdout.readline().strip() == b"running"
    parent.kill()
    assert finish(parent).code != 0  # which waits until no process holds its standard error


@posix_only
def test_no_file_has_to_be_written():
    import resource

    def no_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    arguments = str(ROOT / "samples" / "bronfeld.csv"), "--time-step", "1", "--format", "json"
    ran = finish(start("solve", *arguments, preexec_fn=no_files))
    assert (ran.code, ran.json["mu"], ran.json["warnings"]) == (0, approx(STEP_MU), [])


def test_if_highs_cannot_start_our_plan_stands(monkeypatch):
    monkeypatch.setattr(sys, "executable", str(ROOT / "no such program"))
    solution = solve(paper_plan(), time_step=1)
    assert solution.status == "limit" and "could not start" in solution.warnings[0]
    assert solution.mu > 1


@pytest.mark.parametrize(
    ("method", "words"),
    [
        ("setOptionValue", "refused the option"),
        ("passModel", "refused the model"),
        ("setSolution", "refused our plan"),
        ("run", "stopped before it closed the gap"),
    ],
)
def test_an_error_status_is_honoured(method, words, highs_here, monkeypatch):
    monkeypatch.setattr(highspy.Highs, method, lambda *_: highspy.HighsStatus.kError)
    solution = solve(paper_plan(), time_step=1)
    assert solution.status == "limit" and words in solution.warnings[0]
    assert 1 < solution.mu < solution.upper_bound == approx(PAPER_MU)


def test_a_solve_that_ends_short_of_the_optimum_proves_nothing(highs_here, monkeypatch):
    monkeypatch.setitem(child._OPTIONS, "time_limit", 0.0)
    solution = solve(paper_plan(), time_step=1)
    assert solution.status == "limit" and "Time limit" in solution.warnings[0]


def test_a_rejected_plan_is_not_silent(highs_here, without_search, monkeypatch):
    def overloaded(*arguments):
        machine, need, time = mended(*arguments)
        return Allocation(machine, need, 2 * time)

    mended = mip.mended
    monkeypatch.setattr(mip, "mended", overloaded)
    solution = solve(paper_plan(), time_step=1)
    assert solution.status == "limit" and solution.mu < STEP_MU
    assert "1.072941176, which did not hold" in solution.warnings[0]


def test_a_bound_that_a_checked_plan_refutes_is_not_used(highs_here, monkeypatch):
    monkeypatch.setattr(child, "_solve", lambda _, out: child._send(out, True, 0.0, None, None))
    solution = solve(paper_plan(), time_step=1)
    assert solution.status == "limit" and "that bound is not used" in solution.warnings[0]
    assert solution.upper_bound == approx(PAPER_MU)


def test_a_pair_that_is_on_with_no_steps_costs_no_optimum(highs_here, without_search):
    plan = read_plan(ROOT / "tests" / "cases" / "step-and-cap.csv")
    solution = solve(plan, time_step=2, max_products=2)
    assert (solution.status, solution.warnings) == ("optimal", ())
    assert solution.mu > 57

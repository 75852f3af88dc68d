"""MPS and LP files, read back and solved by HiGHS and by GLPK."""

import re
import shutil
import subprocess

import highspy
import pytest

from bronfeld_cli.examples import PAPER, example_path
from bronfeld_cli.plan import Plan
from bronfeld_cli.reading import read_plan
from bronfeld_cli.writing.model_files import write_model
from tests.writing.made import Memory

NAMES = ["End", "a b\nENDATA", "Токарный " * 40, "\\* <= 1e3 $"]

# The last machine can make nothing, and the last product is neither made nor needed.
RATES = [[10, 20, 0, 0], [20, 30, 0, 0], [30, 80, 1, 0], [0, 0, 0, 0]]
LATHES = Plan(RATES, [3, 3, 1, 5], [1, 1, 0, 0], machines=NAMES, products=NAMES)

CASES = {
    "awkward names": (LATHES, 260 / 3),
    "paper": (read_plan(example_path(PAPER)), 160 * 1.52 / 225),
    "tiny rates": (Plan([[3e-12, 1]], [4], [1e-12, 1]), 3),
    "nobody can make it": (Plan([[1, 0]], [1], [1, 1]), 0),
    "time step": (LATHES.with_rules(time_step=1), 80),
    "time step of 0.1": (Plan([[1, 1]], [0.7], [1, 1]).with_rules(time_step=0.1), 0.3),
    "minimum run": (Plan([[1, 9]], [10], [1, 1]).with_rules(min_run=4), 6),
    "product cap": (Plan([[2, 1], [1, 1]], [3, 1], [1, 1]).with_rules(max_products=1), 1),
}


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def by_glpk(path):
    if not shutil.which("glpsol"):
        pytest.skip("GLPK is not installed")
    flag, report = "--freemps" if path.suffix == ".mps" else "--lp", path.with_suffix(".txt")
    subprocess.run(["glpsol", flag, path, "-o", report], check=True, capture_output=True)
    assert "OPTIMAL" in report.read_text()
    return float(re.search(r"Objective: .* = (\S+)", report.read_text())[1])


@pytest.mark.parametrize("solver", [by_highs, by_glpk])
@pytest.mark.parametrize(("model_format", "sign"), [("mps", -1), ("lp", 1)])
@pytest.mark.parametrize("case", CASES)
def test_another_solver_finds_the_same_mu(case, model_format, sign, solver, tmp_path):
    plan, mu = CASES[case]
    write_model(plan, model_format, memory := Memory())
    (path := tmp_path / f"model.{model_format}").write_bytes(memory.buffer.getvalue())
    assert max(map(len, path.read_bytes().splitlines())) < 255
    assert sign * solver(path) == pytest.approx(mu, rel=1e-8)


def test_comments_say_what_each_position_is():
    write_model(LATHES.with_rules(time_step=[0.5, 0, 0, 0]), "lp", memory := Memory())
    assert "\\ machine 1 (time step 0.5): End\n\\ machine 2: a b\\nENDATA\n" in memory.text

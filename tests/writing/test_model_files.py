"""MPS and LP files, read back and solved by HiGHS and by GLPK."""

import re
import shutil
import subprocess
from itertools import compress

import highspy
import numpy as np
import pytest

from bronfeld_cli import solve
from bronfeld_cli.examples import PAPER, example_path
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.reading import read_plan
from bronfeld_cli.writing.model_files import write_model
from tests.engine.plants import random_plant
from tests.writing.made import Memory

NAMES = ["End", "a b\nENDATA", "Токарный " * 40, "\\* <= 1e3 $"]

# The last machine can make nothing, and the last product is neither made nor needed.
RATES = [[10, 20, 0, 0], [20, 30, 0, 0], [30, 80, 1, 0], [0, 0, 0, 0]]
LATHES = Plan(RATES, [3, 3, 1, 5], [1, 1, 0, 0], machines=NAMES, products=NAMES)

SEEDS = 24

CASES = {
    "awkward names": (LATHES, 260 / 3),
    "paper": (read_plan(example_path(PAPER)), 160 * 1.52 / 225),
    "tiny rates": (Plan([[3e-12, 1]], [4], [1e-12, 1]), 3),
    "nobody can make it": (Plan([[1, 0]], [1], [1, 1]), 0),
    "time step": (LATHES.with_rules(time_step=1), 80),
    "time step of 0.1": (Plan([[1, 1]], [0.7], [1, 1]).with_rules(time_step=0.1), 0.3),
    "minimum run": (Plan([[1, 9]], [10], [1, 1]).with_rules(min_run=4), 6),
    "rates far apart": (Plan([[1e11, 1]], [2000], [1, 1]).with_rules(min_run=100), 1900),
    "a huge time": (Plan([[1e-18]], [1e21], [1]), 1000),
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
    path = exported(plan, model_format, tmp_path)
    assert max(map(len, path.read_bytes().splitlines())) < 255
    assert sign * solver(path) == pytest.approx(mu, rel=1e-8)


def test_comments_say_what_each_position_is():
    write_model(LATHES.with_rules(time_step=[0.5, 0, 0, 0]), "lp", memory := Memory())
    assert "\\ machine 1 (time step 0.5): End\n\\ machine 2: a b\\nENDATA\n" in memory.text


def exported(plan, model_format, folder, *goal):
    write_model(plan, model_format, memory := Memory(), *goal)
    (path := folder / f"model.{model_format}").write_bytes(memory.buffer.getvalue())
    return path


FEATURES = ["operations", "stock", "limits", "max_time", "setup", "max_machines"]
FEATURES += ["time_step", "min_run", "max_products"]


@pytest.mark.parametrize("goal", ["sets", "time", "cost", "level", "profit"])
def test_every_goal_with_every_rule_agrees_with_a_model_written_apart(goal, tmp_path):
    sets, compared = None if goal == "sets" else 0.5, 0
    for seed in range(SEEDS):
        chosen = np.random.default_rng([1, seed]).random(len(FEATURES)) < 0.35
        plant = random_plant(seed, "money", *compress(FEATURES, chosen), largest=3)
        if (best := plant.best(goal, sets)) is None:
            continue
        solver, model_format = [(by_highs, "mps"), (by_glpk, "lp"), (by_highs, "lp")][seed % 3]
        found = solver(exported(plant.plan(), model_format, tmp_path, goal, sets))
        sign = -1 if model_format == "mps" and goal in ("sets", "profit") else 1
        assert sign * found == pytest.approx(best, rel=1e-5, abs=1e-5), seed
        compared += 1
    assert compared > SEEDS / 2


def test_the_most_sets_are_found_before_the_model_is_written(tmp_path):
    plant = random_plant(3, "money", "operations")
    found = by_highs(exported(plant.plan(), "lp", tmp_path, "cost", "max"))
    assert found == pytest.approx(plant.best("cost", plant.best() * (1 - 1e-10)), rel=1e-7)


def test_whole_steps_may_overshoot_an_order_that_is_both_the_least_and_the_most(tmp_path):
    plan = Plan([[3]], [10], [10], price=[5], cost={"P1": 1}).with_rules(time_step=1)
    best = 10 * 5 - 12 * 1
    assert by_highs(exported(plan, "lp", tmp_path, "profit", 1)) == pytest.approx(best)
    solution = solve(plan, goal="profit", sets=1)
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(best))

"""Few runs among equally good plans."""

from itertools import compress
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from bronfeld_cli import Plan, read_plan, solve
from bronfeld_cli.engine.spare.filling import topped_up
from bronfeld_cli.engine.spare.merging import fewer_runs
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.breaches import breaches
from bronfeld_cli.model.goal import Goal
from tests.engine.plants import random_plant
from tests.writing.test_model_files import FEATURES

MOULD = Path(__file__).parents[2] / "answers/cases/loads/mould.csv"
TIME = Goal("time", 1.0)


def presses(seed):
    """Twin machines, so that many plans are equally good."""
    rng = np.random.default_rng(seed)
    rate = (rng.integers(1, 4, (3, 30)) * (rng.random((3, 30)) < 0.7)).repeat(3, axis=0)
    rate[:3, ~rate.any(axis=0)] = 1
    plan = Plan(rate, np.full(9, 40), rng.integers(1, 40, 30), cost=(rate > 0) * 1.0)
    return plan, rate


def test_no_mould_is_split():
    assert len(solve(read_plan(MOULD), goal="time").runs.time) == 150


@pytest.mark.parametrize("goal", ["sets", "time", "cost", "shortage"])
def test_no_split_product_fits_on_one_machine_at_no_loss(goal):
    for seed in range(10):
        plan, rate = presses(seed)
        sets = None if goal == "sets" else solve(plan).mu * 0.93
        runs, x = solve(plan, goal=goal, sets=sets).runs, np.zeros(rate.shape)
        x[runs.machine, runs.need] = runs.time
        for j in np.flatnonzero((x > 0).sum(axis=0) > 1):
            for i in np.flatnonzero(rate[:, j]):
                whole = x[:, j] @ rate[:, j] / rate[i, j]
                is_loss = goal != "cost" and whole > x[:, j].sum() + 1e-9
                assert is_loss or x[i].sum() - x[i, j] + whole > plan.time[i]


def test_another_product_is_moved_out_of_the_way():
    plan = Plan([[1, 1], [1, 1], [0, 1]], [10, 5, 4], [8, 3])
    split = Allocation(np.array([0, 0, 1]), np.array([0, 1, 0]), np.array([5.0, 3, 3]))
    runs = fewer_runs(plan, TIME, split)
    assert (runs.machine.tolist(), runs.time.tolist()) == ([0, 2], [8, 3])
    assert len(fewer_runs(plan, TIME, split, time=np.array([10.0, 5, 0])).time) == 3


@pytest.mark.parametrize("goal", [TIME, Goal("cost", 1.0), Goal("level", 1.0)], ids=str)
def test_merged_runs_keep_the_amounts_the_rules_and_the_objective(goal):
    merged = 0
    for seed in range(60):
        chosen = np.random.default_rng([4, seed]).random(len(FEATURES)) < 0.3
        plant = random_plant(seed, "money", *compress(FEATURES, chosen))
        plant.rate = dict.fromkeys(plant.rate, 2)
        plan = plant.plan()
        crowded = plan.with_changes(time={name: time / 3 for name, time in plant.time.items()})
        runs = topped_up(crowded, Allocation.empty())
        fewer = fewer_runs(plan, goal, runs)
        assert fewer.output(plan) == approx(runs.output(plan)) and not breaches(plan, fewer)
        assert goal.value(plan, fewer) <= goal.value(plan, runs) * (1 + 1e-11)
        merged += len(runs.time) - len(fewer.time)
    assert merged or goal.kind.lowers_peak

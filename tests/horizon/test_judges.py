"""The stock balances and the proof hold whatever a solver claims."""

import numpy as np
import pytest

from bronfeld_cli import BronfeldError, Plan, solve
from bronfeld_cli.horizon import continuous
from bronfeld_cli.horizon.balances import Balances
from bronfeld_cli.horizon.proof import proof_of
from bronfeld_cli.horizon.question import Prices, Question
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.goal import Goal
from tests.horizon.plants import optimum, random_plant

# One machine that makes 1 an hour, and has its time early.
EARLY = Plan([[1]], [[12, 0, 0]], [[2, 2, 4]])


def in_the_first_period(hours):
    return Allocation(np.array([0]), np.array([0]), np.array([hours], dtype=float))


@pytest.mark.parametrize(
    ("build_ahead", "stock", "sets"), [(None, 0, 1.5), (1, 0, 0), (1, 2, 0.5), (0, 3, 0.5)]
)
def test_output_counts_only_for_orders_that_it_may_wait_for(build_ahead, stock, sets):
    question = Question.of(EARLY.with_columns(stock=stock), Goal(), build_ahead)
    assert Balances.of(question, in_the_first_period(12)).sets == sets


def test_a_late_order_is_owed_at_the_end_of_each_period():
    question = Question.of(EARLY.with_columns(penalty=10), Goal("shortage", 1.0))
    balances = Balances.of(question, in_the_first_period(3))
    assert balances.carried.ravel().tolist() == [1, 0, 0]
    assert balances.backlog.ravel().tolist() == [0, 1, 5]
    assert balances.objective == 60


@pytest.mark.parametrize("goal", ["sets", "time", "cost", "level", "profit", "shortage"])
@pytest.mark.parametrize("seed", range(8))
def test_no_prices_prove_too_much(seed, goal):
    plant = random_plant(seed, ["operations", "stock", "limits", "overtime", "holding"])
    ahead, rng = [None, 0, 1][seed % 3], np.random.default_rng(seed)
    sets = 0.0 if goal == "sets" else min(1.0, 0.9 * optimum(plant, build_ahead=ahead))
    question = Question.of(plant.plan(), Goal(goal, sets), ahead)
    best, plan = optimum(plant, goal, sets, ahead), question.unrolled
    for _ in range(20):
        order = rng.normal(1, 1, plant.orders.shape) * rng.choice([0.1, 1, 5])
        prices = Prices(order, rng.random(len(plan.demand)), rng.random(len(plan.limits.names)))
        assert question.goal.sign * (best - proof_of(question, prices).bound) >= -1e-7


def spoiled(monkeypatch, spoil):
    real = continuous.best_answer
    monkeypatch.setattr(continuous, "best_answer", lambda *given: spoil(given[0], real(*given)))


@pytest.mark.parametrize(("goal", "factor"), [("sets", 1.01), ("time", 0.99)])
def test_a_plan_that_overloads_or_falls_short_is_withheld(goal, factor, monkeypatch):
    def spoil(question, answer):
        time = answer.runs.time * (factor if question.goal.name == goal else 1)
        return answer._replace(runs=answer.runs._replace(time=time))

    spoiled(monkeypatch, spoil)
    with pytest.raises(BronfeldError, match="cannot be run, or does not meet its orders"):
        solve(EARLY, goal=goal)


def test_poor_prices_are_no_proof(monkeypatch):
    spoiled(monkeypatch, lambda _, answer: answer._replace(prices=Prices(np.eye(3, 1))))
    solution = solve(EARLY)
    assert (solution.status, solution.mu, solution.upper_bound) == ("limit", 1.5, 6)

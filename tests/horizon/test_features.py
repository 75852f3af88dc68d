"""What else works with periods, and what is refused."""

import dataclasses
import pickle

import numpy as np
import pytest

from bronfeld_cli import InputError, Plan, Trace, solve
from bronfeld_cli.horizon.review import review_of
from tests.horizon.plants import optimum, random_plant
from tests.horizon.test_optima import GOALS, close
from tests.writing.test_model_files import by_glpk, by_highs, exported

PLAIN = ["stock", "overtime", "holding"]
EARLY = Plan([[1]], [[12, 3, 1]], [[2, 2, 4]])


def asked(plant, goal):
    sets = min(1.0, 0.9 * optimum(plant, build_ahead=1))
    return {"goal": goal} | ({} if goal == "sets" else {"sets": sets})


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("seed", range(6))
def test_one_period_gives_the_answer_of_the_plan_without(seed, goal):
    plant = random_plant(seed, [*PLAIN[: seed % 4], "operations", "limits"], periods=1)
    dated = plant.plan()
    plain = plant.plan()
    plain.set_by_period(dated.periods._replace(labels=("",)))
    one, without = (solve(plan, **asked(plant, goal)) for plan in (dated, plain))
    assert one.objective == without.objective == close(optimum(plant, **asked(plant, goal)))
    assert one.allocation.drop(columns="period").equals(without.allocation)
    assert one.periods == ["1"] and "period" not in without.machines


def test_highs_runs_only_for_operations_and_limits_that_bind():
    crew = {"usage": [{"limit": "Crew", "per_hour": 1}]}
    assert not solve(EARLY).highs_ran
    assert not solve(EARLY.with_columns(limits={"Crew": 12}, **crew)).highs_ran
    bound = solve(EARLY.with_columns(limits={"Crew": 4}, **crew))
    assert (bound.highs_ran, bound.mu) == (True, close(1))
    assert bound.limits.period.tolist() == ["1", "2", "3"]


@pytest.mark.parametrize("features", [PLAIN, [*PLAIN, "operations"]], ids=["search", "HiGHS"])
@pytest.mark.parametrize("goal", ["sets", "time", "cost", "profit", "shortage"])
def test_a_price_lies_between_the_gain_of_more_time_and_the_loss_of_less(goal, features):
    plant, step = random_plant(11, features, periods=3), 1e-3
    plant.time += 1
    question = asked(plant, goal)
    solution = solve(plant.plan(), sensitivity=True, **question)
    machines, sign = solution.sensitivity.machines, solution.aim.sign
    assert machines["period"] == solution.machines.period.tolist()
    for place, price in zip(np.ndindex(plant.time.shape), machines["gain"], strict=True):
        changed = [plant.time.copy(), plant.time.copy()]
        changed[0][place] += step
        changed[1][place] -= step
        more, less = (optimum(dataclasses.replace(plant, time=x), **question) for x in changed)
        gain, loss = sign * (solution.objective - more), sign * (less - solution.objective)
        assert gain / step - 1e-4 <= price <= loss / step + 1e-4


@pytest.mark.parametrize("features", [[], ["operations"]], ids=["search", "HiGHS"])
@pytest.mark.parametrize("goal", ["time", "shortage"])
def test_nothing_is_built_ahead_for_no_gain(goal, features):
    plant = random_plant(11, features, periods=4)
    plant.time[:] = 500
    assert not solve(plant.plan(), goal=goal).products.carried.any()


def test_the_comparison_is_the_answer_with_nothing_built_ahead():
    solution = pickle.loads(pickle.dumps(solve(EARLY)))
    assert (solution.mu, solution.without_building_ahead.mu) == (close(2), close(0.25))
    assert solve(EARLY, time_step=2).without_building_ahead.mu == 0


@pytest.mark.parametrize("rules", [{}, {"time_step": 2}], ids=str)
@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize(("solver", "suffix"), [(by_highs, "lp"), (by_glpk, "mps")])
def test_another_solver_finds_the_same_optimum(solver, suffix, goal, rules, tmp_path):
    plant = random_plant(11, [*PLAIN, "operations", "limits"], periods=3)
    plan, question = plant.plan().with_rules(**rules), asked(plant, goal) | {"build_ahead": 1}
    question |= {"sets": "max"} if goal == "cost" else {}
    question |= {"sets": question["sets"] / 4} if goal in ("time", "level", "profit") else {}
    path = exported(plan, suffix, tmp_path, goal, question.get("sets"), 1)
    solution = solve(plan, **question)
    assert solution.status == "optimal" and solution.sets_asked is None
    assert abs(solver(path)) == close(abs(solution.objective))


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("seed", range(12))
def test_the_best_plan_passes_its_own_review(seed, goal):
    plant = random_plant(seed, [*PLAIN, "operations", "sales" if seed % 2 else "limits"])
    plant.time += 8
    best = solve(plant.plan(), build_ahead=1, **asked(plant, goal))
    review = review_of(best.runs, best)
    assert (review.faults, review.falls_short) == ([], False)
    assert (review.objective, review.mu) == (close(best.objective), close(best.mu))


@pytest.mark.parametrize("build_ahead", [None, 1])
@pytest.mark.parametrize("seed", range(12))
def test_a_review_counts_late_deliveries(seed, build_ahead):
    plant = random_plant(seed, ["operations", "stock"] if seed % 2 else [])
    plant.orders[0] *= 5
    best = solve(plant.plan(), goal="shortage", build_ahead=build_ahead)
    assert review_of(best.runs, best).objective == close(best.objective)


def test_a_review_names_a_minimum_that_is_missed_in_one_period():
    best = solve(EARLY.with_columns(price=1, min=1), goal="profit", build_ahead=0)
    first_two = best.runs._make(column[:2] for column in best.runs)
    assert [fault[:5] for fault in review_of(first_two, best).faults] == [("min", -1, 2, 0, 1)]


@pytest.mark.parametrize("features", [PLAIN, ["operations"], ["limits"]], ids=str)
@pytest.mark.parametrize("goal", GOALS)
def test_the_trace_ends_with_the_plan_that_is_shown(goal, features):
    plant, trace = random_plant(11, features, periods=4), Trace()
    solution = solve(plan := plant.plan(), trace=trace, **asked(plant, goal))
    last = max(k for k, row in enumerate(trace.iterations) if row.outcome == "feasible")
    m, n, times = len(plan.time), len(plan.demand), {}
    for change in (change for step in trace.steps[last] for change in step.changes):
        if change.machine < m:
            t = change.period
            times[t * m + change.machine, t * n + change.product] = change.time
    shown = {(i, j): time for i, j, time in zip(*solution.runs, strict=True)}
    assert {pair: time for pair, time in times.items() if time > 1e-9} == close(shown)


@pytest.mark.parametrize("features", [PLAIN, ["operations"], ["limits"]], ids=str)
@pytest.mark.parametrize("goal", GOALS)
def test_with_no_time_the_bound_still_holds(goal, features):
    plant = random_plant(11, features, periods=4)
    solution = solve(plant.plan(), time_limit=0, **asked(plant, goal))
    best = optimum(plant, goal, solution.aim.sets)
    low, high = sorted([solution.objective, solution.objective_bound])
    assert low - 1e-6 <= best <= high + 1e-6


def test_an_order_that_nothing_can_reach_is_named():
    solution = solve(Plan([[1, 1]], [[0, 8]], [[0, 1], [1, 1]]))
    assert (solution.mu, solution.status) == (0, "optimal")
    assert "'P2' in period '1'" in solution.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "paper"}, "--method paper cannot take several periods"),
        ({"spare": "fill"}, "--spare fill cannot take several periods"),
        ({"build_ahead": 1.5}, "--build-ahead is 1.5"),
        ({"sensitivity": True, "setup": 1}, "--sensitivity needs prices"),
        ({"goal": "cost"}, "--goal cost needs costs"),
    ],
)
def test_what_cannot_work_is_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        solve(EARLY, **options)


def test_building_ahead_needs_periods():
    with pytest.raises(InputError, match="this plan has none"):
        solve(Plan([[1]], [1], [1]), build_ahead=1)

"""How the parts of a goal's solve follow each other: the trace, the clock, and the rules."""

import pytest

from bronfeld_cli import solve
from bronfeld_cli.engine.goals import sifting
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.errors import CheckError
from bronfeld_cli.model.trace import Trace
from tests.engine.goals.works import figures, random_works
from tests.engine.judges import times_of
from tests.engine.plants import random_plant


@pytest.mark.parametrize(
    ("features", "goal", "sets", "phases"),
    [
        ([], "cost", 1, {"search", "goal"}),
        ([], "level", 1, {"search", "level"}),
        (["stock"], "time", 1000, {"search", "goal"}),
        (["limits"], "sets", None, {"search", "limits"}),
        (["limits", "operations"], "profit", None, {"search", "limits", "goal"}),
    ],
)
def test_the_last_feasible_iteration_is_the_result(features, goal, sets, phases):
    trace, plan = Trace(), random_plant(0, "money", *features).plan()
    solution = solve(plan, goal=goal, sets=sets, trace=trace)
    assert {iteration.phase for iteration in trace.iterations} == phases
    assert solution.highs_ran == any("HiGHS" in each.origin for each in trace.iterations)
    last = max(k for k, each in enumerate(trace.iterations) if each.outcome == "feasible")
    replayed = {change[:2]: change.time for step in trace.steps[last] for change in step.changes}
    assert replayed == times_of(solution)
    if goal != "sets":
        assert trace.iterations[last].objective == pytest.approx(solution.objective)


@pytest.mark.parametrize("goal", ["time", "cost", "level", "profit", "shortage"])
@pytest.mark.parametrize("features", [[], ["limits", "stock"]])
def test_a_stopped_solve_gives_a_sound_plan_and_bound(goal, features):
    works = random_works("uniform", 1, features, largest=12)
    best = solve(works.plan(), goal=goal, sets=0.05)
    solution = solve(works.plan(), goal=goal, sets=0.05, stop=lambda: True)
    assert solution.interrupted and solution.sets_asked is None
    value, bound, _ = figures(works, solution)
    assert (value, bound) == pytest.approx((solution.objective, solution.objective_bound))
    low, high = sorted((value, bound))
    assert low - 1e-9 <= best.objective <= high + 1e-9


def test_a_plan_that_makes_too_little_is_withheld(monkeypatch):
    def halved(plan, pair, time, of_pairs=Allocation.of_pairs):
        return of_pairs(plan, pair, time / 2)

    monkeypatch.setattr(sifting, "Allocation", type("Halved", (), {"of_pairs": halved}))
    with pytest.raises(CheckError, match="sets"):
        solve(random_plant(0, "money").plan(), goal="cost")


@pytest.mark.parametrize(
    ("seed", "rule", "goal", "sets"),
    [
        (0, "setup", "cost", 1),
        (1, "max_machines", "time", "max"),
        (2, "time_step", "level", 2),
        (3, "min_run", "profit", None),
        (4, "setup", "cost", 1000),
    ],
)
def test_goals_under_rules(seed, rule, goal, sets):
    plant = random_plant(seed, "money", "stock", rule, largest=3)
    solution = solve(plant.plan(), goal=goal, sets=sets)
    assert solution.status == "optimal" and solution.need_prices is None
    if sets in ("max", 1000):
        assert solution.mu == pytest.approx(plant.best())
    assert (solution.extra_time is not None) == (sets == 1000)
    best = plant.best(goal, solution.aim.sets * (1 - 1e-9))
    assert solution.objective == pytest.approx(best, rel=1e-6)

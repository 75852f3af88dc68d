"""What cannot be done is said with its cause: sets out of reach, and numbers that are lacking."""

import numpy as np
import pytest

from bronfeld_cli import InputError, Plan, solve

RATES, TIME = [[2, 4], [0, 1]], [3, 20]
PLAN = Plan(RATES, TIME, [8, 8])
PRICED = PLAN.with_columns(price={"P1": 3, "P2": 2})
CREW = [{"limit": "Crew", "per_hour": 1}]


@pytest.mark.parametrize(
    ("plan", "options", "words"),
    [
        (PLAN, {"goal": "cost"}, "needs costs"),
        (PLAN, {"goal": "profit"}, "needs a price or a profit"),
        (PLAN.with_columns(cost={"P1": 1}), {"goal": "cost"}, "cost of 'P2' on 'M1', 'P2' on 'M2'"),
        (PLAN.with_columns(price={"P1": 1}), {"goal": "profit"}, "price of 'P2' is missing"),
        (
            PRICED.with_columns(min={"P1": 5}, max={"P1": 4}),
            {"goal": "profit"},
            "min of 'P1' is 5, above its max of 4",
        ),
        (
            PRICED.with_columns(min={"P1": 8}),
            {"goal": "profit"},
            "min of 'P1' cannot be met: only 'M1' can make 'P1', .* at most 75% of that",
        ),
        (
            PRICED.with_columns(min={"P1": 5.5}),
            {"goal": "profit", "time_step": 2},
            "no plan meets every min under --time-step",
        ),
        (PRICED.with_columns(max={"P1": 2}), {"goal": "profit", "sets": 0.5}, "above its max of 2"),
        (
            Plan([[2, 0]], [3], machines_are="stages", price={"P1": 1, "P2": 1}),
            {"goal": "profit"},
            "profit has no limit: no machine's time goes into 'P2'",
        ),
        (Plan(RATES, TIME, price={"P1": 1, "P2": 1}), {}, "assortment is missing"),
        (PLAN, {"goal": "time", "spare": "fill"}, "--spare fill makes more"),
        (PLAN, {"goal": "time", "method": "paper"}, "cannot take --goal time"),
        (PLAN, {"max_time": 1, "method": "paper"}, "cannot take --max-time"),
    ],
)
def test_one_line_names_the_cause(plan, options, words):
    with pytest.raises(InputError, match=words) as caught:
        solve(plan, **options)
    assert len(caught.value.faults) == 1


def test_a_cost_may_be_missing_where_nothing_is_made():
    plan = Plan(RATES, TIME, [4, 0]).with_columns(cost={"P1": 1.5})
    assert solve(plan, goal="cost").objective == pytest.approx(6)


def test_prices_alone_give_the_revenue():
    solution = solve(Plan(RATES, TIME, price={"P1": 3, "P2": 1}), goal="profit")
    assert (solution.objective, solution.mu) == (pytest.approx(38), None)
    assert "revenue" in solution.warnings[0]


def test_sets_out_of_reach_give_the_most_and_the_extra_time():
    solution = solve(PLAN, goal="time")
    assert (solution.sets_asked, solution.mu) == (1, pytest.approx(0.75))
    assert solution.objective == solve(PLAN, goal="time", sets="max").objective
    assert solution.extra_time == pytest.approx([1, 0])
    assert solution.warnings[0].startswith("1 set cannot be made: only 'M1' can make 'P1'")


@pytest.mark.parametrize("rules", [{}, {"setup": 0.5}, {"time_step": 3}])
def test_the_extra_time_is_enough_and_no_less_is(rules):
    plan = Plan([[2, 4, 1], [0, 1, 3], [5, 0, 1]], [3, 6, 0], [20, 9, 30]).with_rules(**rules)
    extra = solve(plan, goal="time").extra_time
    for share, asked in (1, None), (0.999, 1):
        time = dict(zip(plan.machines, plan.time + share * extra, strict=True))
        assert solve(plan.with_changes(time=time), goal="time").sets_asked == asked


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (Plan([[2, 0]], [3], [1, 1]), "no machine can make 'P2'"),
        (PLAN.with_columns(limits={"Crew": 5}, usage=CREW), "the limit 'Crew' runs out"),
        (PLAN.with_rules(max_time=3.5), "the max_time of 'P1' runs out"),
    ],
)
def test_no_extra_time_would_do(plan, words):
    solution = solve(plan, goal="time")
    assert solution.sets_asked == 1 and solution.extra_time is None
    assert (
        solution.warnings[1].startswith("no extra machine time") and words in solution.warnings[1]
    )


def test_minimums_leave_fewer_sets():
    plan = Plan([[1, 1]], [10], [4, 1]).with_columns(price={"P1": 1, "P2": 1}, min={"P2": 8})
    solution = solve(plan, goal="profit", sets=1)
    assert (solution.sets_asked, solution.mu) == (1, pytest.approx(0.5))
    assert np.allclose(solution.extra_time, 2) and "beside the min" in solution.warnings[0]

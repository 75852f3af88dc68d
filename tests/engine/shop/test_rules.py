from decimal import Decimal

import numpy as np
import pytest
from pytest import approx

from benchmarks.families import make
from bronfeld_cli import InputError, Plan, Trace, solve
from tests.engine.judges import assert_feasible, brute_force_runs, brute_force_steps, times_of
from tests.engine.plans import PAPER_MU, paper_plan


def assert_keeps_to_rules(solution):
    assert_feasible(solution)
    step, least, cap = solution.plan.rules[:3]
    for (i, _), time in times_of(solution).items():
        assert not step[i] or Decimal(str(time)) % Decimal(str(step[i])) == 0
        assert time >= least[i]
    assert (np.bincount(solution.runs.machine, minlength=len(cap))[cap > 0] <= cap[cap > 0]).all()


def tiny_plan(seed, stepped):
    rng = np.random.default_rng(seed)
    m, n = (3, rng.integers(2, 4)) if stepped else rng.permutation([2, 3])
    rates = rng.integers(1, 9, (m, n)) if seed % 2 else 10 ** rng.uniform(-1.5, 1.5, (m, n))
    unit = rng.choice([0.1, 0.25, 1, 8])
    time = (rng.integers(2, 12, m) * unit / 2).round(6)
    plan = Plan(rates * (rng.random((m, n)) < 0.85), time, rng.integers(1, 5, n))
    return plan.with_rules(
        time_step=unit * stepped,
        min_run=(rng.choice([0, 1.5, 2], m) * unit).round(6),
        max_products=rng.choice([0, 1, 2], m),
    )


@pytest.mark.parametrize(
    ("rule", "mu"),
    [
        ({"time_step": 1}, 1.0729411765),
        ({"time_step": 8}, 1.0133333333),
        ({"min_run": 20}, 0.9851851852),
        ({"max_products": 2}, 1.0133333333),
    ],
    ids=str,
)
def test_the_papers_example(rule, mu):
    solution = solve(paper_plan(), **rule)
    assert (solution.mu, solution.status) == (approx(mu, abs=1e-9), "optimal")
    assert solution.continuous_mu == approx(PAPER_MU)
    assert solution.machine_prices is None and "rules" in solution.no_prices_reason
    assert_keeps_to_rules(solution)


@pytest.mark.parametrize("stepped", [True, False])
@pytest.mark.parametrize("seed", range(12))
def test_brute_force_agrees(seed, stepped):
    plan = tiny_plan(seed, stepped)
    solution = solve(plan)
    best = (brute_force_steps if stepped else brute_force_runs)(plan)
    assert (solution.mu, solution.status) == (approx(best, rel=1e-8), "optimal")
    assert bool(solution.warnings) == (best == 0)
    assert_keeps_to_rules(solution)


@pytest.mark.parametrize("seed", range(20))
def test_the_papers_method_claims_no_more_than_it_proved(seed):
    given = tiny_plan(seed, stepped=True)
    plan = Plan.from_pairs(given.machine, given.product, given.rate, given.time, given.assortment)
    solution = solve(plan := plan.with_rules(time_step=given.rules.time_step), method="paper")
    best = brute_force_steps(plan)
    assert solution.mu <= best * (1 + 1e-9) and best <= solution.upper_bound * (1 + 1e-9)
    assert_keeps_to_rules(solution)


@pytest.mark.parametrize(
    ("rule", "share"),
    [({"time_step": 1}, 0.97), ({"min_run": 8}, 0.95), ({"max_products": 2}, 0.95)],
    ids=str,
)
def test_our_own_search_comes_close(rule, share, without_highs):
    trace = Trace(verbose=False)
    solution = solve(Plan.from_pairs(*make("uniform", "sparse", 40, 40)), trace=trace, **rule)
    assert share * solution.continuous_mu < solution.mu < solution.upper_bound
    assert solution.status == "limit"
    own = [iteration.counts for iteration in trace.iterations if iteration.phase == "rules"]
    assert any(counts["exchange"] > 1 for counts in own)
    assert_keeps_to_rules(solution)


def test_our_own_search_finds_the_only_way_to_make_a_set(without_highs):
    rates = np.triu(np.arange(1.0, 31) ** 2 * np.ones((30, 1)))
    solution = solve(Plan(rates, None, np.ones(30)), max_products=1)
    assert solution.runs.machine.tolist() == solution.runs.need.tolist() == list(range(30))


def test_our_own_search_finds_a_plan_far_under_the_bound(without_highs):
    solution = solve(Plan.from_pairs(*make("similar", "dense", 60, 60)), max_products=1)
    assert 0.05 < solution.mu < 0.1 < 1 < solution.continuous_mu


def test_a_rule_that_the_continuous_plan_keeps_needs_no_search():
    trace = Trace()
    solution = solve(paper_plan(), max_products=9, trace=trace)
    assert (solution.mu, solution.status) == (approx(PAPER_MU), "optimal")
    assert "highs" not in {iteration.phase for iteration in trace.iterations}


@pytest.mark.parametrize("spare", ["idle", "fill", "balance"])
def test_spare_time_keeps_to_the_rules(spare):
    solution = solve(paper_plan(), time_step=0.1, min_run=5, max_products=3, spare=spare)
    assert (solution.mu, solution.status) == (approx(1.07942029), "optimal")
    assert_keeps_to_rules(solution)
    assert solution.machine_columns["idle"].any() == (spare == "idle")
    if spare == "idle":  # no run could be a step shorter
        machine, product, time = solution.runs
        surplus = solution.product_columns["surplus"][product]
        assert (surplus < np.where(time > 5, 0.1, 5) * solution.runs.rates(solution.plan)).all()
        assert len(machine) >= 16


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"min_run": 5}, "--min-run leaves no machine with time for a run of 'Pin'"),
        ({"time_step": 6}, "--time-step leaves no machine with time for a run of 'Pin'"),
        ({"max_products": 1}, "--max-products leaves room for only 1 run of the 2 products 'Bolt'"),
        ({"min_run": 4}, "--min-run leaves room for only 1 run of the 2 products 'Bolt', 'Nut'"),
    ],
    ids=str,
)
def test_rules_that_leave_no_set_are_named(rule, words):
    solution = solve(Plan([[1, 1, 0], [0, 0, 1]], [7, 4], [1] * 3, products=NAMES), **rule)
    assert (solution.mu, solution.status) == (0, "optimal")
    assert words in solution.warnings[0]


NAMES = ["Bolt", "Nut", "Pin"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "paper", "min_run": 1}, "paper cannot take --min-run"),
        ({"method": "paper", "max_products": 1}, "paper cannot take --max-products"),
        ({"method": "paper", "spare": "balance"}, "paper cannot take --spare balance"),
        ({"method": "paper", "sensitivity": True}, "paper cannot take --sensitivity"),
        ({"time_step": 1, "sensitivity": True}, "--sensitivity needs prices"),
        ({"time_step": 1e-9}, "use a larger step"),
        ({"max_products": 1.5}, "whole number"),
        ({"min_run": -1}, "min_run"),
        ({"method": "simplex"}, "use exchange or paper"),
        ({"spare": "all"}, "use idle, fill or balance"),
        ({"epsilon": float("nan")}, "--epsilon"),
        ({"time_limit": -1}, "--time-limit"),
    ],
    ids=str,
)
def test_options_that_cannot_work_are_refused_before_any_trace(options, words):
    trace = Trace()
    with pytest.raises(InputError, match=words):
        solve(paper_plan(), trace=trace, **options)
    assert not trace.steps


def test_the_time_limit_leaves_a_plan_and_a_true_gap():
    plan = Plan.from_pairs(*make("uniform", "dense", 60, 60))
    solution = solve(plan, time_step=1, time_limit=1)
    assert solution.status == "limit"
    assert 0 < solution.mu < solution.upper_bound <= solve(plan).upper_bound * (1 + 1e-9)
    assert_keeps_to_rules(solution)


def test_what_a_whole_step_makes_beyond_the_sales_earns_nothing():
    plan = Plan([[3], [7]], [9, 20], [10]).with_columns(price=5, cost=1)
    solution = solve(plan, goal="profit", sets=1, time_step=2)
    assert (solution.objective, solution.status) == (approx(10 * 5 - 12 * 1), "optimal")

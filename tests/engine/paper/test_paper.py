import numpy as np
import pytest
from pytest import approx

from benchmarks.families import make
from bronfeld_cli import Plan, Trace, solve
from bronfeld_cli.engine.paper import tree as paper
from tests.engine.judges import assert_feasible, times_of
from tests.engine.plans import KINDS, PAPER_MU, lathes, paper_plan, random_plan


def test_the_papers_example_from_its_own_first_mu():
    trace = Trace(verbose=False)
    solution = solve(paper_plan(), method="paper", trace=trace)
    assert (round(solution.mu, 2), solution.status) == (1.08, "within_epsilon")
    assert solution.mu <= PAPER_MU <= solution.upper_bound <= solution.mu * 1.0001
    assert solution.product_prices is None and solution.no_prices_reason
    first, second = trace.iterations[:2]
    assert first.mu == approx(0.1072, abs=5e-5)
    assert second.alpha == approx(first.mu / 10)


def test_a_failure_goes_half_way_back_and_shortens_the_step():
    trace = Trace(verbose=False)
    solve(lathes(), method="paper", trace=trace)
    k = [iteration.outcome for iteration in trace.iterations].index("infeasible")
    before, failed, halved, following = trace.iterations[k - 1 : k + 3]
    assert halved.mu == approx((before.mu + failed.mu) / 2)
    assert following.alpha == approx(halved.mu / 100)


@pytest.mark.parametrize("kind", KINDS)
def test_mu_and_its_bound_bracket_the_optimum(kind, monkeypatch):
    monkeypatch.setattr(paper, "_UNDO_WORK", 10_000)
    for seed in range(6):
        plan = random_plan(kind, seed, largest=5)
        best, solution = solve(plan).mu, solve(plan, method="paper")
        assert assert_feasible(solution) <= best * (1 + 1e-9)
        assert best <= solution.upper_bound * (1 + 1e-9)
        assert solution.mu >= best / 5
        assert (solution.status == "limit") == (solution.upper_bound > solution.mu * 1.0001)


def test_an_undecided_iteration_leaves_the_bound(monkeypatch):
    monkeypatch.setattr(paper, "_UNDO_WORK", 0)
    trace = Trace(verbose=False)
    solution = solve(Plan.from_pairs(*make("uniform", "dense", 8, 8)), method="paper", trace=trace)
    pairs = list(zip(trace.iterations, trace.iterations[1:], strict=False))
    undecided = [(before, now) for before, now in pairs if now.outcome == "undecided"]
    assert undecided and all(now.upper == before.upper for before, now in undecided)
    assert solution.status == "limit"


def test_a_spent_budget_still_gives_a_plan(monkeypatch):
    monkeypatch.setattr(paper, "_TOTAL_WORK", 0)
    solution = solve(paper_plan(), method="paper")
    assert solution.status == "limit"
    assert 0.5 < assert_feasible(solution) <= PAPER_MU <= solution.upper_bound
    assert "within its budget" in solution.warnings[0]


def test_more_fixings_than_python_has_stack():
    solution = solve(Plan(np.ones((1500, 1)), None, [1]), method="paper", epsilon=1400)
    assert len(solution.runs.time) > 100
    solution = solve(Plan(np.ones((1, 1500)), [1500], np.ones(1500)), method="paper", epsilon=2)
    assert len(solution.runs.time) == 1500


def test_epsilon_zero_ends():
    assert solve(lathes(), method="paper", epsilon=0).mu == approx(260 / 3, rel=1e-9)


def test_both_paths_agree(compile_always):
    plain = solve(paper_plan(), method="paper")
    compile_always()
    assert times_of(solve(paper_plan(), method="paper")) == times_of(plain)


def test_the_trace_says_where_mu_came_from_and_why_it_failed():
    trace = Trace(verbose=False)
    traced = solve(paper_plan(), method="paper", trace=trace)
    assert traced.mu == solve(paper_plan(), method="paper").mu
    assert "μ_b = 1.07" in trace.iterations[0].origin
    failed = [row for row in trace.iterations if row.outcome == "infeasible"]
    assert failed and all(row.origin for row in trace.iterations)
    for row in failed:
        assert row.shortage.machines == (6, 7) and "'M07' and 'M08'" in row.reason
        assert row.shortage.bound == approx(PAPER_MU) and row.mu > PAPER_MU

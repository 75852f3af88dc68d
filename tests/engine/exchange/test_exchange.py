import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from benchmarks.families import CASES, make
from bronfeld_cli import Plan, solve
from bronfeld_cli.engine.exchange import guess
from tests.engine.judges import assert_feasible, assert_proved, highs_mu, priced_bound, times_of
from tests.engine.plans import KINDS, PAPER_MU, SAMPLES, grid, lathes, paper_plan, random_plan


def test_kantorovichs_lathes():
    solution = solve(lathes())
    assert solution.mu == approx(260 / 3, rel=1e-12)
    assert solution.whole_sets == 86
    assert solution.product_prices == approx([2 / 3, 1 / 3])
    assert_proved(solution)


def test_the_papers_example():
    solution = solve(paper_plan())
    assert solution.mu == approx(PAPER_MU, rel=1e-12)
    assert solution.machines.query("price > 0")["name"].tolist() == ["M07", "M08"]
    assert solution.products.query("price > 0")["name"].tolist() == ["P01", "P03", "P04", "P05"]
    assert_proved(solution)


@pytest.mark.parametrize("kind", KINDS)
def test_every_answer_is_proved_and_makes_no_surplus(kind):
    for seed in range(40):
        solution = solve(random_plan(kind, seed))
        assert_proved(solution)
        assert not solution.product_columns["surplus"].any()


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "spread"])
def test_highs_agrees(kind):
    for seed in range(10):
        plan = random_plan(kind, seed)
        assert solve(plan).mu == approx(highs_mu(plan), rel=1e-7, abs=1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_order_and_units_change_mu_as_they_should(kind):
    rng = np.random.default_rng(1)
    for seed in range(8):
        plan = random_plan(kind, seed)
        rates, mu = grid(plan), solve(plan).mu
        rows, columns = map(rng.permutation, rates.shape)
        shuffled = Plan(rates[rows][:, columns], plan.time[rows], plan.assortment[columns])
        assert solve(shuffled).mu == approx(mu, rel=1e-9)
        minutes, grams = (10 ** rng.uniform(-6, 6, size) for size in rates.shape)
        other = Plan(rates / minutes[:, None] * grams, plan.time * minutes, plan.assortment * grams)
        assert solve(other).mu == approx(mu, rel=1e-9)
        assert solve(Plan(rates, 3 * plan.time, 2 * plan.assortment)).mu == approx(1.5 * mu)


def test_both_paths_give_the_same_bits(compile_always):
    plans = [random_plan(kind, seed, largest=20) for kind in KINDS for seed in range(5)]
    plain = [solve(plan) for plan in plans]
    compile_always()
    for expected, found in zip(plain, map(solve, plans), strict=True):
        assert times_of(found) == times_of(expected)
        assert found.bounds == expected.bounds


@pytest.mark.parametrize("case", CASES)
def test_each_benchmark_family_is_proved(case, compile_always):
    rates, pattern, m, n = CASES[case]
    shrink = max(m, n) // (60 if pattern == "dense" else 1000)
    compile_always()
    plan = Plan.from_pairs(*make(rates, pattern, max(m // shrink, 5), max(n // shrink, 5), seed=7))
    assert_proved(solve(plan))


@pytest.mark.parametrize("gain", [1.0, 1.5, 1e3, 1e-3])
def test_prices_along_a_long_chain_stay_within_range(gain, compile_always):
    n = 600
    machine, product = np.repeat(np.arange(n), 2)[:-1], np.repeat(np.arange(n), 2)[1:]
    rate = np.where(machine == product, 1.0, gain)
    compile_always()
    assert_proved(solve(Plan.from_pairs(machine, product, rate, np.ones(n), np.ones(n))))


def test_a_small_plan_does_not_load_the_compiler():
    code = (
        "import sys, bronfeld_cli as b; b.solve(b.read_plan(sys.argv[1]), spare='balance');"
        "print(sorted({'llvmlite.binding', 'pandas', 'highspy'} & sys.modules.keys()))"
    )
    command = [sys.executable, "-c", code, SAMPLES / "bronfeld.csv"]
    assert subprocess.check_output(command, text=True, cwd=SAMPLES.parent) == "[]\n"


def test_products_that_cannot_be_made_are_named():
    plan = Plan([[1, 0, 0], [1, 2, 0]], [5, 0], [1, 1, 1], products=["Bolt", "Nut", "Pin"])
    solution = solve(plan)
    assert (solution.mu, solution.upper_bound, solution.status) == (0, 0, "optimal")
    assert solution.warnings == (
        "no machine can make 'Pin', so no set can be made",
        "the machines that can make 'Nut' have no time, so no set can be made",
    )


def test_a_plan_with_no_rates_makes_nothing():
    assert solve(Plan([[0, 0]], [1], [1, 1]), spare="fill").mu == 0


def test_epsilon_stops_early_with_a_true_bracket():
    plan = Plan.from_pairs(*make("uniform", "sparse", 60, 60))
    exact, rough = solve(plan), solve(plan, epsilon=0.5)
    assert rough.status == "within_epsilon"
    assert rough.mu < exact.mu < rough.upper_bound <= rough.mu + 0.5
    assert assert_feasible(rough) < priced_bound(rough) == approx(rough.upper_bound)


@pytest.mark.parametrize("rates", ["uniform", "similar", "equal", "spread"])
@pytest.mark.parametrize("pattern", ["dense", "sparse"])
def test_with_no_time_at_all_the_plan_is_still_useful(rates, pattern, compile_always):
    compile_always()
    size = 100 if pattern == "dense" else 1000
    plan = Plan.from_pairs(*make(rates, pattern, size, size))
    best, hurried = solve(plan).mu, solve(plan, time_limit=0)
    assert hurried.status == ("optimal" if (rates, pattern) == ("equal", "dense") else "limit")
    assert best / 2 < assert_feasible(hurried) <= best * (1 + 1e-12)
    assert best <= priced_bound(hurried) * (1 + 1e-9)


def test_progress_reports_true_brackets(monkeypatch):
    monkeypatch.setattr(guess, "_SURVEY_SECONDS", 0)
    plan, seen = Plan.from_pairs(*make("uniform", "sparse", 60, 60)), []
    mu = solve(plan, progress=seen.append).mu
    assert {report.stage for report in seen} == {"pricing", "search"}
    assert all(r.lower <= mu * (1 + 1e-9) and mu <= r.upper * (1 + 1e-9) for r in seen)
    assert any(p.stage == "pricing" and p.lower > 0.8 * p.upper for p in seen)

"""Our own search on plant-like plans. Its first iterations do not depend on the clock."""

import os
import subprocess
import sys
from collections import Counter
from queue import SimpleQueue

import numpy as np
import pytest
from pytest import approx

from benchmarks import shops
from benchmarks.families import make
from bronfeld_cli import Plan, Trace, solve
from bronfeld_cli.engine import shop
from bronfeld_cli.engine.shop import closing, scout, sideline
from bronfeld_cli.engine.shop.mip import ShopMip
from bronfeld_cli.model.given import Given
from tests.cli.running import ROOT
from tests.engine.judges import times_of


def presses():
    return shops.presses(16, 90).with_changes(time={"M1": 300, "M16": 300})


def per_product(values):
    return Given(values, product=np.arange(len(values)))


def with_prices(plan):
    unit_cost = np.bincount(plan.need, plan.pairs.columns["time_cost"] / plan.rate)
    unit_cost /= np.bincount(plan.need)
    price = unit_cost * np.random.default_rng(0).uniform(0.9, 2, len(unit_cost))
    return plan.with_columns(price=per_product(price), max=per_product(1.5 * plan.assortment))


def with_crew(plan):
    usage = [{"limit": "Crew", "per_hour": 1}]
    return plan.with_columns(limits={"Crew": 0.8 * plan.time.sum()}, usage=usage)


def with_stock(plan):
    return plan.with_columns(stock=per_product(plan.assortment * (np.arange(90) % 3) / 2))


CASES = {
    "set-ups": (presses(), {}),
    "unsplit": (presses(), {"max_machines": 1}),
    "jobs": (shops.jobs(10, 80), {"setup": 0.5}),
    "cost": (presses(), {"goal": "cost", "sets": 0.8}),
    "assignment": (shops.assignment("D", 10, 100), {"goal": "cost"}),
    "time": (presses(), {"sets": 0.8, "max_machines": 2}),
    "level": (presses(), {"goal": "level", "sets": 0.8}),
    "profit": (with_prices(presses()), {"goal": "profit"}),
    "profit in steps": (with_prices(presses()), {"goal": "profit", "time_step": 0.25}),
    "shortage": (presses(), {"goal": "shortage", "sets": 4}),
    "crew": (with_crew(presses()), {}),
    "stock": (with_stock(presses()), {"max_time": 90}),
    "released rules": (presses(), {"time_step": 0.25, "min_run": 1, "max_products": 9}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_search_alone_comes_close_and_its_trace_replays(case, without_highs, compile_always):
    compile_always()
    (plan, options), trace, brief = CASES[case], Trace(), Trace(verbose=False)
    solution = solve(plan, trace=trace, **options)
    assert solution.gap < 0.02 and solution.sets_asked is None
    for iteration, steps in zip(trace.iterations, trace.steps, strict=True):
        assert Counter(x.estimate_class or x.kind for x in steps) == +Counter(iteration.counts)
        if iteration.outcome == "feasible":
            times = {(i, j): time for step in steps for i, j, time in step.changes}
    assert {pair: time for pair, time in times.items() if time} == times_of(solution)
    solve(plan, trace=brief, **options)
    assert brief.iterations == trace.iterations


@pytest.mark.parametrize(
    ("plan", "options"),
    [
        (shops.assignment("C", 8, 56), {"goal": "cost"}),
        (shops.jobs(4, 12), {"setup": 1}),
        (Plan.from_pairs(*make("uniform", "dense", 8, 8)), {"min_run": 20}),
    ],
    ids=["assignment", "jobs", "min run"],
)
def test_a_proved_plan_is_the_same_compiled_or_not(plan, options, compile_always):
    slow = solve(plan, **options)
    compile_always()
    fast = solve(plan, **options)
    assert slow.status == fast.status == "optimal"
    assert times_of(slow) == times_of(fast) and slow.bounds == fast.bounds


def test_a_small_plan_compiles_nothing(tmp_path):
    script = (
        "from tests.engine.plans import paper_plan; from bronfeld_cli import solve;"
        "stages = set(); solve(paper_plan(), min_run=20, progress=lambda p: stages.add(p.stage));"
        "print(*stages)"
    )
    env = os.environ | {"BRONFELD_CACHE_DIR": str(tmp_path), "BRONFELD_COMPILE": "auto"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=env, cwd=ROOT, text=True)
    assert "rules" in printed.split() and "compiling" not in printed.split()


@pytest.mark.parametrize("rules", [{}, {"max_machines": 1}], ids=str)
def test_there_is_a_plan_even_with_no_time(rules):
    solution = solve(presses(), time_limit=0, **rules)
    assert 0 < solution.mu < solution.upper_bound and not solution.highs_ran


def test_with_too_little_time_for_highs_the_search_keeps_it(monkeypatch):
    monkeypatch.setattr(shop, "_HIGHS_SECONDS_PER_PAIR", np.inf)
    solution = solve(presses(), time_limit=1)
    assert solution.mu > 0 and not solution.highs_ran


@pytest.mark.parametrize("finder", ["rules", "highs"])
def test_a_plan_found_on_the_side_counts_if_the_gap_stays_open(finder, monkeypatch):
    class Silent(ShopMip):
        def __init__(self, best):
            super().__init__(best)
            self._highs.stop()
            self._highs._news = SimpleQueue()

    def halved(search, best):
        best.offer(hasty.runs._replace(time=hasty.runs.time / 2))

    plan, trace, lowers = shops.jobs(20, 30), Trace(), [0.0]
    hasty = solve(plan, time_limit=0)
    monkeypatch.setattr(shop.EjectionSearch, "open", halved)
    monkeypatch.setattr(closing, "ShopMip", Silent)
    monkeypatch.setattr(scout, "usable_cores", lambda: 2 if finder == "highs" else 1)
    monkeypatch.setattr(sideline, "_SCOUT_AFTER", 0.0)
    monkeypatch.setattr(sideline, "_SMALL_SEARCH_AFTER", np.inf if finder == "highs" else 0.0)
    solution = solve(
        plan,
        trace=trace,
        progress=lambda now: lowers.append(now.lower),
        stop=lambda: lowers[-1] > 0.6 * hasty.mu,
    )
    found = trace.iterations[-2 - (trace.iterations[-1].phase == "spare")]
    assert (found.phase, found.origin) == (finder, closing._FROM_SIDELINE[finder])
    assert found.lower == approx(solution.mu) and solution.mu > 0.6 * hasty.mu


def test_a_set_up_and_a_minimum_run_enter_the_bound(without_highs):
    plan = Plan([[1, 1], [1, 1]], [10, 10], [2, 6])
    assert solve(plan, sets=1, setup=1, min_run=4).objective_bound == approx((1 + 4) + (1 + 6))

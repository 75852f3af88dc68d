"""What the trace says of its iterations is worked out again from the plan."""

import re
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from benchmarks.families import make
from bronfeld_cli import Plan, Trace, solve
from bronfeld_cli.engine.classes.shortage import shortage_in_words
from bronfeld_cli.engine.exchange import origins
from bronfeld_cli.model.trace import Shortage
from tests.engine.plans import KINDS, grid, random_plan


def iterations(plan, **options):
    trace = Trace(verbose=False)
    solve(plan, trace=trace, **options)
    return [iteration for iteration in trace.iterations if iteration.phase == "search"]


def plans(kind):
    for seed in range(10):
        plan = random_plan(kind, seed)
        stock = np.random.default_rng(seed).integers(0, 3, len(plan.assortment)) * plan.assortment
        yield plan.with_columns(stock=stock) if seed % 2 else plan


def test_a_shortage_is_true_of_its_needs_and_machines_alone():
    seen = []
    for plan in (plan for kind in KINDS for plan in plans(kind)):
        rates, m = grid(plan), len(plan.time)
        for iteration in iterations(plan):
            failed = iteration.outcome == "infeasible"
            assert bool(iteration.shortage) == bool(iteration.reason) == failed
            if failed:
                needs, machines, bound = map(np.array, iteration.shortage)
                real, stocks = machines[machines < m], machines[machines >= m] - m
                assert real.tolist() == np.flatnonzero(rates[:, needs].any(axis=1)).tolist()
                assert set(np.flatnonzero(plan.stock)[stocks]) == {*needs[plan.stock[needs] > 0]}
                alone = Plan(rates[:, needs], plan.time, plan.assortment[needs])
                most = solve(alone.with_columns(stock=plan.stock[needs])).mu
                assert most <= bound * (1 + 1e-9) and bound < iteration.mu * (1 + 1e-11)
                assert f"at most {bound:.7g} sets" in iteration.reason
                seen.append(len(stocks))
    assert min(seen) == 0 < max(seen)


def test_every_mu_comes_from_where_its_origin_says():
    sources = set()
    for plan in (plan for kind in KINDS for plan in plans(kind)):
        first, *_ = found = iterations(plan)
        for before, iteration in pairwise(found):
            assert iteration.origin in (origins.REFUTED, origins.NUDGED)
            wanted = before.shortage.bound if iteration.origin == origins.REFUTED else before.mu
            assert iteration.mu == approx(wanted, rel=1e-10) and iteration.mu < before.mu
        if first.mu == 0:
            assert re.match("No machine can make|Only .* at most 0 sets", first.origin)
            continue
        upper, source, lower = re.fullmatch(
            r"The first upper bound, (\S+), comes from (\w+).* makes (\S+) sets\. μ is the upper.*",
            first.origin,
        ).groups()
        assert float(upper) == approx(first.mu, rel=1e-6)
        assert float(lower) <= found[-1].lower * (1 + 1e-6)
        needed = plan.assortment > 0
        sets = (grid(plan) * plan.time[:, None])[:, needed] / plan.assortment[needed]
        stock = plan.stock[needed] / plan.assortment[needed]
        q, p = sets.sum(axis=0) + stock, (sets.max(axis=1).sum() + stock.sum()) / needed.sum()
        assert first.mu <= min(q.min(), p) * (1 + 1e-9)
        if source == "Q":
            named = re.search(r"Q: 'P(\d+)'", first.origin)[1]
            assert first.mu == approx(q[needed[: int(named)].sum() - 1])
        elif source == "P":
            assert first.mu == approx(p)
        sources.add(source)
    assert sources == {"P", "Q", "the"}


@pytest.mark.parametrize("options", [{"epsilon": 0.5}, {"time_limit": 0}], ids=str)
def test_a_search_that_ends_early_says_so(options):
    found = iterations(Plan.from_pairs(*make("uniform", "sparse", 60, 60)), **options)
    assert ["first upper bound" in i.origin for i in found] == [True] + [False] * (len(found) - 1)
    assert all("ending early" in iteration.origin for iteration in found)


@pytest.mark.parametrize(
    ("needs", "machines", "words"),
    [
        ((0,), (1,), "Only 'M2' can make 'P1', and all its time gives at most 2.5 sets."),
        (
            (0, 2),
            (0, 1, 8),
            "Only 'M1' and 'M2' can make 'P1' and 'P3', "
            "and the stock and all their time give at most 2.5 sets.",
        ),
        ((1,), (8,), "No machine can make 'P2', and the stock gives at most 2.5 sets."),
        (
            range(7),
            range(8),
            "The machines cannot cover 'P1', 'P2', 'P3', 'P4', 'P5' and 2 more: "
            "all their time gives at most 2.5 sets.",
        ),
    ],
)
def test_a_shortage_in_words(needs, machines, words):
    plan = Plan(np.ones((8, 8)), np.ones(8), np.ones(8))
    assert shortage_in_words(plan, Shortage(tuple(needs), tuple(machines), 2.5)) == words

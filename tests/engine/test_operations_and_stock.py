"""Routings and stock in the search on μ, against a model that was written apart."""

import numpy as np
import pytest
from pytest import approx

from bronfeld_cli import Plan, Trace, solve
from bronfeld_cli.engine import sensitivity
from bronfeld_cli.engine.spare.filling import filled, topped_up
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.breaches import breaches
from tests.engine.plants import random_plant
from tests.engine.sensitivity.test_sensitivity import check_machine, check_product, rows

FEATURES = [("operations",), ("stock",), ("operations", "stock")]


@pytest.mark.parametrize("features", FEATURES, ids="+".join)
def test_mu_and_its_proof(features):
    for seed in range(40):
        plant = random_plant(seed, *features)
        solution = solve(plant.plan())
        assert (solution.status, solution.mu) == ("optimal", approx(plant.best(), rel=1e-9))
        machines, products = solution.machines, solution.products
        stock = products.get("stock", 0)
        worth = machines.price @ machines.available + (products.price * stock).sum()
        assert worth == approx(solution.mu) and products.price @ products.assortment == approx(1)
        wanted = np.maximum(products.assortment * solution.mu - stock, 0)
        assert products.output.tolist() == approx(wanted.tolist(), abs=1e-9)


@pytest.mark.parametrize("features", FEATURES, ids="+".join)
def test_the_papers_method_brackets_mu(features):
    for seed in range(4):
        plant = random_plant(seed, *features, largest=2)
        solution, best = solve(plant.plan(), method="paper"), plant.best()
        assert 0.9 * best <= solution.mu <= best * (1 + 1e-9) <= solution.upper_bound * (1 + 2e-9)


@pytest.mark.parametrize("spare", ["fill", "balance"])
def test_spare_time_keeps_mu(spare):
    for seed in range(20):
        plant = random_plant(seed, "operations", "stock")
        solution = solve(plant.plan(), spare=spare)
        assert solution.mu == approx(plant.best(), rel=1e-9)
        assert spare == "balance" or solution.machines.idle.sum() == 0


@pytest.mark.parametrize("grow", [filled, topped_up])
@pytest.mark.parametrize("rule", ["time_step", "min_run", "max_products", "max_machines"])
def test_spare_time_keeps_to_set_ups_and_limits(grow, rule):
    for seed in range(6):
        plan = random_plant(seed, "operations", "setup", "limits", "max_time", rule).plan()
        runs = grow(plan, Allocation.empty())
        assert len(runs.time) and not breaches(plan, runs)
        if grow is filled:
            assert filled(plan, runs).time.sum() == approx(runs.time.sum())


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("features", FEATURES, ids="+".join)
def test_sensitivity_by_solving_the_changed_plan(features, exact, monkeypatch):
    if not exact:
        monkeypatch.setattr(sensitivity, "_MOST_PROBING", 0)
    for seed in range(5):
        plan = random_plant(seed, *features, largest=3).plan()
        solution = solve(plan, sensitivity=True)
        found = solution.sensitivity
        assert (found.machines["name"], found.products["name"]) == (
            list(plan.machines),
            list(plan.products),
        )
        assert ("operation" in found.pairs) == ("operations" in features)
        for row in rows(found.machines):
            check_machine(plan, solution.mu, row, exact)
        for row in rows(found.products):
            check_product(plan, solution.mu, row, exact)


def test_the_trace_ends_with_the_runs_that_stock_leaves_to_make():
    plan, trace = Plan([[2, 4]], [10], [1, 1], stock=[4, 100]), Trace()
    solution = solve(plan, trace=trace)
    assert solution.mu == approx(24)
    assert [step.changes for step in trace.steps[-1]] == [((0, 0, approx(10)),)]
    assert solution.products.surplus.tolist() == approx([0, 76])


def test_stock_alone_can_cover_a_product():
    assert solve(Plan([[2, 0]], [10], [1, 2], stock=[0, 6])).mu == approx(3)


def test_an_operation_that_no_machine_does_is_named():
    plan = Plan.from_pairs([0, 0], [0, 0], [3, 0], [8], [1], operation=["turn", "grind"])
    solution = solve(plan)
    assert solution.mu == 0
    assert solution.warnings == ("no machine can do 'P1 (grind)', so no set can be made",)

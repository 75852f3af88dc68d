"""A program written against the Python API of the release e557ed0, where it passes too."""

import math

import pandas as pd
import pytest

import bronfeld_cli
from bronfeld_cli import BronfeldError, InputError, Plan, Solution, Trace, read_plan, solve
from tests.compatibility.surface import RELEASED


@pytest.fixture
def plan():
    rates = pd.DataFrame({"Bolt": [30, None], "Nut": [60, 90]}, index=["Lathe", "Press"])
    return Plan(rates, {"Press": 6, "Lathe": 8}, {"Bolt": 1, "Nut": 2})


def unpacks_as(record, names: str) -> bool:
    return [*record] == [getattr(record, name) for name in names.split()]


def test_plans(plan):
    assert (plan.machines, plan.products) == (("Lathe", "Press"), ("Bolt", "Nut"))
    assert (plan.time.tolist(), plan.assortment.tolist()) == ([8, 6], [1, 2])
    dense = Plan([[30, 60], [0, 90]], [8, 6], [1, 2], machines="ab", products="xy")
    sparse = Plan.from_pairs([0, 0, 1], [0, 1, 1], [30, 60, 90], [8, 6], [1, 2])
    assert solve(plan).mu == solve(dense).mu == solve(sparse).mu == 240
    assert (sparse.machines, sparse.products) == (("M1", "M2"), ("P1", "P2"))
    assert solve(plan.with_changes(time={"Lathe": 9}, assortment={"Nut": 1})).mu == 270
    assert solve(plan.with_rules(time_step=[3, 0], min_run=1, max_products=2)).mu == 180
    assert read_plan(RELEASED / "lathes.csv", rates_are="units-per-time").notices == ()


def test_a_solution(plan):
    found = solve(plan)
    assert isinstance(found, Solution) and found.plan.machines == plan.machines
    assert (found.status, found.method, found.whole_sets) == ("optimal", "exchange", 240)
    assert (found.upper_bound, found.gap) == pytest.approx((240, 0))
    assert (found.continuous_mu, found.no_prices_reason, found.sensitivity) == (None, None, None)
    assert found.warnings == () and found.iterations >= 1
    assert list(found.allocation)[:4] == ["machine", "product", "time", "output"]
    assert list(found.machines)[:5] == ["name", "available", "used", "idle", "price"]
    assert list(found.products)[:5] == ["name", "assortment", "output", "surplus", "price"]
    assert found.machines["price"].tolist() == pytest.approx([30, 0])


def test_a_solution_under_rules(plan):
    found = solve(plan, time_step=3, time_limit=30, spare="fill")
    assert (found.mu, found.continuous_mu) == pytest.approx((180, 240))
    assert math.isnan(found.products["price"][0]) and found.no_prices_reason


def test_the_sensitivity(plan):
    found = solve(plan, sensitivity=True).sensitivity
    machines, products, pairs, exact = found
    assert exact and found.exact and machines is found.machines
    assert products is found.products and pairs is found.pairs
    assert {*machines} >= {"name", "available", "gain", "up_to", "loss", "down_to", "one_sided"}
    assert {*products} >= {"name", "assortment", "gain", "up_to", "loss", "down_to", "one_sided"}
    assert {*pairs} >= {"machine", "product", "rate", "break_even"}


@pytest.mark.parametrize("method", ["exchange", "paper"])
def test_the_records_of_a_run_unpack_as_they_did(method):
    trace, reports = Trace(), []
    solve(read_plan(RELEASED / "bronfeld.csv"), method=method, trace=trace, progress=reports.append)
    iteration, step = trace.iterations[0], trace.steps[0][0]
    assert unpacks_as(iteration, "t phase mu alpha outcome lower upper counts")
    assert set(iteration.counts) == {"A", "B", "C", "D", "exchange", "undo"}
    assert unpacks_as(step, "v kind changes estimate_class estimate p q")
    assert unpacks_as(step.changes[0], "machine product time")
    assert unpacks_as(reports[0], "stage iteration lower upper")


def test_errors():
    with pytest.raises(InputError) as raised:
        read_plan(RELEASED / "missing.csv")
    assert isinstance(raised.value, ValueError) and isinstance(raised.value, BronfeldError)
    assert len(raised.value.faults) == 1 and bronfeld_cli.__version__

"""Every figure is tested by solving the changed plan."""

import math

import numpy as np
import pytest
from pytest import approx

from benchmarks.families import make
from bronfeld_cli import Plan, solve
from bronfeld_cli.engine import sensitivity
from bronfeld_cli.engine.sensitivity import parts
from tests.engine.plans import KINDS, grid, lathes, paper_plan, random_plan


def rows(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def check_side(value, end, direction, predicted, solved, exact):
    """The prediction holds as far as `end`. If that is exact, it fails beyond."""
    if math.isnan(end):
        near = value * (1 + 1e-6 * direction)
        assert not exact
        assert math.isnan(predicted(near)) or solved(near) == approx(predicted(near), rel=1e-8)
        return
    assert (end - value) * direction >= -1e-9 * value
    far = 50 * value + 50 if math.isinf(end) else end
    for changed in ((value + far) / 2, far):
        assert changed == 0 or solved(changed) == approx(predicted(changed), rel=1e-7, abs=1e-12)
    if exact and 0 < end < math.inf:
        beyond = end * (4 if direction > 0 else 0.1)
        assert solved(beyond) < predicted(beyond) * (1 - 1e-11)


def check_machine(plan, mu, row, exact):
    def solved(time):
        return solve(plan.with_changes(time={row["name"]: time})).mu

    now = row["available"]
    check_side(now, row["up_to"], 1, lambda t: mu + row["gain"] * (t - now), solved, exact)
    if now > 0:
        check_side(now, row["down_to"], -1, lambda t: mu + row["loss"] * (t - now), solved, exact)


def check_product(plan, mu, row, exact):
    def solved(amount):
        return solve(plan.with_changes(assortment={row["name"]: amount})).mu

    def predicted(slope):
        return lambda amount: mu / (1 + (amount - now) * slope / mu)

    now = row["assortment"]
    if math.isinf(row["loss"]):
        assert solved(1e-9) == 0
    else:
        check_side(now, row["up_to"], 1, predicted(row["loss"]), solved, exact)
    if now > 0:
        check_side(now, row["down_to"], -1, predicted(row["gain"]), solved, exact)


def check_pair(plan, mu, row, exact):
    def solved(rate):
        rates = grid(plan)
        rates[plan.machines.index(row["machine"]), plan.products.index(row["product"])] = rate
        return solve(Plan(rates, plan.time, plan.assortment)).mu

    assert solved(min(row["break_even"], 1e4 * row["rate"])) == approx(mu, rel=1e-9)
    if exact and math.isfinite(row["break_even"]):
        assert solved(row["break_even"] * 1.01) > mu * (1 + 1e-10)


def check_all(plan, exact, every=1):
    solution = solve(plan, sensitivity=True)
    if solution.mu == 0:
        assert solution.sensitivity is None and "no sensitivity" in solution.warnings[-1]
        return
    assert solution.sensitivity.exact == exact
    checks = check_machine, check_product, check_pair
    for check, table in zip(checks, solution.sensitivity[:3], strict=True):
        for row in rows(table)[::every]:
            check(plan, solution.mu, row, exact)


@pytest.mark.parametrize("plan", [lathes, paper_plan])
def test_the_published_plans(plan, compile_always):
    compile_always()
    check_all(plan(), exact=True)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "spread"])
@pytest.mark.parametrize("exact", [True, False])
def test_small_plans(kind, exact, monkeypatch, compile_always):
    compile_always()
    if not exact:
        monkeypatch.setattr(sensitivity, "_MOST_PROBING", 0)
    for seed in range(4):
        check_all(random_plan(kind, seed, largest=4), exact)


def test_a_large_plan_has_ranges_of_some_width():
    plan = Plan.from_pairs(*make("uniform", "sparse", 600, 600))
    check_all(plan, exact=False, every=150)
    machines = solve(plan, sensitivity=True).sensitivity.machines
    assert (machines["down_to"] < plan.time).all() and (plan.time < machines["up_to"]).all()


@pytest.mark.parametrize("budget", [0, 1e9])
def test_a_tie_makes_prices_one_sided(budget, monkeypatch):
    monkeypatch.setattr(sensitivity, "_MOST_PROBING", budget)
    found = solve(Plan([[2, 0], [0, 4]], [4, 2], [1, 1]), sensitivity=True).sensitivity
    assert found.machines["gain"].tolist() == found.products["gain"].tolist() == [0, 0]
    assert found.machines["loss"] == approx([2, 4])
    assert found.machines["one_sided"].all() and found.products["one_sided"].all()
    assert not solve(lathes(), sensitivity=True).sensitivity.machines["one_sided"].any()


def test_with_too_many_ties_the_figures_are_unknown_and_not_wrong(monkeypatch):
    monkeypatch.setattr(sensitivity, "_MOST_PROBING", 0)
    monkeypatch.setattr(parts, "_MOST_TREES", 1)
    plan = Plan([[2, 1], [1, 2]], [1, 1], [1, 1])
    check_all(plan, exact=False)
    assert np.isnan(solve(plan, sensitivity=True).sensitivity.machines["gain"]).all()


def test_spare_time_does_not_change_the_figures():
    idle, full = (solve(paper_plan(), sensitivity=True, spare=spare) for spare in ("idle", "fill"))
    assert rows(idle.sensitivity.machines) == rows(full.sensitivity.machines)

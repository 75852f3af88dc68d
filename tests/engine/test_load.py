"""`load`, against a model that shares no code with it."""

import dataclasses

import highspy
import numpy as np
import pandas as pd
import pytest

from bronfeld_cli import InputError, Plan, solve
from bronfeld_cli.engine import load as engine
from bronfeld_cli.engine.load import load, overload_of
from bronfeld_cli.model.errors import CheckError


def even_loads(rates, time, orders):
    """The loads from the highest down: the least sum of the k highest, for each k in turn."""
    machines = np.flatnonzero(time)
    h = highspy.Highs()
    h.silent()
    x = {(i, j): h.addVariable() for i in machines for j in np.flatnonzero(rates[i])}
    for j in np.flatnonzero(orders):
        if made := [rates[i, j] * x[i, j] for i in machines if rates[i, j]]:
            h.addConstr(h.qsum(made) == float(orders[j]))
    sums = [0.0]
    for k in range(1, len(machines) + 1):
        level, above = h.addVariable(), [h.addVariable() for _ in machines]
        for i, over in zip(machines, above, strict=True):
            used = [x[i, j] for j in np.flatnonzero(rates[i])]
            h.addConstr(h.qsum([*used, -time[i] * (level + over)]) <= 0)
        highest = k * level + h.qsum(above)
        h.minimize(highest)
        sums.append(h.getObjectiveValue())
        h.addConstr(highest <= sums[-1] * (1 + 1e-10))
    return np.diff(sums)


def random_plant(seed):
    rng = np.random.default_rng(seed)
    m, n = rng.integers(1, 7), rng.integers(1, 16)
    rates = rng.integers(1, 6, (m, n)) * (rng.random((m, n)) < rng.uniform(0.1, 0.6))
    rates[rng.integers(m, size=n), np.arange(n)] = rng.integers(1, 6, n)
    return rng, rates.astype(float)


def loads_with_time(rows):
    return rows.load[rows.available > 0].to_numpy()


@pytest.mark.parametrize("seed", range(60))
def test_the_highest_load_is_lowest_and_then_the_next(seed):
    rng, rates = random_plant(seed)
    m, n = rates.shape
    time = rng.choice([0.0, 8, 20, 40], m, p=[0.1, 0.3, 0.3, 0.3])
    demand, stock = rng.integers(1, 60, n), rng.integers(0, 70, n) * (rng.random(n) < 0.3)
    found = load(Plan(rates, time, demand, stock=stock))
    orders = np.maximum(demand - stock, 0)
    expected = even_loads(rates, time, orders)
    assert loads_with_time(found.machines) == pytest.approx(expected, abs=1e-5)
    assert found.peak == pytest.approx(expected.max(initial=0), abs=1e-7)
    assert found.runs[0].output(found.plan) == pytest.approx(orders)
    unplaced = np.flatnonzero((orders > 0) & (time @ rates == 0))
    assert list(found.unplaced["product"]) == [f"P{j + 1}" for j in unplaced]
    assert found.fits == (not len(unplaced) and found.peak <= 1 + 1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_each_period_bears_its_own_demand_less_the_stock_that_is_left(seed):
    rng, rates = random_plant(seed)
    (m, n), months = rates.shape, ["Jan", "Feb", "Mar"]
    time, demand = rng.choice([8.0, 20], (m, 3)), rng.integers(1, 40, (n, 3))
    stock = rng.integers(0, 60, n)
    frames = (pd.DataFrame(table, columns=months) for table in (time, demand))
    rows = load(Plan(pd.DataFrame(rates), *frames, stock=stock)).machines
    orders = np.diff(np.maximum(demand.cumsum(1) - stock[:, None], 0), prepend=0)
    for t, month in enumerate(months):
        expected = even_loads(rates, time[:, t], orders[:, t])
        assert loads_with_time(rows[rows.period == month]) == pytest.approx(expected, abs=1e-5)
    assert (np.diff(rows.load) < 1e-7).all()


def test_every_operation_is_loaded_and_set_ups_and_limits_follow_the_runs():
    plan = Plan.from_pairs(
        [0, 1, 2],
        [0, 0, 0],
        [2.0, 2.0, 1.0],
        [10, 10, 10],
        [30],
        operation=["turn", "turn", "grind"],
        limits={"Crew": 40},
        usage=[{"limit": "Crew", "per_hour": 1}],
    )
    found = load(plan.with_rules(max_time=20), setup=1)
    assert found.machines.to_dict("list") == {
        "name": ["M3", "M1", "M2"],
        "available": [10, 10, 10],
        "required": pytest.approx([31, 8.5, 8.5]),
        "load": pytest.approx([3.1, 0.85, 0.85]),
        "missing": pytest.approx([21, 0, 0]),
        "setup": [1, 1, 1],
    }
    assert dict(found.limits[["name", "required"]].to_numpy()) == pytest.approx(
        {"max_time of P1 (grind)": 31, "Crew": 48, "max_time of P1 (turn)": 17}
    )
    taken = [found.work_on_limit(0, k).sum() for k in range(3)]
    assert taken == pytest.approx(found.of_limits.required[0])


def test_work_with_no_time_stands_on_its_fastest_machine():
    found = load(Plan([[1, 0, 0], [4, 0, 0], [0, 1, 0]], [0, 0, 10], [8, 5, 3]))
    assert found.machines[["name", "required", "load"]].to_numpy()[0].tolist() == ["M2", 2, np.inf]
    assert found.unplaced.to_dict("list") == {"product": ["P1", "P3"], "amount": [8, 3]}
    assert found.peak == 0.5 and not found.fits


def test_a_plan_without_orders_is_refused():
    with pytest.raises(InputError):
        load(Plan([[1.0]], [1], profit=[3]))


def test_loads_that_are_not_the_lowest_are_withheld(monkeypatch):
    def on_one_machine(plan, runs, *_):
        return runs._make(column[:1] for column in runs)

    monkeypatch.setattr(engine, "balanced", on_one_machine)
    with pytest.raises(CheckError, match="not proved"):
        load(Plan([[1.0], [1.0]], [5, 5], [4]))


def test_a_large_solve_finds_only_the_peak():
    def overload(count, most=4.0, **columns):
        plan = Plan(np.eye(count), None, np.linspace(most / 2, most, count), **columns)
        return overload_of(solve(plan))

    assert overload(3, most=1.0) is None
    assert overload(3).of_machines.overloads == [(0, 2), (0, 1), (0, 0)]
    for large, peak in ((overload(300), 4), (overload(300, stock=np.ones(300)), 3)):
        assert large.only_peak and large.peak == pytest.approx(peak)
        assert large.of_machines.overloads == [(0, 299)]


def test_a_solve_that_ran_out_of_time_seeks_no_loads():
    solution = solve(Plan([[1.0]], [1], [2]))
    assert overload_of(solution).peak == 2
    assert overload_of(dataclasses.replace(solution, status="limit")) is None

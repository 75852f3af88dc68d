"""Every form in which a program can give a plan's further columns."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from bronfeld_cli import InputError, Plan, solve

RATES = pd.DataFrame({"Bolt": [30, None], "Nut": [60, 90]}, index=["Lathe", "Press"])
TIME, SET = {"Lathe": 8, "Press": 6}, {"Bolt": 1, "Nut": 2}
GRID = pd.DataFrame({"Nut": [5, 4], "Bolt": [None, 3]}, index=["Press", "Lathe"])
BY_PAIR = {("Lathe", "Bolt"): 3, ("Lathe", "Nut"): 4, ("Press", "Nut"): 5}
ROUTING = pd.DataFrame(
    {
        "product": ["Desk", "Desk", "Shelf", "Shelf"],
        "operation": [10, 20, 10, 20],
        "machine": ["Saw", "Sander", "Saw", "Sander"],
        "rate": [1 / 4, 1 / 3, 1 / 2, 1 / 8],
    }
)
MINUTES, ORDERS = {"Saw": 450, "Sander": 450}, {"Desk": 90, "Shelf": 60}


def plan(**columns):
    return Plan(RATES, TIME, SET, **columns)


@pytest.mark.parametrize(
    "cost",
    [
        GRID,
        GRID.T,
        GRID.astype("Float64"),
        BY_PAIR,
        pd.Series(BY_PAIR),
        {"Lathe": {"Bolt": 3, "Nut": 4}, "Press": {"Nut": 5}},
        pd.DataFrame([(*k, v) for k, v in BY_PAIR.items()], columns=["machine", "product", "cost"]),
        [[3, 4], [0, 5]],
    ],
)
def test_a_value_per_rate(cost):
    assert plan(cost=cost).pairs.columns["cost"].tolist() == [3, 4, 5]


@pytest.mark.parametrize("form", [dict, pd.Series, lambda x: pd.Series(x).to_frame("value")])
def test_names_say_whose_a_value_is(form):
    columns = plan(cost=[form({"Press": 7, "Lathe": 9}), form({"Nut": 2})]).pairs.columns
    assert columns["time_cost"].tolist() == [9, 9, 7]
    assert columns["cost"].tolist() == approx([np.nan, 2, 2], nan_ok=True)
    assert plan(stock=form({"Nut": 5})).stock.tolist() == [0, 5]


def test_the_most_specific_set_up_wins():
    made = plan(setup=[{"Lathe": 1}, {("Lathe", "Bolt"): 0}]).with_rules(setup=3)
    assert made.pairs.column("setup").tolist() == [0, 1, 3]
    assert made.discrete_rules == ("setup",) and plan(setup=0).discrete_rules == ()


def test_columns_stay_in_line_when_pairs_are_dropped_or_sorted():
    made = plan(cost=BY_PAIR, allowed={("Lathe", "Nut"): False})
    assert (made.rate.tolist(), made.pairs.columns["cost"].tolist()) == ([30, 90], [3, 5])
    listed = Plan.from_pairs([1, 1, 0], [1, 0, 0], [9, 0, 3], [1, 1], [1, 1], cost=[5, 8, 2])
    assert listed.pairs.columns["cost"].tolist() == [2, 5]


def test_count_and_efficiency():
    made = plan(count={"Press": 3}, efficiency={"Lathe": 0.5})
    assert (made.time.tolist(), made.rate.tolist()) == ([8, 18], [15, 30, 90])


def routings():
    wide = ROUTING.pivot(index="machine", columns=["product", "operation"], values="rate")
    stages = ROUTING.pivot(index="machine", columns="product", values="rate")
    positions = [0, 1, 0, 1], [0, 0, 1, 1], ROUTING.rate, [450, 450], [90, 60]
    yield Plan(ROUTING, MINUTES, ORDERS)
    yield Plan(wide, MINUTES, ORDERS)
    yield Plan(stages, MINUTES, ORDERS, machines_are="stages")
    yield Plan.from_pairs(*positions, operation=ROUTING.operation, products=list(ORDERS))


@pytest.mark.parametrize("routing", list(routings()))
def test_every_form_of_a_routing(routing):
    solution = solve(routing)
    assert solution.mu == approx(0.6) and routing.products == ("Desk", "Shelf")
    assert solution.products.output.tolist() == approx([54, 36])
    assert solution.operations.output.tolist() == approx([54, 54, 36, 36])
    assert list(solution.allocation) == ["machine", "product", "operation", "time", "output"]
    assert solve(routing.with_changes(assortment={"Shelf": 0})).mu == approx(1.25)


def test_a_products_cost_counts_once():
    routing = Plan(ROUTING, MINUTES, ORDERS, cost={"Desk": 7, "Shelf": 2})
    assert routing.pairs.columns["cost"].tolist() == [7, 2, 0, 0]


USAGE = {"limit": ["Crew", "Resin"], "product": [None, "Nut"], "per_hour": [1, None]}
USAGE["per_unit"] = [None, 0.5]
LIMITS = {"Crew": 10, "Resin": 900}


@pytest.mark.parametrize("usage", [USAGE, pd.DataFrame(USAGE)])
@pytest.mark.parametrize(
    "limits",
    [LIMITS, pd.Series(LIMITS), pd.DataFrame({"limit": [*LIMITS], "available": [10, 900]})],
)
def test_every_form_of_shared_limits(limits, usage):
    made = plan(limits=limits, usage=usage)
    limit, pair, running, _ = (column.tolist() for column in made.limits.draw(made))
    assert (made.limits.names, made.limits.available.tolist()) == (("Crew", "Resin"), [10, 900])
    assert (limit, pair, running) == ([0, 0, 0, 1, 1], [0, 1, 2, 1, 2], [1, 1, 1, 30, 45])


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"stock": {"Nutt": 1}}, "no product named 'Nutt'; did you mean 'Nut'"),
        ({"stock": {"Nut": -1}}, "stock of 'Nut' is -1"),
        ({"cost": [1, 2]}, "says whose each is"),
        ({"efficiency": {"Lathe": 80}}, "give it as 0.8"),
        ({"max_machines": 1.5}, "whole number"),
        ({"price": GRID}, "per product, not per rate"),
        ({"limits": LIMITS}, "give both"),
        ({"limits": LIMITS, "usage": [{"limit": "Crow"}]}, "did you mean 'Crew'"),
        ({"limits": LIMITS, "usage": [{"limit": "Crew", "hourly": 1}]}, "no column 'hourly'"),
        ({"machines_are": "steps"}, "alternatives or stages"),
    ],
)
def test_what_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        plan(**columns)

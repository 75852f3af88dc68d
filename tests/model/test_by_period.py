"""The forms in which a program may give a time or an assortment by period."""

import pandas as pd
import pytest

from bronfeld_cli import InputError, Plan

RATES = pd.DataFrame({"Bolt": [30, None], "Nut": [60, 90]}, index=["Lathe", "Press"])
TIME = {"Lathe": 8, "Press": 6}
GRID = pd.DataFrame({1: [0, 5], 2: [7, 9]}, index=["Bolt", "Nut"])
ROWS = pd.DataFrame(
    [("Nut", 2, 9), ("Bolt", 2, 7), ("Nut", 1, 5)], columns=["product", "period", "assortment"]
)


@pytest.mark.parametrize(
    "assortment",
    [
        GRID,
        GRID.iloc[::-1, ::-1],
        ROWS,
        ROWS.set_index(["product", "period"]),
        ROWS.set_index(["product", "period"]).assortment,
        {"Bolt": {2: 7}, "Nut": {1: 5, 2: 9}},
        {("Bolt", 2): 7, ("Nut", 1): 5, ("Nut", 2): 9},
        [[0, 7], [5, 9]],
    ],
)
def test_every_form_gives_the_same_plan(assortment):
    plan = Plan(RATES, TIME, assortment)
    assert plan.periods.labels == ("1", "2")
    assert plan.periods.assortment.tolist() == [[0, 5], [7, 9]]
    assert (plan.time.tolist(), plan.assortment.tolist()) == ([16, 12], [7, 14])


def test_a_change_is_for_every_period_or_for_one():
    plan = Plan(RATES, TIME, GRID).with_changes(time={"Lathe": 1, ("Press", "2"): 0})
    assert plan.periods.time.tolist() == [[1, 6], [1, 0]]


@pytest.mark.parametrize(
    ("time", "assortment", "message"),
    [
        (TIME, pd.concat([ROWS, ROWS[:1]]), "'Nut' twice in period '2'"),
        (TIME, ROWS.assign(status="open"), "must have the columns product, period and assortment"),
        (TIME, ROWS.assign(assortment=[1, -1, 1]), "assortment of 'Bolt' in period '2'"),
        (TIME, {"Screw": {1: 5}}, "Screw"),
        ({"Lathe": {1: 8, 2: 8}}, GRID, "no row for the machine 'Press'"),
    ],
)
def test_a_fault_is_named(time, assortment, message):
    with pytest.raises(InputError, match=message):
        Plan(RATES, time, assortment)

import pytest

from bronfeld_cli import InputError, Plan
from bronfeld_cli.cli.what_if import changed

PLAN = Plan([[1], [2]], [[4, 5], [6, 6]], [[1, 2]], machines=["Lathe", "Press@2"])


def test_a_setting_for_one_period_stands_above_one_for_all():
    plan, words = changed(PLAN, [("lathe@2", 1), ("Lathe", 9)], [("P1@1", 0)])
    assert plan.periods.time[:, 0].tolist() == [9, 1]
    assert words == [
        "time of Lathe in every period is 9, not 4 to 5",
        "time of Lathe in 2 is 1, not 5",
        "assortment of P1 in 1 is 0, not 1",
    ]


def test_a_name_may_hold_the_mark_of_a_period():
    plan, _ = changed(PLAN, [("Press@2", 3), ("Press@2@1", 0)], [])
    assert plan.periods.time[:, 1].tolist() == [0, 3]


def test_an_unknown_period_is_refused():
    with pytest.raises(InputError, match="--set-time: the plan has no period '7'"):
        changed(PLAN, [("Lathe@7", 1)], [])

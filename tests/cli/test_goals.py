"""Goals, operations and the later rules, through every command."""

import shutil
from pathlib import Path

import pytest

from bronfeld_cli.examples import example_path
from bronfeld_cli.model.goal_kinds import GOALS
from tests.writing.test_model_files import by_highs

# Of the example `costs`, by a separate model in SciPy.
MOST_SETS, LEAST_COST = 1.0954583683767873, 20_100

NO_ASSORTMENT = (
    "machine,product,rate\nLathe,Bolt,30\nLathe,Nut,60\n\n"
    "machine,time\nLathe,8\n\nproduct,profit\nBolt,3\nNut,1\n"
)


@pytest.fixture(autouse=True)
def examples(folder):
    for name in ("costs", "routing", "moulding"):
        shutil.copy(example_path(name), f"{name}.csv")


@pytest.mark.parametrize("goal", GOALS)
def test_the_commands_agree_on_a_goal(bronfeld, goal):
    options = f"--goal {goal} --set-time 'line c=70'"
    solved = bronfeld(f"solve costs.csv {options} -o r.xlsx --format json")
    assert (solved.code, solved.json["goal"], solved.json["status"]) == (0, goal, "optimal")
    bronfeld(f"export costs.csv {options} -o m.lp")
    checked = bronfeld(f"check costs.csv r.xlsx {options} --format json")
    figures = [
        bronfeld(f"trace costs.csv {options} --format json").json["objective"],
        checked.json["objective"],
        checked.json["best_objective"],
        by_highs("m.lp"),
    ]
    assert checked.code == 0 and figures == pytest.approx([solved.json["objective"]] * 4)


def test_many_plans_each_take_the_goal(bronfeld):
    ran = bronfeld("solve costs.csv lathes.csv --goal cost --format json")
    with_costs, without = ran.json["plans"]
    assert (with_costs["goal"], with_costs["objective"]) == ("cost", pytest.approx(LEAST_COST))
    assert (ran.code, without["status"]) == (2, "error") and "cost" in without["message"]


@pytest.mark.parametrize("command", ["solve", "trace"])
def test_sets_that_cannot_be_made_give_the_most_and_exit_4(bronfeld, command):
    ran = bronfeld(f"{command} costs.csv --goal cost --sets 2 --format json")
    assert (ran.code, ran.json["mu"]) == (4, pytest.approx(MOST_SETS))
    assert ran.err.count("Warning") == 1


def test_sets_alone_mean_the_least_time(bronfeld):
    answer = bronfeld("solve lathes.csv --sets 12 --format json").json
    assert (answer["goal"], answer["objective"]) == ("time", pytest.approx(12 / 30 + 12 / 80))


def test_check_says_what_the_best_would_save(bronfeld):
    bronfeld("solve costs.csv --goal time -o quick.csv")
    checked = bronfeld("check costs.csv quick.csv --goal cost --format json")
    assert (checked.code, checked.json["best_objective"]) == (0, pytest.approx(LEAST_COST))
    assert 0 < checked.json["saving"] == pytest.approx(checked.json["objective"] - LEAST_COST)
    short = bronfeld("check costs.csv quick.csv --goal cost --sets 1.05")
    assert short.code == 4 and "fewer sets" in short.err


def test_check_takes_no_missing_cost_for_nothing(bronfeld):
    Path("p.csv").write_text(
        "machine,product,rate,cost\nLathe,Bolt,2,1.5\nLathe,Nut,4,\n\n"
        "machine,time\nLathe,8\n\nproduct,demand\nBolt,4\nNut,0\n"
    )
    Path("mine.csv").write_text("machine,product,time\nLathe,Bolt,2\nLathe,Nut,1\n")
    assert bronfeld("solve p.csv --goal cost --format json").json["objective"] == 6
    checked = bronfeld("check p.csv mine.csv --goal cost")
    assert checked.code == 2 and "'Nut' on 'Lathe'" in checked.err


def test_at_the_most_sets_a_price_holds_for_one_unit_less(bronfeld):
    shown = [bronfeld(f"solve costs.csv --goal cost --sets {n}").out for n in (1, "max")]
    assert ["one unit less" in " ".join(text.split()) for text in shown] == [False, True]


def test_require_points_to_sets_under_a_goal(bronfeld):
    ran = bronfeld("solve costs.csv --goal cost --require 1.05")
    assert ran.code == 4 and "--sets" in ran.err


@pytest.mark.parametrize("option", ["--require 1", "--set-assortment Bolt=2", "--sets 1"])
def test_without_an_assortment_there_are_no_sets(bronfeld, option):
    Path("p.csv").write_text(NO_ASSORTMENT)
    answer = bronfeld("solve p.csv --goal profit --format json").json
    assert (answer["mu"], answer["objective"]) == (None, 720)
    ran = bronfeld(f"solve p.csv --goal profit {option}")
    assert (ran.code, ran.out) == (2, "") and "assortment" in ran.err


def test_a_change_of_the_assortment_holds_for_every_operation(bronfeld):
    options = "--set-assortment gear=0 --set-assortment flange=0 --set-time grinder=10"
    ran = bronfeld(f"solve routing.csv {options} --format json")
    assert ran.json["mu"] == pytest.approx(10 * 60 / 8 / 150)
    assert "time of Grinder is 10 h, not 48 h" in bronfeld(f"solve routing.csv {options}").out


@pytest.mark.parametrize("rule", ["--setup 2", "--max-machines 1", "--max-time 20"])
def test_a_rule_binds_in_solve_check_and_export(bronfeld, rule):
    free = bronfeld("solve routing.csv -o free.csv --format json").json["mu"]
    ruled = bronfeld(f"solve routing.csv {rule} -o ruled.csv --format json").json["mu"]
    bronfeld(f"export routing.csv {rule} -o m.lp")
    assert free > ruled == pytest.approx(by_highs("m.lp"))
    codes = [bronfeld(f"check routing.csv {name}.csv {rule}").code for name in ("free", "ruled")]
    assert codes == [4, 0]


@pytest.mark.parametrize("line", ["solve --format csv", "export", "solve lathes.csv"])
def test_a_column_left_out_is_named_where_no_summary_says_it(bronfeld, line):
    assert "--use setup" in bronfeld(f"{line} moulding.csv").err
    assert "--use setup" not in bronfeld("solve moulding.csv").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--sets lots", "neither max nor a number"),
        ("--goal sets --sets 2", "drop --sets"),
        ("--setup 30min", "unit of the machines' time"),
        ("--max-time 0", "above 0"),
        ("--max-machines 1.5", "whole number"),
    ],
)
def test_a_bad_option_is_refused_before_any_plan_is_read(bronfeld, options, message):
    ran = bronfeld(f"solve missing.csv {options}")
    assert ran.code == 2 and message in ran.err


def test_a_model_is_not_exported_with_a_missing_cost_taken_for_0(bronfeld):
    ran = bronfeld("export lathes.csv --goal cost")
    assert (ran.code, ran.out) == (2, "") and "cost" in ran.err

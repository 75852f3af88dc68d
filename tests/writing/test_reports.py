"""What the reports say of goals, operations, set-ups and limits, in every format."""

import dataclasses

import numpy as np
import openpyxl
import pytest

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import Source
from bronfeld_cli.model.review import Review
from bronfeld_cli.model.solution import Milestone
from bronfeld_cli.writing.reports.batch import Entry, batch_report
from bronfeld_cli.writing.reports.check import check_report
from bronfeld_cli.writing.reports.trace import trace_report
from tests.writing.made import diagonal, prose, workshop, written
from tests.writing.test_data_formats import rows_of, strict_json
from tests.writing.test_workbook import facts, workbook, xml_parts

CREW = {"limits": {"Crew": 17}, "usage": [{"limit": "Crew", "per_hour": 1}]}
NO_PRICES = {"need_prices": None, "machine_prices": None, "no_prices_reason": "It jumps."}


def as_json(solution):
    return strict_json(written(solution, "json").text)


def own_runs(*times):
    return Allocation(np.array([0, 0, 1]), np.array([0, 2, 1]), np.array(times, float))


def test_every_result_says_how_its_plan_was_read():
    solution = workshop()
    check = check_report(Review(solution.runs, solution))
    for result in (solution, check):
        assert as_json(result)["read_as"] == solution.read_as
        assert f"Read as {' '.join(solution.read_as)}" in prose(result)
        assert facts(workbook(result))["Read as"] == solution.read_as[0]
    many = as_json(batch_report([Entry.of("a.csv", solution, 0, "", []), Entry("b", "error")]))
    assert [plan["read_as"] for plan in many["plans"]] == [solution.read_as, []]


def test_checks_stand_straight_under_every_headline():
    solution = workshop()
    assert as_json(solution)["checks"] == [] and "Check" not in prose(solution)
    solution.plan.source = Source(checks=("Is [b]x[/b] the demand?", "Are these stages?"))
    check = check_report(Review(solution.runs, solution))
    for result in (solution, check, trace_report(solution, [])):
        lines = written(result, "table").text.splitlines()
        assert lines[1:3] == ["Check  Is [b]x[/b] the demand?", "Check  Are these stages?"]
        assert as_json(result)["checks"] == solution.checks
        rows = [row[:2] for row in workbook(result)["Summary"].values if row[0]]
        assert rows[1] == ("Check", "Is [b]x[/b] the demand?")
    many = batch_report([Entry.of("a.csv", solution, 0, "", []), Entry("b", "error")])
    assert [plan["checks"] for plan in as_json(many)["plans"]] == [solution.checks, []]
    assert "Check a.csv: Are these stages?" in prose(many)


@pytest.mark.parametrize(("unit", "shown"), [("min", "min"), ("day", "days"), ("8h", "× 8h")])
def test_times_carry_their_unit_and_a_workbook_keeps_its_titles(unit, shown):
    solution = workshop(unit=unit)
    assert as_json(solution)["time_unit"] == unit
    assert f"Time ({shown})" in prose(solution) and f"and has 10 {shown})" in prose(solution)
    machines = workbook(solution)["Machines"]
    assert next(machines.values) == ("Machine", "Available", "Used", "Idle", "Price", "Load")
    assert machines["B2"].value == 20 and f'" {shown}"' in machines["B2"].number_format
    assert f'" sets/{unit}"' in machines["E2"].number_format


def test_operations_are_named_and_move_no_released_column():
    solution = workshop(columns={"setup": 0.5})
    assert "Bottleneck products Shaft (grind)" in prose(solution)
    answer = as_json(solution)
    assert answer["bottleneck"]["operations"] == [{"product": "Shaft", "operation": "grind"}]
    assert [row["name"] for row in answer["products"]] == ["Shaft", "Pin"]
    assert answer["operations"][1] == {
        **{"product": "Shaft", "operation": "grind"},
        **{"output": 10, "price": 0.1},
    }
    header, first, *_ = written(solution, "csv").text.splitlines()
    assert header == "machine,product,time,output,mu,operation,setup"
    assert first == "Lathe,Shaft,5,10,1,turn,0.5"
    book = workbook(solution)
    assert next(book["Allocation"].values)[:5] == (
        "Machine",
        "Product",
        "Time",
        "Output",
        "Operation",
    )
    assert next(book["Grid"].values) == ("Machine", "Shaft (turn)", "Shaft (grind)", "Pin (turn)")


@pytest.mark.parametrize(
    ("prices", "said"),
    [
        ([1] * 12, "the whole plant (all 12 machines with time)"),
        ([1] * 11 + [0], "nearly the whole plant (all but M12)"),
        ([1, 1], "the whole plant (M1, M2)"),
        ([1, 1, 0], "M1, M2 Bottleneck"),
    ],
)
def test_the_whole_plant_can_be_the_bottleneck(prices, said):
    solution = diagonal(len(prices), machine_prices=np.array(prices, float))
    assert f"Bottleneck machines {said}" in prose(solution)
    assert len(as_json(solution)["bottleneck"]["machines"]) == sum(prices)


def test_a_machine_with_no_time_is_no_bottleneck():
    plan = diagonal(3).plan.with_changes(time={"M2": 0})
    solution = diagonal(3, plan=plan, machine_prices=np.array([1.0, 5.0, 0.0]))
    assert as_json(solution)["bottleneck"]["machines"] == ["M1"]


def test_a_huge_share_is_a_factor():
    solution = diagonal(2, mu=1 / 6610.944)
    assert "Time for one set 6610.9 times" in prose(solution)


@pytest.mark.parametrize(("mu", "points"), [(0.9, False), (1.0, False), (1.1, True), (50, True)])
def test_a_plan_with_time_to_spare_points_to_the_goals(mu, points):
    lines = written(diagonal(2, mu=mu), "table").text.splitlines()
    assert any("--goal time" in line and "--goal level" in line for line in lines) == points


@pytest.mark.parametrize(
    ("goal", "headline", "price"),
    [
        ("time", "Time = 17 h: the least that makes 1 complete set", "time saved in all by"),
        ("cost", "Cost = 34: the least that makes 1 complete set", "cost saved by"),
        ("level", "Peak load = 100%: the lowest that makes 1 complete set", "peak load from"),
    ],
)
def test_a_goal_leads_with_its_figure_and_prices_in_its_terms(goal, headline, price):
    solution = workshop(goal, 1.0)
    assert prose(solution).startswith(headline) and f"{price} one more hour" in prose(solution)
    row = rows_of(written(solution, "csv").text)[0]
    assert (row["goal"], float(row["objective"])) == (goal, as_json(solution)["objective"])
    assert "least found" in prose(workshop("time", 1.0, status="limit"))


def test_a_workbook_shows_and_charts_cost_by_machine_and_product():
    solution = workshop("cost", 1.0)
    book = workbook(solution)
    assert facts(book)["Cost"] == 34
    assert [row[-1] for row in book["Machines"].values] == ["Cost", 14, 20]
    assert [row[-1] for row in book["Products"].values] == ["Cost", 30, 4]
    assert list(book["Cost grid"].values)[1] == ("Lathe", 10, None, 4)
    parts = xml_parts(solution)
    for k, cells in enumerate(["'Machines'!$F$2", "'Machines'!$G$2", "'Products'!$F$2"], 1):
        assert cells in parts[f"xl/charts/chart{k}.xml"]


@pytest.mark.parametrize("output_format", ["table", "json", "csv", "xlsx"])
def test_a_plan_with_no_assortment_has_no_mu(output_format):
    plan = Plan([[2.0]], [1], profit=[3])
    solution = dataclasses.replace(
        diagonal(1), plan=plan, mu=None, upper_bound=None, aim=workshop("profit").aim
    )
    solution = dataclasses.replace(solution, goal_figures=(6.0, 6.0))
    for result in (solution, check_report(Review(solution.runs, solution))):
        memory = written(result, output_format)
        if output_format == "xlsx":
            assert facts(openpyxl.load_workbook(memory.buffer))["Profit"] == 6
        elif output_format == "csv":
            assert rows_of(memory.text)[0]["mu"] == ""
        elif output_format == "json":
            assert strict_json(memory.text)["mu"] is None
        else:
            assert memory.text.startswith("Profit = 6: ") and "μ" not in memory.text


def test_sets_that_cannot_be_made_say_what_is_short_and_what_would_do():
    extra = {"sets_asked": 1.5, "extra_time": np.array([0, 5.0])}
    solution = workshop("time", 1.0, columns={"stock": {"Pin": 1}}, **extra)
    assert "1.5 cannot be made Short 0.5 sets (every product is cut back" in prose(solution)
    assert "Products at μ = 1 sets" in prose(solution) and "--goal shortage" in prose(solution)
    assert "Extra time 5 h (would be enough: 5 h on Grinder)" in prose(solution)
    assert [row["extra_time"] for row in as_json(solution)["machines"]] == [0, 5]
    stopped = dataclasses.replace(solution, status="limit", upper_bound=1.6)
    assert "no plan for 1.5 was found" in prose(stopped) and "cannot" not in prose(stopped)


def test_set_ups_stand_apart_from_running_time():
    solution = workshop(columns={"setup": {"Lathe": 2}}, continuous_mu=1.25, **NO_PRICES)
    assert "Set-up time 4 h (2 set-ups, 19% of the time used)" in prose(solution)
    assert "Without set-ups 1.25 (set-ups cost 0.25 sets, or 20%)" in prose(solution)
    header, lathe, _ = workbook(solution)["Machines"].values
    lathe = dict(zip(header, lathe, strict=True))
    assert (lathe["Used"], lathe["Running"], lathe["Set-up"]) == (11, 7, 4)
    chart = xml_parts(solution)["xl/charts/chart1.xml"]
    assert '<min val="0"' in chart and 'formatCode="0%"' in chart
    assert "stacked" in chart and chart.count("<ser>") == 2 and "<v>0.2</v>" in chart


def test_a_limit_or_a_max_time_that_binds_is_named():
    solution = workshop(
        columns={**CREW, "max_time": {"Shaft": 10}},
        machine_prices=np.zeros(2),
        limit_prices=np.array([0.05]),
        max_time_prices=np.array([0, 0.02, 0]),
    )
    assert "Bottleneck limits Crew Bottleneck max time Shaft (grind)" in prose(solution)
    answer = as_json(solution)
    assert answer["limits"] == [{"name": "Crew", "available": 17, "used": 17, "price": 0.05}]
    assert [(row["used"], row["price"]) for row in answer["max_time"]] == [(5, 0), (10, 0.02)]
    assert {"Limits", "Max time"} < set(workbook(solution).sheetnames)


def test_the_summary_says_which_part_did_what():
    phases = ["search", "search", "rules", "highs"]
    bounds = tuple(Milestone(t, 1.0, 1.0, phase) for t, phase in enumerate(phases, 1))
    solution = workshop(columns={"setup": 0.1}, bounds=bounds, highs_ran=True, **NO_PRICES)
    assert "HiGHS closed the gap" in prose(solution) and as_json(solution)["highs_ran"]
    alone = dataclasses.replace(solution, bounds=bounds[:3], highs_ran=False)
    assert "HiGHS did not run" in prose(alone)
    assert "HiGHS" not in prose(workshop())


@pytest.mark.parametrize(
    ("parts", "in_short", "said"),
    [
        ([("goal", False)], "did not run", "our own engine found the least cost HiGHS did not run"),
        (
            [("goal", False), ("goal", True)],
            "found the least cost",
            "a bound HiGHS found the least cost Plan",
        ),
        (
            [("limits", True), ("goal", False)],
            "found the most sets",
            "the most sets our own engine found the least",
        ),
    ],
)
def test_highs_is_credited_with_just_what_it_did(parts, in_short, said):
    bounds = tuple(Milestone(1, 1.0, 1.0, *part) for part in [("search", False), *parts])
    highs_ran = any(row.by_highs for row in bounds)
    solution = workshop("cost", 1.0, bounds=bounds, highs_ran=highs_ran)
    assert f"iterations; HiGHS {in_short}) Plan" in prose(solution)
    assert said in prose(trace_report(solution, []))


def test_machines_that_are_all_but_full_are_named_as_full():
    plan = Plan(np.eye(3), [1, 1.002, 2], [3, 3, 3])
    solution = diagonal(3, plan=plan, mu=1 / 3, **NO_PRICES)
    assert "Full machines M1, M2 (at 99% or more)" in prose(solution)
    assert as_json(solution)["bottleneck"]["machines"] == ["M1"]


def test_check_prices_an_allocation_against_the_best():
    report = check_report(Review(own_runs(6, 2, 10), workshop("cost", 1.0)))
    assert prose(report).startswith("Cost = 36: this allocation makes 1 complete set")
    assert "Least cost 34 (optimal, for 1 complete set) Saving on offer 2 (5.6% less)" in prose(
        report
    )
    answer = as_json(report)
    assert (answer["objective"], answer["best_objective"], answer["saving"]) == (36, 34, 2)
    ample = check_report(Review(own_runs(5, 2, 10), workshop("cost", 0.5, goal_figures=(17, 17))))
    assert "partly by making fewer sets; --sets 1 asks for as many" in prose(ample)
    short = check_report(Review(own_runs(2.5, 1, 5), workshop("cost", 1.0)))
    assert "0.5 complete sets, not 1" in prose(short) and "not comparable" in prose(short)


def test_check_names_what_each_fault_is_about():
    best = workshop(columns={**CREW, "max_time": {"Pin": 2}})
    report = check_report(Review(own_runs(5, 3, 10), best))
    assert "Pin turn max time: takes 3 h, may take 2 h" in prose(report)
    assert "Crew limit: uses 18, has 17" in prose(report)
    rows = rows_of(written(report, "csv").text)
    assert [(r["fault"], r["machine"], r["operation"], r["shared_limit"]) for r in rows] == [
        ("max_time", "", "turn", ""),
        ("limit", "", "", "Crew"),
    ]

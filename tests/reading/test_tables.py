"""Plans in three tables: folders, separate files and sheets."""

import io
import sys
from pathlib import Path

import pytest

from bronfeld_cli import read_plan
from bronfeld_cli.reading import input_files
from tests.reading.plans import (
    ASSORTMENT,
    GRID,
    RATES,
    SAMPLES,
    SHOP,
    TIME,
    contents,
    folder,
    workbook,
    write,
)

BARE_GRID = "machine,Bolt,Nut\nLathe,30,60\nPress,,90\n"

# A bar ends a line.
SAME_PLAN = [
    ("rates", RATES),
    ("rates", BARE_GRID),
    ("rates", ",Lathe,Press|Bolt,30,|Nut,60,90"),
    ("rates", f"{BARE_GRID}Total,30,150||Checked in March"),
    ("rates", "Rate,Note,Product,Cost,Machine|90,new,Nut,5,Press|30,,Bolt,4,Lathe|60,,Nut,4,Lathe"),
    ("rates", RATES.replace("machine,product,rate", "Станок,Изделие,Производительность (шт/ч)")),
    ("rates", RATES.replace("rate", "Leistung")),
    ("rates", RATES.replace("Lathe,Nut", " LATHE ,Nut")),
    ("rates", f"Rates|Week,12||{RATES}|Prepared by the planning office"),
    ("rates", RATES.replace("rate", "rate|,,pcs/h")),
    (
        "rates",
        "Machine ID,Machine name,Product type,Product,Rate|"
        "1,Lathe,Steel,Bolt,30|1,Lathe,Steel,Nut,60|2,Press,Steel,Nut,90",
    ),
    ("rates", f"{RATES}Total,,180"),
    ("rates", f"{RATES},,180"),
    ("rates", RATES.replace("Press", "Lathe Total,,90|machine,product,rate|Press")),
    ("rates", f"{RATES}Press,Bolt,-"),
    ("rates", f"{RATES}Press,Bolt,"),
    ("rates", f"{RATES}Lathe,Bolt,30"),
    ("time", "machine,time|Press,6|Lathe,8"),
    ("time", "Lathe,8|Press,6"),
    ("time", "machine,Lathe,Press|time,8,6"),
    ("time", "Lathe,Press|8,6"),
    ("time", "Hours available,Machine,Remarks|8, lathe ,ok|6,PRESS,ok|14,Total,"),
    ("time", "Code,Name,Time (h)|A1,Lathe,8:00|A2,Press,6 h"),
    ("time", "№,Оборудование,Ресурс|1,Lathe,8|2,Press,6"),
    ("time", "Resource,Capacity|Lathe,8|Press,6||Approved,Planning"),
    ("time", "Shift plan||Anlage,Stunden|,h|Lathe,8|Press,6"),
    ("time", GRID),
    ("assortment", "Изделие,Комплект|Nut,2|Bolt,1|Итого,3"),
    ("assortment", "product,Bolt,Nut|quantity,1,2"),
    ("assortment", "product,price,demand|Bolt,9,100%|Nut,9,200%"),
]

REFUSED = [
    (
        "rates",
        f"{RATES}Lathe,Bolt,31",
        "cell C5: 'Lathe' already has another rate for 'Bolt' in cell C2",
    ),
    ("rates", RATES.replace("Press", "Pres"), "cell A4: the machine 'Pres' has no time in"),
    ("rates", RATES.replace("Press", "Pres"), "(is it 'Press'?)"),
    ("rates", BARE_GRID.replace("Nut", "Nuts"), "cell C1: the product 'Nuts' has no assortment"),
    ("rates", RATES.replace("90", "fast"), "cell C4: the rate 'fast' is not a number"),
    ("rates", RATES.replace("Lathe,Nut", ",Nut"), "cell A3: this row has numbers but no machine"),
    ("rates", "machine,product,a,b|Lathe,Bolt,1,2", "name it with --rate-name"),
    ("rates", BARE_GRID.replace("Lathe", "*Lathe"), "(is it 'Lathe'?)"),
    ("rates", f"Cycle times|{RATES}", "--rates-are time-per-unit"),
    ("rates", f"{RATES}|Press,Bolt,about 5", "cell C6: the rate 'about 5' is not a number"),
    ("rates", "machine,product,rate", "no machine has a rate"),
    ("time", "machine,time|Lathe,8|Press,", "cell B3: 'Press' has no time"),
    ("time", "machine,time|Lathe,8|Press,six", "cell B3: the time 'six' is not a number"),
    ("time", f"{TIME}lathe,8", "cell A4: the machine 'lathe' is already in cell A2"),
    ("time", ASSORTMENT, "no column is headed 'time'"),
    ("assortment", f"{ASSORTMENT}Gear,#REF!", "cell B4: the assortment is the error #REF!"),
    ("assortment", "product,assortment", "the product 'Bolt' has no assortment"),
]


@pytest.fixture(params=["folder", "workbook"])
def save(request):
    def save(**changed):
        tables = {"rates": RATES, "time": TIME, "assortment": ASSORTMENT} | changed
        tables = {name: text.replace("|", "\n") for name, text in tables.items()}
        return folder(**tables) if request.param == "folder" else workbook(tables)

    return save


@pytest.mark.parametrize(("table", "text"), SAME_PLAN)
def test_a_planners_table_reads_as_the_clean_one(table, text, save):
    assert contents(read_plan(save(**{table: text}))) == SHOP


@pytest.mark.parametrize(("table", "text", "expected"), REFUSED)
def test_a_bad_table_is_refused_with_its_cell_and_fix(table, text, expected, save, refusal):
    assert expected in refusal(save(**{table: text}))


def test_names_without_rates_join_the_plan_with_a_notice(save):
    plan = read_plan(save(time=f"{TIME}Drill,5", assortment=f"{ASSORTMENT}Gear,4"))
    assert contents(plan) == (SHOP[0], SHOP[1] | {"Drill": 5}, SHOP[2] | {"Gear": 4})
    assert [notice.split(": ")[1] for notice in plan.notices] == [
        "there are no rates for 'Drill'",
        "there are no rates for 'Gear'",
    ]


def test_a_list_follows_the_order_of_the_other_tables(save):
    plan = read_plan(save(time="machine,time|Press,6|Lathe,8"))
    assert (plan.machines, contents(plan)) == (("Press", "Lathe"), SHOP)


def test_a_name_that_starts_like_a_total_is_joined(save):
    rates, assortment = (text.replace("Nut", "Total Care") for text in (RATES, ASSORTMENT))
    assert read_plan(save(rates=rates, assortment=assortment)).products == ("Bolt", "Total Care")


def test_a_column_of_machine_numbers_names_the_machines(save):
    rates = "Machine no.,Maker,Bolt,Nut|1,North,30,60|2,South,,90"
    plan = read_plan(save(rates=rates, time="machine_id,time|2,6|1,8"))
    assert (plan.machines, plan.time.tolist()) == (("1", "2"), [8, 6])


def test_rules_stand_beside_the_time(save):
    plan = read_plan(
        save(time="machine,min run,time,step|Press,2,6,|Lathe,,8,0:30", rates=BARE_GRID)
    )
    assert [rule.tolist() for rule in plan.rules[:3]] == [[0.5, 0], [0, 2], [0, 0]]


def test_flags_name_the_columns_of_a_list(save):
    path = save(rates="Anlage,Teil,Alt,Neu|Lathe,Bolt,1,30|Lathe,Nut,1,60|Press,Nut,1,90")
    assert (
        contents(read_plan(path, machine_name="Anlage", product_name="Teil", rate_name="Neu"))
        == SHOP
    )


def test_one_list_can_hold_the_whole_plan(refusal):
    flat = (
        "machine,product,rate,time,demand\nLathe,Bolt,30,8,1\nLathe,Nut,60,8,2\nPress,Nut,90,6,\n"
    )
    assert contents(read_plan(write(flat))) == SHOP
    assert "cell D3: the time of 'Lathe' differs" in refusal(write(flat.replace("60,8", "60,7")))


def test_a_time_file_replaces_the_grids_column():
    plan = read_plan(write(GRID), time=write(TIME.replace("8", "80"), "may.csv"))
    assert plan.time.tolist() == [80, 6]
    assert plan.notices == ("the time is from may.csv, not from plan.csv",)


def test_one_workbook_can_give_both_other_tables():
    book = workbook({"Notes": "read me", "Demand": ASSORTMENT, "Sheet3": TIME})
    assert contents(read_plan(write(RATES), time=book, assortment=Path(book))) == SHOP


def test_standard_input(monkeypatch, refusal):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(GRID.encode("utf-16"))))
    assert contents(read_plan("-")) == SHOP
    assert refusal("-").startswith("standard input: the file is empty")
    assert "only one table" in refusal("-", time="-")


@pytest.mark.parametrize(
    "sheets",
    [
        {"Notes": "Made in March\nVersion,3", "Data": GRID, "Empty": ""},
        {"Plan": GRID, "Hours": "date,hours\nMonday,8\nTuesday,7"},
        {"План": ASSORTMENT, "Производительность": RATES, "Фонд времени": TIME},
        {"Sheet1": TIME, "Sheet2": BARE_GRID, "Sheet3": ASSORTMENT},
        {"Rates": GRID, "Time": TIME},
        {
            "Sheet1": BARE_GRID,
            "Machines": "Machine,Age,Hours\nLathe,12,8\nPress,3,6",
            "Products": "Product,Weight,Demand\nBolt,0.2,1\nNut,0.1,2",
        },
    ],
)
def test_the_right_sheets_are_found(sheets):
    assert contents(read_plan(workbook(sheets))) == SHOP


def test_two_plans_in_a_workbook_need_a_choice(refusal):
    path = workbook({"May": GRID.replace("30", "31"), "June": GRID})
    assert "on the sheets 'May', 'June'; choose one with --sheet" in refusal(path)
    assert "did you mean 'June'?" in refusal(path, sheet="Jun")
    assert contents(read_plan(path, sheet="june")) == SHOP


def test_a_hidden_sheet_yields_to_a_visible_one():
    def hide(book, sheet):
        book.worksheets()[1].activate()
        sheet.hide()

    assert (
        contents(read_plan(workbook({"Old": GRID.replace("30", "31"), "New": GRID}, edit=hide)))
        == SHOP
    )


def test_a_sheet_that_may_hold_the_time_is_not_passed_over(refusal):
    path = workbook(
        {"rates": RATES, "Schichten": "Anlage,Std\nLathe,8\nPress,6", "plan": ASSORTMENT}
    )
    assert "--time-name 'Schichten'" in refusal(path)
    assert contents(read_plan(path, time_name="Schichten")) == SHOP
    assert read_plan(path, ignore=["Schichten"]).time.tolist() == [1, 1]


def test_two_different_times_are_refused(refusal):
    path = workbook({"rates": GRID, "time": TIME.replace("8", "9")})
    assert "cell D2: the time of 'Lathe' differs" in refusal(path)


def test_missing_files_and_tables(refusal):
    write(GRID)
    assert refusal("plam.csv") == "plam.csv: there is no such file; did you mean plan.csv?"
    assert "the folder has no rates.csv" in refusal(folder(rates=None))
    assert "it is a folder" in refusal("plan.csv", time="shop")


def test_input_files_are_those_that_would_be_read():
    write("machine,product,time\n", f"{folder()}/result.csv")
    assert [file.name for file in input_files("shop")] == [
        "rates.csv",
        "time.csv",
        "assortment.csv",
    ]
    assert input_files("-", "t.csv") == [Path("t.csv")]
    assert input_files("p.csv", None, "a.csv") == [Path("p.csv"), Path("a.csv")]


@pytest.mark.parametrize("name", ["plan.xlsx", "three-sheets.xlsx", "folder", "shop-rules.csv"])
def test_the_samples_hold_the_papers_example(name):
    plan = read_plan(SAMPLES / name)
    assert (contents(plan), plan.notices) == (contents(read_plan(SAMPLES / "bronfeld.csv")), ())


def test_the_sample_in_separate_files_is_kantorovichs_example():
    files = SAMPLES / "separate"
    plan = read_plan(
        files / "lathes.csv", time=files / "lathes-time.csv", assortment=files / "lathes-set.csv"
    )
    assert contents(plan) == contents(read_plan(SAMPLES / "kantorovich-lathes.csv"))

import pytest

from bronfeld_cli import read_plan
from tests.reading.plans import GRID, SHOP, contents, write

HEAD, BODY = GRID.split("\n", 1)

# A bar ends a line.
SAME_PLAN = {
    "clean": GRID,
    "empty corner": GRID.removeprefix("machine"),
    "corner names both": GRID.replace("machine", "Machine \\ Product"),
    "title": f"Plan for March||{GRID}",
    "lines about the report": f"Plant,North|Week,12|Plan:,March|{GRID}",
    "wide lines about the report": f"Plant,North,Week,12|{GRID}",
    "title and empty corner": f"Shop 2|Week,12|,Bolt,Nut,time|{BODY}",
    "group headings": f"Details,Values,,|{GRID}",
    "two-row header": f"Machine,Products,,Time|,Bolt,Nut,|{BODY}",
    "two-row header, singular": f"Machine,Product,,Time|,Bolt,Nut,|{BODY}",
    "two-row header with a unit": f"Machine,Rates,,Time|,Bolt,Nut,h|{BODY}",
    "three-row header": f"Machine,Products,,Time|,Threaded,,|,Bolt,Nut,|{BODY}",
    "families over the names": f"Machine,Threaded,Threaded,Time|,Bolt,Nut,|{BODY}",
    "header repeated after a gap": GRID.replace("Press", f"|Shop 2|{HEAD}|,pcs/h,kg/h,h|Press"),
    "settings above": f"Hours per shift,8,Shifts,2||{GRID}",
    "part numbers": f"{HEAD}|Part no.,1001,1002,|{BODY}",
    "prices": f"{GRID}Price,5,7,",
    "inventory": "Инв. №,Станок,Bolt,Nut,Время|104,Lathe,30,60,8|211,Press,,90,6|,План,1,2,",
    "printed on": f"{GRID}|Printed on page,3",
    "average": GRID.replace("assortment", "Avg,30,75,7|assortment"),
    "extremes": GRID.replace("assortment", "Max,30,90,8|Мин.,30,60,6|assortment"),
    "total first": f"{HEAD}|All machines,30,150,14|{BODY}",
    "time headed as a total": GRID.replace("time", "Всего (ч)"),
    "months and years": GRID.replace("time", "March hours").replace(
        "assortment", "План на 2026 г."
    ),
    "yearly": GRID.replace("time", "Действительный годовой фонд").replace("assortment", "Forecast"),
    "pieces": GRID.replace("30", "30 pcs/h").replace("1,2,", "1 шт.,2 шт,"),
    "assortment under the time": "machine,time,Bolt,Nut|Lathe,8,30,60|Press,6,,90|,Demand,1,2",
    "time over the assortment": ",Hours,8,6|Product,Demand,Lathe,Press|Bolt,1,30,|Nut,2,60,90",
    "units": f"{HEAD}|,pcs/h,pcs/h,h|{BODY}",
    "named units": f"{HEAD}|unit,pcs/h,kg/h,h|{BODY}",
    "numbered columns": f"{HEAD}|1,2,3,4|{BODY}",
    "notes below": f"{GRID}|Rates are per hour|Prepared by,Planning|Version,3",
    "note right below": f"{GRID}* the press is new",
    "section heading": f"{HEAD}|Shop 1|{BODY}",
    "repeated header": GRID.replace("Press", f"{HEAD}|Press"),
    "starts at C5": "||||" + "".join(f",,{line}|" for line in GRID.splitlines()),
    "empty lines inside": "machine,Bolt,,Nut,,time|Lathe,30,,60,,8||Press,,,90,,6||assortment,1,,2",
    "products in rows": "product,Lathe,Press,assortment|Bolt,30,,1|Nut,60,90,2|time,8,6,",
    "products in rows, no corner": ",Lathe,Press,demand|Bolt,30,,1|Nut,60,90,2|hours,8,6,",
    "margins first": "machine,time,Bolt,Nut|assortment,,1,2|Lathe,8,30,60|Press,6,,90",
    "margins inside": "machine,Bolt,time,Nut|Lathe,30,8,60|assortment,1,,2|Press,,6,90",
    "assortment above the header": f"assortment,1,2,|{HEAD}|Lathe,30,60,8|Press,,90,6",
    "names last": "time,Nut,Bolt,machine|8,60,30,Lathe|6,90,,Press|,2,1,assortment",
    "case and spaces": " MACHINE ,Bolt , Nut, Time (h) | Lathe,30,60,8|Press ,,90,6|Demand:,1,2,",
    "russian": "Станок,Bolt,Nut,Фонд времени (ч)|Lathe,30,60,8|Press,,90,6|План выпуска,1,2,",
    "dash": GRID.replace(",,90", ",—,90"),
    "n/a": GRID.replace(",,90", ",N/A,90"),
    "zero": GRID.replace(",,90", ",0,90"),
    "total row": f"{GRID}Total,30,150,14",
    "total of a shop": GRID.replace("assortment", "Shop 1 total,30,150,14|assortment"),
    "total hours row": f"{GRID}Total hours,,,14",
    "nameless total": GRID.replace("assortment", ",30,150,14|assortment"),
    "total column": "machine,Bolt,Nut,Итого,time|Lathe,30,60,90,8|Press,,90,90,6|plan,1,2,3,",
    "total in the corner": GRID.replace("1,2,", "1,2,14"),
    "remarks": f"{HEAD},Remarks|Lathe,30,60,8,ok|Press,,90,6,2024|assortment,1,2,,ok",
    "unknown text": f"{HEAD},Crew|Lathe,30,60,8,Red|Press,,90,6,Blue|assortment,1,2,,",
    "row numbers": f"№,{HEAD}|1,Lathe,30,60,8|2,Press,,90,6|Plan,,1,2,|Итого,,30,150,14",
    "row numbers, no keyword": "No.,Name,Bolt,Nut,time|1,Lathe,30,60,8|2,Press,,90,6|,plan,1,2,",
    "index of a data frame": f",{HEAD}|0,Lathe,30,60,8|1,Press,,90,6|2,assortment,1,2,",
    "tables below": (
        "machine,Bolt,Nut|Lathe,30,60|Press,,90||machine,time|Press,6|Lathe,8||"
        "product,assortment|Nut,2|Bolt,1"
    ),
    "tables beside": (
        "machine,Bolt,Nut,,machine,time,,product,demand|Lathe,30,60,,Press,6,,Nut,2|"
        "Press,,90,,Lathe,8,,Bolt,1"
    ),
}

REFUSED = {
    "negative": (GRID.replace("60", "-60"), "cell C2: the rate -60 is negative"),
    "word": (GRID.replace("60", "about 60"), "cell C2: the rate 'about 60' is not a number"),
    "infinite": (GRID.replace("60", "inf"), "cell C2"),
    "overflow": (GRID.replace("60", "1e999"), "cell C2: the rate 1e999 is out of range"),
    "error": (GRID.replace("60", "#REF!"), "cell C2: the rate is the error #REF!"),
    "not available": (GRID.replace("60", "#N/A"), "cell C2: the rate is the error #N/A"),
    "date": (GRID.replace("60", "01.фев"), "cell C2: the rate is a date"),
    "duration": (GRID.replace("60", "1:30"), "--rates-are time-per-unit"),
    "error as a name": (GRID.replace("Press", "#REF!"), "cell A3: the name is the error"),
    "machine twice": (GRID.replace("Press", "lathe"), "cell A3: the machine 'lathe' is already"),
    "product twice": (GRID.replace("Nut", "Bolt"), "cell C1: the product 'Bolt' is already"),
    "no name": (GRID.replace("Press", ""), "cell A3: this row has numbers but no machine name"),
    "no heading": (GRID.replace("Nut", ""), "cell C1: this column has numbers but no product"),
    "blank time": (GRID.replace("90,6", "90,"), "cell D3: 'Press' has no time"),
    "row of words": (GRID.replace(",,90,6", ",a,b,6 days"), "cell B3"),
    "row of words, no time": (",Bolt,Nut|Lathe,30,60|Press,ten,fast|plan,1,2", "cell B3"),
    "blank assortment": (GRID.replace("1,2,", "1,,"), "cell C4: 'Nut' has no assortment"),
    "no assortment": (GRID.rpartition("assortment")[0], "the assortment is missing"),
    "zero assortment": (GRID.replace("1,2,", "0,0,"), "cell B4: the assortment is all zeros"),
    "some in percent": (GRID.replace("1,2,", "25%,75,"), "cell C4: the assortment '75' has no %"),
    "unknown time word": (GRID.replace("time", "Stunden"), "--time-name 'Stunden'"),
    "unknown total word": (f"{GRID}Together,30,150,", "--ignore 'Together'"),
    "total that is not one": (
        f"{GRID}Total Care,5,5,5",
        "cell A5: 'Total Care' reads like a total",
    ),
    "two times": (f"{HEAD},hours|Lathe,30,60,8,7|plan,1,2", "choose one with --time-name"),
    "two assortments": (f"{GRID}demand,3,4,", "choose one with --assortment-name"),
    "no header": ("Lathe,30,60|Press,10,90|assortment,1,2", "add a header row"),
    "only a header": (HEAD, "there is no table of rates"),
    "numbers apart": (",Bolt,Nut|Lathe,30,60|plan,1,2||Rest,5,7", "cell A5: 'Rest' stands apart"),
    "unknown assortment word": (GRID.replace("assortment", "Bedarf"), "--assortment-name 'Bedarf'"),
    "machine named like a note": (f"{HEAD}|Date stamper,3,6,|{BODY}", "'Date stamper' has no time"),
    "product named like a note": (
        GRID.replace("Bolt", "Date syrup").replace("1,2,", ",2,"),
        "cell B4: 'Date syrup' has no assortment",
    ),
    "cycle times in the names": (GRID.replace("Nut", "Nut (s/pc)"), "--rates-are time-per-unit"),
    "list with an unknown heading": (
        "machine,Teil,rate|Lathe,Bolt,30|Lathe,Nut,60",
        "give the headings with --product-name",
    ),
    "second table": (f"{GRID}|Shop 2,Gear,Cog,time|Drill,1,2,3", "cell A6: a second table starts"),
    "second header": (f"{GRID}machine,Gear,Cog,time|Drill,1,2,3", "cell A5: a second table starts"),
    "names in another order": (
        "machine,Bolt,Nut,machine,time|Lathe,30,60,Press,6|Press,,90,Lathe,8|plan,1,2",
        "cell D1: a second table starts here",
    ),
}


@pytest.mark.parametrize("case", SAME_PLAN)
def test_a_planners_grid_reads_as_the_clean_one(case, saved):
    assert contents(read_plan(saved(SAME_PLAN[case]))) == SHOP


@pytest.mark.parametrize("case", REFUSED)
def test_a_bad_grid_is_refused_with_its_cell_and_fix(case, saved, refusal):
    text, expected = REFUSED[case]
    path = saved(text)
    message = refusal(path)
    assert message.startswith(path)
    assert expected in message


def test_a_clean_grid_has_no_notices(saved):
    assert read_plan(saved(GRID)).notices == ()


@pytest.mark.parametrize(
    ("case", "told"),
    [
        ("total row", "left out totals: row 5 ('Total')"),
        ("total column", "left out totals: column D ('Итого')"),
        ("unknown text", "column E ('Crew')"),
        ("total in the corner", "cell D4: left out 14"),
    ],
)
def test_what_is_left_out_is_told(case, told, saved):
    assert told in "\n".join(read_plan(saved(SAME_PLAN[case])).notices)


def test_without_a_time_column_every_machine_has_time_one(saved):
    plan = read_plan(saved(",Bolt,Nut|Lathe,30,60|Press,,90|assortment,1,2"))
    assert contents(plan) == (SHOP[0], {"Lathe": 1, "Press": 1}, SHOP[2])
    assert "every machine has time 1" in plan.notices[0]


def test_a_last_row_that_sums_the_others_is_pointed_out(saved):
    plan = read_plan(saved(GRID.replace("assortment", "Both,30,150,14|assortment")))
    assert plan.machines == ("Lathe", "Press", "Both")
    assert "--ignore 'Both'" in plan.source.checks[0]


def test_so_is_a_first_row(saved):
    assert "--ignore 'Both'" in read_plan(saved(f"{HEAD}|Both,30,150,14|{BODY}")).source.checks[0]


def test_without_a_time_a_row_after_the_assortment_is_pointed_out(saved):
    plan = read_plan(saved(",Bolt,Nut|Date stamper,30,60|plan,1,2|Rest,5,7"))
    assert plan.machines == ("Date stamper", "Rest")
    assert "read row 4 ('Rest') among the machines" in plan.notices[0]


def test_so_is_a_full_row_after_a_gap(saved):
    notices = read_plan(saved(f"{GRID}|Margin,5,6,7")).notices
    assert "read row 6 ('Margin') among the machines" in notices[0]


def test_idle_machines_and_unmade_products_stay_in_the_plan(saved):
    plan = read_plan(saved(f"{HEAD},Gear|Lathe,30,60,0|Press,,90,-|Drill,,,5|plan,1,-,,4"))
    assert contents(plan) == (
        SHOP[0],
        {"Lathe": 0, "Press": 0, "Drill": 5},
        {"Bolt": 1, "Nut": 0, "Gear": 4},
    )


@pytest.mark.parametrize(
    "name", ["01", "NA", "1e3", "Plan B", "10.10", "-", "#1", "Time 2", "Step", "Max", "Kit"]
)
def test_odd_names_stay_names(name):
    plan = read_plan(write(GRID.replace("Press", name).replace("Nut", name)))
    assert (plan.machines, plan.products) == (("Lathe", name), ("Bolt", name))


def test_a_keyword_with_a_time_or_an_assortment_of_its_own_is_a_name(saved):
    assert read_plan(saved(GRID.replace("Press", "Plan"))).machines == ("Lathe", "Plan")
    assert read_plan(saved(GRID.replace("Nut", "Hours"))).products == ("Bolt", "Hours")


def test_numbers_can_be_the_names(saved):
    plan = read_plan(saved("machine,101,102|1,30,60|2,,90|assortment,1,2"))
    assert (plan.machines, plan.products) == (("1", "2"), ("101", "102"))
    assert plan.rate.tolist() == [30, 60, 90]


def test_flags_name_any_line(saved):
    path = saved("Anlage,Bolt,Nut,Stunden,Preis|Lathe,30,60,8,5|Press,,90,6,4|Bedarf,1,2|Rest,1,1")
    plan = read_plan(path, time_name="stunden", assortment_name="Bedarf", ignore=["Preis", "Rest"])
    assert (contents(plan), plan.notices) == (SHOP, ())


def test_a_flag_chooses_between_two_assortments(saved):
    path = saved(GRID.replace("assortment", "plan,5,5,|demand"))
    assert contents(read_plan(path, assortment_name="demand")) == SHOP


def test_a_flag_that_names_nothing_is_refused(refusal):
    assert "named 'Stunden'; check --time-name" in refusal(write(GRID), time_name="Stunden")


def test_several_faults_are_reported_at_once(refusal):
    faults = refusal(write(GRID.replace("30", "x").replace("90,6", "-1,"))).splitlines()
    assert [fault.split(":")[0][-2:] for fault in faults] == ["B2", "C3", "D3"]


def test_a_flood_of_faults_is_cut_short(refusal):
    rows = "".join(f"M{i},x,1,8\n" for i in range(100))
    faults = refusal(write(GRID + rows)).splitlines()
    assert len(faults) == 21
    assert faults[-1].startswith("and 80 more. ") and "bronfeld map" in faults[-1]


@pytest.mark.parametrize(
    "headings",
    [
        "time_step,min_run,max_products",
        "Time step (h),Minimum run,Max. products",
        "Шаг,Мин. время,Макс. изделий",
    ],
)
def test_rule_columns_give_each_machine_its_rules(headings, saved):
    plan = read_plan(saved(f"{HEAD},{headings}|Lathe,30,60,8,0.5,,1|Press,,90,6,,2,|plan,1,2"))
    assert contents(plan) == SHOP
    assert [rule.tolist() for rule in plan.rules[:3]] == [[0.5, 0], [0, 2], [1, 0]]


def test_max_products_must_be_whole(refusal):
    path = write(f"{HEAD},max_products\nLathe,30,60,8,1.5\nplan,1,2")
    assert "cell E2: the max products 1.5 is not whole" in refusal(path)


def test_cycle_times_are_turned_into_rates(saved):
    plan = read_plan(
        saved(f"{HEAD}|Lathe,0.5,0:15,8|Press,-,2,6|plan,1,2"), rates_are="time-per-unit"
    )
    assert plan.rate.tolist() == [2, 4, 0.5]


def test_the_flag_overrules_a_title_about_cycle_times():
    path = write(f"Cycle times for March\n{GRID}")
    assert read_plan(path).rate.tolist() == [1 / 30, 1 / 60, 1 / 90]
    assert contents(read_plan(path, rates_are="units-per-time")) == SHOP

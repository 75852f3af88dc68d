import subprocess
import sys
from pathlib import Path

import pytest

import bronfeld_cli
from bronfeld_cli import read_plan, solve
from bronfeld_cli.cli.reading_options import _FLAGS
from tests.reading.plans import ASSORTMENT, GRID, RATES, SHOP, TIME, contents, workbook, write

ABOUT = "key,value\nformat,1\ntime_unit,h\n"
TABLES = {"about": ABOUT, "rates": RATES, "time": TIME, "assortment": ASSORTMENT}


def with_tables(changes):
    """The small shop. A bar ends a line, and None leaves a table out."""
    tables = TABLES | changes
    return {name: text.replace("|", "\n") for name, text in tables.items() if text is not None}


def as_folder(**changes):
    Path("shop").mkdir()
    for name, text in with_tables(changes).items():
        write(text, f"shop/{name}.csv")
    return "shop"


def as_workbook(**changes):
    return workbook(with_tables(changes))


@pytest.fixture(params=[as_folder, as_workbook])
def tables(request):
    return request.param


def test_the_tables_are_joined_by_name(tables):
    plan = read_plan(tables(time="Time,Machine|6,press|8,Lathe", assortment=ASSORTMENT))
    assert (plan.machines, plan.time.tolist()) == (("press", "Lathe"), [6, 8])
    assert (plan.rate.tolist(), plan.source.time_unit) == ([90, 30, 60], "h")


def test_nothing_that_guesses_is_imported():
    """The package above is replaced by an empty one, as it knows both readers."""
    script = f"""
import pkgutil, sys, types
reading = sys.modules["bronfeld_cli.reading"] = types.ModuleType("bronfeld_cli.reading")
reading.__path__ = [{str(Path(bronfeld_cli.__file__).parent / "reading")!r}]
import bronfeld_cli.reading.standard as standard
for module in pkgutil.walk_packages(standard.__path__, standard.__name__ + "."):
    __import__(module.name)
print(*sys.modules)
"""
    root = Path(bronfeld_cli.__file__).parent.parent
    ran = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True)
    assert "reading.standard.building" in ran.stdout, ran.stderr
    assert "guessing" not in ran.stdout
    sources = (root / "bronfeld_cli/reading/standard").rglob("*.py")
    assert not [file for file in sources if "reading.guessing" in file.read_text("utf-8")]


def test_strict_needs_no_about_table_and_refuses_any_other_plan(tables, refusal):
    assert contents(read_plan(tables(about=None), strict=True)) == SHOP
    assert "--strict takes a folder or a workbook" in refusal(write(GRID), strict=True)


def test_a_sheet_of_notes_named_about_is_no_format():
    path = workbook({"About": "Made by,the planning office\nFormat,A4", "Plan": GRID})
    assert contents(read_plan(path)) == SHOP


def test_a_name_that_a_guess_would_take_for_a_heading_is_a_name(tables):
    plan = read_plan(
        tables(
            rates="machine,product,rate|Total,time,2|Stock,time,3",
            time="machine,time|Total,1|Stock,1",
            assortment="product,assortment|time,1",
        )
    )
    assert solve(plan).mu == pytest.approx(5)


def test_every_column_is_applied(tables):
    plan = read_plan(
        tables(
            rates="machine,product,rate,cost,setup|Lathe,Bolt,30,1,|Lathe,Nut,60,2,0.5",
            time="machine,time,overtime|Lathe,8,2|Press,6,",
            machines="machine,cost,overtime_cost,min_run|Lathe,7,3,1",
            products="product,stock,cost,price,max_machines|Nut,4,10,20,1|Bolt,,0,30,",
            limits="limit,available|Crew,9",
            usage="limit,machine,per_hour|Crew,,1|Crew,Lathe,2|Crew,Lathe,2",
        )
    )
    assert (plan.time.tolist(), plan.overtime.tolist()) == ([10, 6], [2, 0])
    assert plan.pairs.column("cost").tolist() == [1, 12]
    assert plan.pairs.column("time_cost").tolist() == [7, 7]
    assert plan.pairs.column("setup").tolist() == [0, 0.5]
    assert (plan.overtime_cost.tolist(), plan.rules.min_run.tolist()) == ([3, 0], [1, 0])
    assert (plan.stock.tolist(), plan.sales["price"].tolist()) == ([0, 4], [30, 20])
    assert plan.rules.max_machines.tolist() == [0, 1]
    assert plan.limits.available.tolist() == [9]
    assert plan.limits.draw(plan).running.tolist() == [5, 5]


def test_what_is_idle_or_not_needed_is_counted(tables):
    plan = read_plan(
        tables(
            time=TIME + "Drill,4",
            assortment="product,assortment|Nut,2|Washer,0",
            products="product,stock|Nut,1|Rivet,5",
        )
    )
    assert contents(plan)[2] == {"Nut": 2, "Washer": 0, "Bolt": 0}
    said = " ".join(plan.source.sentences)
    assert "1 product has no assortment: 'Bolt'" in said
    assert "1 machine has no rate: 'Drill'" in said
    assert "Not used: the rows of products for 'Rivet'" in said


@pytest.mark.parametrize(
    ("ordered", "other", "checks"),
    [("Bolt", "Bolt.", 1), ("00410", "410", 1), ("M-8", "M 8", 1), ("M1.5", "M15", 0)],
)
def test_a_name_that_is_nearly_an_ordered_one_is_a_check(ordered, other, checks):
    rates = f"machine,product,rate|Lathe,{ordered},1|Press,{other},1"
    plan = read_plan(as_folder(rates=rates, assortment=f"product,assortment|{ordered},1"))
    assert len(plan.source.checks) == checks


def test_prices_do_without_an_assortment(tables):
    plan = read_plan(tables(assortment=None, products="product,price|Bolt,5|Nut,1"))
    assert solve(plan, goal="profit").objective == pytest.approx(8 * 30 * 5 + 6 * 90)


def test_periods_run_as_the_calendar_does_and_a_missing_row_is_0(tables):
    path = tables(
        time="machine,period,time|Lathe,Feb,2|Lathe,Jan,1|Press,,6",
        assortment="product,period,assortment|Bolt,February,3|Nut,Jan,4",
    )
    periods = read_plan(path).periods
    assert periods.labels == ("Jan", "Feb")
    assert periods.time.tolist() == [[1, 6], [2, 6]]
    assert periods.assortment.tolist() == [[0, 4], [3, 0]]
    assert read_plan(path, period="Feb").periods.assortment.tolist() == [[3, 0]]


def test_dates_are_gathered_into_buckets(tables):
    orders = "product,period,assortment|Bolt,2027-03-01,3|Bolt,2027-03-07,4|Nut,2027-03-08,5"
    periods = read_plan(tables(assortment=orders), bucket="week").periods
    assert periods.labels == ("2027-W09", "2027-W10")
    assert periods.assortment.tolist() == [[7, 0], [0, 5]]


@pytest.mark.parametrize(
    ("table", "text", "cell", "fault"),
    [
        ("rates", RATES + "lathe,Bolt,30", "A5", "product 'Bolt' twice, as in cell A2; keep one"),
        ("rates", RATES + "Lath,Nut,1", "A5", "'Lath' has no time; .* did you mean 'Lathe'"),
        ("rates", RATES + "Press,,1", "B5", "the product is blank"),
        ("rates", RATES + "Press,Bolt,", "C5", "the rate is blank; type it, or 0"),
        ("rates", RATES + "Press,Bolt,-1", "C5", "negative"),
        ("rates", RATES + "Press,Bolt,1e40", "C5", "out of range"),
        ("rates", RATES + "Press,Bolt,#REF!", "C5", "the error #REF!"),
        ("rates", RATES + "Press,#N/A,1", "B5", "the error #N/A"),
        ("rates", RATES + "Press,Bolt,1,5", "D5", "no heading"),
        ("rates", RATES.replace("rate", "rates"), "C1", "did you mean 'rate'"),
        ("rates", RATES.replace("rate", "rate,colour"), "D1", "no column named 'colour'"),
        ("rates", RATES.replace("rate", "rate,Rate"), "D1", "twice"),
        ("rates", RATES.replace("rate", "cost"), "A1", "no column 'rate'"),
        ("rates", "Our rates|" + RATES, "A1", "the first row of rates"),
        ("rates", "machine,product,operation,rate|Lathe,Bolt,a,1|Lathe,Nut,,1|Press,Bolt,,1",
         "C4", "operation is blank"),
        ("time", TIME + "Drill,8 min", "B4", "not a number"),
        ("time", TIME + "Drill,7:30", "B4", "duration"),
        ("time", TIME + "Drill,80%", "B4", "percentage"),
        ("time", "machine,period,time|Lathe,Jan,1|Press,Jan,1|Lathe,January,1", "A4", "twice"),
        ("assortment", ASSORTMENT + "Nut,2", "A4", "twice"),
        ("assortment", ASSORTMENT + "Nuts,2", "A4", "has no rate; .* did you mean 'Nut'"),
        ("products", "product,stock|Bolts,2", "A2", "did you mean 'Bolt'"),
        ("machines", "machine,max_products|Lathe,1.5", "B2", "not whole"),
        ("operations", "product,operation,max_time|Bolt,turn,1", "B2", "no operation 'turn'"),
        ("about", "key,value|format,2", "B2", "update Bronfeld"),
        ("about", ABOUT + "unit,h", "A4", "no key named 'unit'"),
    ],
)  # fmt: skip
def test_a_fault_names_its_file_its_cell_and_the_fix(tables, table, text, cell, fault):
    with pytest.raises(bronfeld_cli.InputError, match=rf"{table}(.csv|'), cell {cell}: .*{fault}"):
        read_plan(tables(**{table: text}))


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"product": "product,stock|Nut,1"}, "no standard table named 'product'; did you mean"),
        ({"time": None}, "the table time is missing"),
        ({"assortment": None}, "the table assortment is missing"),
        ({"assortment": "product,assortment|Nut,0"}, "all zeros"),
        ({"rates": "machine,product,rate"}, "rates has no rows"),
        ({"limits": "limit,available|Crew,1"}, "the table usage is missing"),
        (
            {"limits": "limit,available|Crew,1", "usage": "limit,per_hour|Crow,1"},
            "cell A2: the limit 'Crow' is not in",
        ),
        (
            {
                "time": "machine,period,time|Lathe,1,8|Press,1,6",
                "assortment": "product,period,assortment|Nut,2,5",
            },
            "cell B2: an order is in period '2', which the time table lacks",
        ),
    ],
)
def test_tables_that_do_not_fit_together_are_refused(tables, refusal, changes, fault):
    assert fault in refusal(tables(**changes))


def test_the_decimal_mark_is_never_guessed(refusal):
    path = as_folder(time="machine;time|Lathe;1,520|Press;6")
    assert "cell B2: '1,520' may be 1.52 or 1520" in refusal(path)
    assert read_plan(path, decimal="comma").time[0] == 1.52
    assert read_plan(path, decimal="point").time[0] == 1520
    write("machine;time\nLathe;1,5\nPress;6.5", "shop/time.csv")
    assert "cell B3: '6.5' does not fit the decimal comma" in refusal(path)


def test_the_encoding_is_obeyed():
    path = as_folder()
    write((TIME + "Łódź,1").encode("cp1250"), "shop/time.csv")
    assert read_plan(path, encoding="cp1250").machines[-1] == "Łódź"


@pytest.mark.parametrize("keyword", sorted({*_FLAGS} - {"decimal", "encoding", "strict"}))
def test_any_other_option_is_refused_by_name(keyword, refusal):
    value = "week" if keyword == "bucket" else "x"
    assert f"--{keyword.replace('_', '-')} " in refusal(as_folder(), **{keyword: value})

import random
import subprocess
import sys
from pathlib import Path

import pytest

from bronfeld_cli import read_plan
from tests.cli.running import ROOT, run_here
from tests.reading.plans import GRID, SHOP, contents, write
from tests.reading.standard.mapping.files import QUERIES, mapping


def test_the_queries_make_the_plan_and_the_rows_are_counted():
    plan = read_plan(mapping({"spare": 'file = "orders.csv"'}), strict=True)
    assert contents(plan) == SHOP and plan.source.checks == ()
    assert plan.source.sentences == (
        "The inputs have 3 rows in speeds, 3 in shifts, 3 in orders and 3 in spare.",
        "The tables have 3 rows in rates, 2 in time and 2 in assortment.",
        "The time totals 14 h, and the assortment 3.",
        "Not used: the input spare.",
    )


def test_inputs_are_found_beside_the_mapping_file(monkeypatch):
    Path("site").mkdir()
    monkeypatch.chdir("site")
    mapping()
    monkeypatch.chdir("..")
    assert contents(read_plan(Path("site", "plan.toml"))) == SHOP


def test_numbers_and_dates_serve_as_names_and_periods():
    path = mapping(
        speeds="line,item,per_hour|1,0.5,30|1,2,60",
        shifts="line,hours|1,8",
        orders="item,qty,due|2,1,2027-03-01|0.5,2,2027-04-30|2,4,2027-03-09",
        assortment="SELECT item AS product, date_trunc('month', due) AS period, "
        "sum(qty) AS assortment FROM orders GROUP BY ALL",
    )
    plan = read_plan(path, bucket="month")
    assert (plan.machines, plan.products) == (("1",), ("0.5", "2"))
    assert plan.periods.labels == ("2027-03", "2027-04")
    assert plan.periods.assortment.tolist() == [[0, 5], [2, 0]]


@pytest.mark.parametrize(
    ("period", "ending", "labels"),
    [
        ("season", "", ("spring", "summer", "autumn")),
        ("season", "ORDER BY period DESC", ("summer", "spring", "autumn")),
        ("upper(season)", "", ("AUTUMN", "SPRING", "SUMMER")),
    ],
)
def test_other_labels_run_as_the_query_or_the_input_has_them(period, ending, labels):
    path = mapping(
        shifts="line,season,hours|Press,spring,1|Press,summer,2|Lathe,autumn,3|Lathe,spring,4",
        time=f"SELECT line AS machine, {period} AS period, sum(hours) AS time FROM shifts "
        f"GROUP BY ALL {ending}",
    )
    plan = read_plan(path)
    assert plan.periods.labels == labels
    assert ["ORDER BY" in check for check in plan.source.checks] == [True] * (period != "season")


def test_the_order_of_rows_changes_no_byte_of_the_result(capsys):
    """The rates tie, so that any other order of names would give another allocation."""
    chance = random.Random(1)
    speeds = [f"M{i},P{j},{op},2" for i in range(11) for j in range(6) for op in ("cut", "bend")]
    shifts = [f"M{k % 11},{chance.uniform(0, 8)!r}" for k in range(3000)]
    orders = [f"P{k % 6},{chance.uniform(0, 99)!r}" for k in range(3000)]
    queries = QUERIES | {"rates": QUERIES["rates"].replace(" FROM", ", op AS operation FROM")}
    results = set()
    for ending in ("", " ORDER BY ALL DESC", " ORDER BY random()"):
        path = mapping(
            speeds="|".join(["line,item,op,per_hour", *chance.sample(speeds, len(speeds))]),
            shifts="|".join(["line,hours", *chance.sample(shifts, len(shifts))]),
            orders="|".join(["item,qty", *chance.sample(orders, len(orders))]),
            **{name: query + ending for name, query in queries.items()},
        )
        ran = run_here(["solve", path, "--format", "csv"], capsys)
        results.add((ran.code, ran.out))
    assert [code for code, _ in results] == [0]
    assert read_plan(path).machines == tuple(f"M{i}" for i in range(11))


BROKEN = "item,qty,note|Bolt,1,#REF!|Nut,2,|Nut,#N/A,"
SUMMED = "SELECT item AS product, sum({}) AS assortment FROM orders GROUP BY item"


@pytest.mark.parametrize("amount", ["qty", "qty * 2", "qty::DOUBLE", "TRY_CAST(qty AS DOUBLE)"])
def test_an_error_cell_never_passes_as_a_blank(refusal, amount):
    message = refusal(mapping(orders=BROKEN, assortment=SUMMED.format(amount)))
    assert message.startswith("plan.toml, table assortment: ")
    assert "orders.csv, cell B4" in message and "the error #N/A" in message


def test_a_query_may_say_what_an_error_stands_for_and_need_not_read_it():
    path = mapping(orders=BROKEN, assortment=SUMMED.format("nullif(qty, '#N/A')::DOUBLE"))
    assert contents(read_plan(path)) == SHOP


def test_a_blank_that_takes_its_row_out_of_a_sum_is_a_check():
    orders = "item,jan,feb|Bolt,1,0|Nut,1,1|Nut,5,"
    [check] = read_plan(mapping(orders=orders, assortment=SUMMED.format("jan + feb"))).source.checks
    assert check.startswith("orders.csv, cell C4 is blank")
    plan = read_plan(mapping(orders=orders, assortment=SUMMED.format("jan + coalesce(feb, 0)")))
    assert plan.source.checks == () and contents(plan)[2]["Nut"] == 7


def test_a_blank_that_fails_a_negation_is_a_check():
    orders = "item,qty,state|Bolt,1,open|Nut,2,|Nut,9,void"
    query = SUMMED.format("qty").replace("GROUP", "WHERE state <> 'void' {} GROUP")
    [check] = read_plan(mapping(orders=orders, assortment=query.format(""))).source.checks
    assert check.startswith("orders.csv, cell C3 is blank")
    plan = read_plan(mapping(orders=orders, assortment=query.format('OR "state" IS NULL')))
    assert plan.source.checks == () and contents(plan) == SHOP


@pytest.mark.parametrize(
    ("changes", "table", "fault"),
    [
        ({"rates": "SELEC 1"}, "rates", "syntax error"),
        ({"rates": "SELECT * FROM speed"}, "rates", 'did you mean "speeds"?'),
        ({"time": "SELECT lines FROM shifts"}, "time", 'did you mean "line"?'),
        ({"time": "SELECT x FROM shifts"}, "time", 'shifts has "line", "hours"'),
        ({"time": "SELECT line AS machine, hours FROM shifts"}, "time", "no column named 'hours'"),
        ({"time": "SELECT line machine, hours AS time FROM shifts"}, "time", "GROUP BY"),
        ({"time": "SELECT 'Lathe' machine, 1 AS time WHERE false"}, "time", "has no rows"),
        ({"shifts": "line,hours|Lathe,5|Press,tbd"}, "time", "shifts.csv, cell B3: it holds 'tbd'"),
        ({"shifts": "line;hours|Lathe;1,520|Press;1"}, "time", 'decimal = "comma"'),
        ({"shifts": "line,hours|Lathe,5|Press,"}, "time", "cell B3): the time is blank"),
        ({"shifts": "line,hours|Lathe,5|Press,-2"}, "time", "cell B3): the time -2 is negative"),
        ({"shifts": "line,hours|Lathe,5"}, "rates", "speeds.csv, cell A4): the machine 'Press'"),
        ({"orders": "item,qty|Nut,1|Cap,2"}, "assortment", "orders.csv, cell A3): the product"),
        ({"orders": "item,qty|Nut,1|,2"}, "assortment", "cell A3): the product is blank"),
        ({"speeds": "line,item,per_hour|Lathe,Nut,1|Lathe,Bolt,x"}, "rates", "cell C3"),
        (
            {"speeds": "line,item,per_hour|Lathe,Nut,1|Lathe,Bolt,0",
             "rates": QUERIES["rates"].replace("per_hour", "60 / per_hour")},
            "rates", "cell C3): the rate has no finite value",
        ),
        (
            {"orders": "item,qty|Nut,1|Bolt,lots", "assortment": SUMMED.format("qty::DOUBLE")},
            "assortment", "orders.csv, cell B3: Could not convert",
        ),
    ],
)  # fmt: skip
def test_a_fault_names_the_mapping_the_table_and_any_cell(refusal, changes, table, fault):
    message = refusal(mapping(**changes))
    assert message.startswith(f"plan.toml, table {table}") and fault in message


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("format = 1", "", "starts with format = 1"),
        ("format = 1", "format = 2", "update Bronfeld"),
        ("format = 1", "format = ", "not valid TOML"),
        ("time_unit", "timeunit", "did you mean 'time_unit'?"),
        ("[tables]", "[table]", "[tables] is missing"),
        ("rates =", "rate =", "did you mean 'rates'?"),
        ("[tables]", '[tables]\ntodo = ["check the time"]', "to do: check the time"),
    ],
)
def test_a_faulty_mapping_file_is_refused(refusal, old, new, fault):
    message = refusal(write(Path(mapping()).read_text().replace(old, new), "plan.toml"))
    assert message.startswith("plan.toml: ") and fault in message


def test_an_option_that_steers_a_guess_is_refused(refusal):
    assert "--use steers a guess" in refusal(mapping(), use=["stock"])


COMMANDS = [
    "solve plan.toml -o",
    "solve plan.toml other.toml -j 2 -o",
    "solve plan.toml --trace",
    "load plan.toml -o",
    "trace plan.toml -o",
    "check plan.toml runs.csv -o",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_takes_a_mapping_and_spares_its_inputs(command, capsys):
    mapping(), mapping(name="other.toml"), write("machine,product,time\nLathe,Bolt,1", "runs.csv")
    before = Path("orders.csv").read_bytes()
    ran = run_here([*command.split(), "orders.csv"], capsys)
    assert ran.code == 2 and "orders.csv is an input" in ran.err
    assert Path("orders.csv").read_bytes() == before
    assert run_here([*command.split(), "result.csv"], capsys).code == 0
    assert "mu" in Path("result.csv").read_text() or "load" in command


def test_export_and_tidy_take_a_mapping_too(capsys):
    assert "Lathe" in run_here(["export", mapping(), "--format", "lp"], capsys).out
    assert run_here(["tidy", "plan.toml", "-o", "tables"], capsys).code == 0
    assert contents(read_plan("tables")) == SHOP
    path = mapping({"spare": 'file = "tables/time.csv"'})
    assert "is an input" in run_here(["tidy", path, "-o", "tables"], capsys).err


def test_a_plain_grid_loads_nothing_of_mappings():
    script = "import sys, bronfeld_cli.cli as cli; cli.main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "solve", str(Path(write(GRID)).absolute())]
    modules = subprocess.run(command, cwd=ROOT, capture_output=True).stdout.split()
    assert b"bronfeld_cli.reading" in modules
    assert not {b"duckdb", b"tomllib", b"bronfeld_cli.reading.standard.mapping"} & {*modules}

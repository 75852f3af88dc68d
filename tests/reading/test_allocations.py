import json

import pytest

from bronfeld_cli import InputError, Plan, read_plan
from bronfeld_cli.model.names import guard
from bronfeld_cli.reading import read_allocation
from tests.cli.running import run_here
from tests.reading.plans import GRID, SAMPLES, workbook, write

LIST = "machine,product,time\nLathe,Bolt,5.5\nLathe,Nut,2\nPress,Nut,6\n"
RUNS = {("Lathe", "Bolt"): 5.5, ("Lathe", "Nut"): 2, ("Press", "Nut"): 6}
RESULT = "machine,product,time,output\n"


def runs(path, plan=None, **options):
    plan = plan or read_plan(write(GRID, "shop.csv"))
    machine, product, time = read_allocation(path, plan, **options)
    pairs = [(plan.machines[i], plan.products[j]) for i, j in zip(machine, product, strict=True)]
    assert len(set(pairs)) == len(pairs)
    return dict(zip(pairs, time, strict=True))


def as_json(entries):
    keys = ("machine", "product", "time")
    return write(
        json.dumps({"mu": 1, "allocation": [dict(zip(keys, run, strict=True)) for run in entries]})
    )


@pytest.mark.parametrize("save", [write, lambda text: workbook({"Week 12": text})])
@pytest.mark.parametrize(
    "text",
    [
        LIST,
        "Product,Output,Hours,Machine|nut,1,6,PRESS|Bolt,1,5:30,Lathe|Nut,1,2,Lathe|Total,3,13.5,",
        LIST.replace("time", "h"),
        "machine,Bolt,Nut,Utilisation|Lathe,5.5,2,94%|Press,,6,100%",
        LIST.replace("time", "Run time") + "Press,Bolt,0",
        LIST.replace("Press,Nut,6", "Press,Nut,4|Press,Nut,2"),
        ",Bolt,Nut|Lathe,5.5,2|Press,,6",
        "Week 12||,Press,Lathe|Nut,6,2|Bolt,-,5.5",
        "machine,Bolt,Nut,Total,Idle,Time|Lathe,5.5,2,7.5,0.5,8|Press,,6,6,0,6|Output,165,660",
    ],
)
def test_a_planners_list_or_grid(text, save):
    assert runs(save(text.replace("|", "\n"))) == RUNS


def test_a_pair_that_the_machine_cannot_make_is_kept():
    assert runs(write(f"{LIST}Press,Bolt,1\n")) == RUNS | {("Press", "Bolt"): 1}


def test_a_json_result():
    assert runs(as_json([(*pair, time) for pair, time in RUNS.items()])) == RUNS


def test_a_result_workbook_continues_over_its_sheets():
    sheets = {
        "Summary": "mu,1",
        "Allocation": f"{RESULT}Lathe,Bolt,5.5,165\nLathe,Nut,2,120",
        "Allocation 2": f"{RESULT}Press,Nut,6,540",
        "Allocation grid": ",Bolt,Nut\nLathe,9,9",
    }
    assert runs(workbook(sheets)) == RUNS


def test_a_result_with_decimal_commas_is_never_in_doubt():
    path = write("\ufeffmachine;product;time;output;mu\r\nLathe;Bolt;1,125;30;0\r\n")
    assert runs(path) == {("Lathe", "Bolt"): 1.125}


@pytest.mark.parametrize(
    "save",
    [
        lambda: write("machine,product,time,output,mu\n,,,,0.0\n"),
        lambda: write("machine,product,time\n"),
        lambda: write(",Bolt,Nut\nLathe,0,0\n"),
        lambda: workbook({"Summary": "mu,0", "Allocation": RESULT}),
        lambda: as_json([]),
    ],
)
def test_an_empty_allocation(save):
    assert runs(save()) == {}


@pytest.mark.parametrize("name", ["=1+1", "Total", "01", "machine", "time"])
def test_the_plans_names_come_before_any_keyword(name):
    plan = Plan([[1], [1]], assortment=[1], machines=[name, "1"], products=["Note"])
    text = f"machine,product,time\n{guard(name)},Note,2\n1,Note,1\n"
    assert runs(write(text), plan) == {(name, "Note"): 2, ("1", "Note"): 1}


def test_names_that_no_file_could_tell_apart_are_refused():
    plan = Plan([[1], [1]], assortment=[1], machines=["a", "A"], products=["Nut"])
    with pytest.raises(InputError, match="differ only in case"):
        runs(write("machine,product,time\na,Nut,2\n"), plan)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (LIST.replace("Press", "Pres"), "cell A4: the plan has no machine 'Pres' (is it 'Press'?)"),
        (",Bolt,Nuts\nLathe,1,2", "cell C1: the plan has no product 'Nuts' (is it 'Nut'?)"),
        (LIST.replace("6", "-6"), "cell C4: the time -6 is negative"),
        (LIST.replace("time", "rate"), "head it 'time'"),
        (LIST.replace("time", "pieces"), "head it 'time'"),
        (",Bolt,Nut\nLathe,25%,75%", "cell B2: the time is a percentage"),
        (GRID, "this is a plan"),
        ("hello", "there is no allocation"),
        ('{"allocation": [', "the JSON is damaged"),
        ('{"iterations": []}', "there is no 'allocation' list"),
        ('{"allocation": [{"machine": "Lathe", "product": "Nut", "time": NaN}]}', "entry 1"),
        ('{"allocation": [{"machine": "Lath", "product": "Nut", "time": 1}]}', "is it 'Lathe'?"),
    ],
)
def test_a_bad_allocation_is_refused(text, expected):
    with pytest.raises(InputError) as caught:
        runs(write(text))
    assert expected in str(caught.value)


def test_the_papers_printed_allocation():
    plan = read_plan(SAMPLES / "bronfeld.csv")
    allocation = read_allocation(SAMPLES / "bronfeld-printed-allocation.csv", plan)
    assert allocation.sets(plan) == pytest.approx(5.27 * 1.52 / 90)


ROUTING = (
    "product,operation,machine,min per piece,available (h),demand,setup (min)\n"
    "Desk,10,Saw,4,8,90,6\nDesk,20,Robot,3,8,90,6\nDesk,30,Robot,2,8,90,6\nShelf,,Saw,2,8,60,6\n"
)


def routed(text):
    plan = read_plan(write(ROUTING, "shop.csv"))
    machine, need, time = read_allocation(write(text), plan)
    return {
        (plan.machines[i], plan.need_name(k)): x
        for i, k, x in zip(machine, need, time, strict=True)
    }


@pytest.mark.parametrize(
    "text",
    [
        "machine,product,operation,time\nSaw,Desk,,2\nRobot,Desk,30,1.5\nSaw,Shelf,,1\n",
        "Product,Op,Machine,Minutes\nDesk,10,Saw,120\n,30,Robot,90\nShelf,,Saw,60\n",
        "product,operation,Saw,Robot\nDesk,10,2,\nDesk,30,,1.5\nShelf,,1,\n",
    ],
)
def test_an_operation_is_named_where_it_is_not_evident(text):
    assert routed(text) == {
        ("Saw", "Desk (10)"): 2,
        ("Robot", "Desk (30)"): 1.5,
        ("Saw", "Shelf"): 1,
    }


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "machine,product,time\nRobot,Desk,1\n",
            "cell C2: 'Robot' can do the operations '20', '30'",
        ),
        ("machine,product,operation,time\nSaw,Desk,40,1\n", "'Desk' has no operation '40'"),
        ("t,phase,machine,product,time\n1,search,Saw,Desk,1\n", "this is a trace"),
    ],
)
def test_an_unclear_operation_is_refused(text, expected):
    with pytest.raises(InputError, match=expected):
        routed(text)


@pytest.mark.parametrize("result", ["r.csv", "r.json", "r.xlsx"])
def test_our_results_with_operations_and_set_ups_read_back(result, capsys):
    plan = [write(ROUTING), "--use", "setup", "--format", "json"]
    solved = run_here(["solve", *plan, "-o", result], capsys).json
    checked = run_here(["check", *plan, result], capsys)
    assert (checked.code, checked.json["mu"]) == (0, pytest.approx(solved["mu"]))

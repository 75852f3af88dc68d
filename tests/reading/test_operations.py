"""One routing in every layout, and what is refused."""

import pytest

from bronfeld_cli import read_plan, solve
from tests.reading.plans import steps, text_file

TAIL = "||machine,time|Saw,450|Sander,450|Robot,200||product,demand|Desk,90|Shelf,60"
HEAD = "product,operation,machine,minutes per unit"
BODY = "Desk,Cut,Saw,4|Desk,Sand,Sander,3|Desk,Sand,Robot,5|Shelf,Cut,Saw,2|Shelf,Sand,Sander,8"
LIST = f"{HEAD}|{BODY}"
ROUTING = {
    ("Desk", "Cut"): {"Saw": 4},
    ("Desk", "Sand"): {"Sander": 3, "Robot": 5},
    ("Shelf", "Cut"): {"Saw": 2},
    ("Shelf", "Sand"): {"Sander": 8},
}
BY_MACHINE = "Saw,4,,2,,450|Sander,,3,,8,450|Robot,,5,,,200"
SECTIONS = (
    "Cycle time|machine,Desk,Shelf,time|Cut|Saw,4,2,450|Sand|Sander,3,8,450|Robot,5,,200|plan,90,60"
)

SAME_ROUTING = {
    "list": LIST + TAIL,
    "step": LIST.replace("operation", "Step") + TAIL,
    "names given once": (
        f"{HEAD}|Desk,Cut,Saw,4|,Sand,Sander,3|,,Robot,5|Shelf,Cut,Saw,2|,Sand,Sander,8{TAIL}"
    ),
    "subtotals": LIST.replace("|Shelf,Cut", "|Desk,Total,,12|Shelf,Cut") + TAIL,
    "flat": (
        f"{HEAD},available,demand|Desk,Cut,Saw,4,450,90|Desk,Sand,Sander,3,450,90|"
        "Desk,Sand,Robot,5,200,90|Shelf,Cut,Saw,2,450,60|Shelf,Sand,Sander,8,450,60"
    ),
    "flat, by order": (
        f"{HEAD},available,order no,qty|Desk,Cut,Saw,4,450,A,50|Desk,Sand,Sander,3,450,A,50|"
        "Desk,Sand,Robot,5,200,A,50|Desk,Cut,Saw,4,450,B,40|Desk,Sand,Sander,3,450,B,40|"
        "Shelf,Cut,Saw,2,450,B,60|Shelf,Sand,Sander,8,450,B,60"
    ),
    "alternate machine": (
        "Part,Op,Primary machine,Cycle time,Alternate machine,Alt. time|Desk,Cut,Saw,4,,|"
        f"Desk,Sand,Sander,3,Robot,5|Shelf,Cut,Saw,2,,|Shelf,Sand,Sander,8,,{TAIL}"
    ),
    "column beside the products": (
        "Cycle time|product,operation,Saw,Sander,Robot,demand|Desk,Cut,4,,,90|Desk,Sand,,3,5,90|"
        "Shelf,Cut,2,,,60|,Sand,,8,,|time,,450,450,200,"
    ),
    "column beside the machines": (
        "Cycle time|operation,machine,Desk,Shelf,time|Cut,Saw,4,2,450|Sand,Sander,3,8,450|"
        ",Robot,5,,200|demand,,90,60,"
    ),
    "row under the products": (
        f"Cycle time|machine,Desk,Desk,Shelf,Shelf,time|operation,Cut,Sand,Cut,Sand,|{BY_MACHINE}|"
        "demand,90,90,60,60,"
    ),
    "row over the products": (
        f"Cycle time|operation,Cut,Sand,Cut,Sand,|machine,Desk,Desk,Shelf,Shelf,time|{BY_MACHINE}|"
        "demand,90,,60,,"
    ),
    "two labelled rows": (
        f"Cycle time|product,Desk,,Shelf,,time|operation,Cut,Sand,Cut,Sand,|{BY_MACHINE}|"
        "demand,90,,60,,"
    ),
    "two rows without labels": (
        f"Cycle time|machine,Desk,,Shelf,,time|,Cut,Sand,Cut,Sand,|{BY_MACHINE}|demand,90,,60,,"
    ),
    "operations over the products": (
        "Cycle time|,Cut,,Sand,,|machine,Desk,Shelf,Desk,Shelf,time|Saw,4,2,,,450|"
        "Sander,,,3,8,450|Robot,,,5,,200|demand,90,60,90,60,"
    ),
    "row under the machines": (
        "Cycle time|product,Saw,Sander,Robot,demand|operation,Cut,Sand,Sand,|Desk,4,3,5,90|"
        "Shelf,2,8,,60|time,450,450,200,"
    ),
}

REFUSED = {
    "no machine": (
        f"{LIST}|Desk,Paint,,{TAIL}",
        "cell C7: the operation 'Paint' of 'Desk' has no machine",
    ),
    "no operation": (
        LIST.replace("Desk,Cut", "Desk,") + TAIL,
        "cell D2: this rate for 'Desk' names no",
    ),
    "two rates": (f"{LIST}|Desk,Cut,Saw,5{TAIL}", "cell D7: 'Saw' already has another rate"),
    "unknown heading": (
        SAME_ROUTING["column beside the products"]
        .replace("operation", "Arbeitsgang")
        .replace("|,", "|Shelf,"),
        "give --use operation=Arbeitsgang if that names operations",
    ),
    "departments": (
        "Hours per unit|Department,Desk,Shelf,Available|Saw,4,2,450|Sander,3,8,450|plan,90,60",
        "give --machines-are stages if it does",
    ),
}


@pytest.mark.parametrize("case", SAME_ROUTING)
def test_a_routing_reads_the_same_in_every_layout(case, saved):
    plan = read_plan(saved(SAME_ROUTING[case]))
    assert steps(plan) == ROUTING
    assert (plan.time.tolist(), plan.assortment.tolist()) == ([450, 450, 200], [90, 60])


@pytest.mark.parametrize("case", REFUSED)
def test_a_bad_routing_is_refused(case, saved, refusal):
    text, expected = REFUSED[case]
    assert expected in refusal(saved(text))


def test_a_flag_names_the_column_of_operations():
    assert (
        steps(read_plan(text_file(REFUSED["unknown heading"][0]), use=["operation=Arbeitsgang"]))
        == ROUTING
    )


def test_sections_are_operations_only_if_that_is_said():
    plan = read_plan(text_file(SECTIONS))
    assert not plan.has_operations
    assert "give --use operation" in " ".join(solve(plan).checks)
    assert steps(read_plan(text_file(SECTIONS), use=["operation"])) == ROUTING


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (
            "Cycle time|machine,Desk,Shelf,time|Saw,4,2,450|Sander,3,,450|plan,1,1",
            {"machines_are": "stages"},
        ),
        ("Cycle time|operation,Desk,Shelf,time|Saw,4,2,450|Sander,3,0,450|plan,1,1", {}),
        ("Cycle time|product \\ operation,Saw,Sander,plan|Desk,4,3,1|Shelf,2,,1|time,450,450", {}),
        (
            "product,operation,cycle time|Desk,Saw,4|Desk,Sander,3|Shelf,Saw,2||"
            "operation,time|Saw,450|Sander,450||product,demand|Desk,1|Shelf,1",
            {},
        ),
    ],
)
def test_machines_as_stages(text, options):
    assert steps(read_plan(text_file(text), **options)) == {
        ("Desk", "Saw"): {"Saw": 4},
        ("Desk", "Sander"): {"Sander": 3},
        ("Shelf", "Saw"): {"Saw": 2},
    }


def test_stages_and_operations_do_not_go_together(refusal):
    assert "drop --machines-are" in refusal(text_file(LIST + TAIL), machines_are="stages")


@pytest.mark.parametrize(
    ("heading", "numbers", "needs"),
    [("rate", (1, 2, 1), 3), ("rate", (2, 2, 2), 2), ("cycle time", (1, 2, 1), 3)],
)
def test_a_step_that_varies_within_a_machine_is_an_operation(heading, numbers, needs):
    rows = "Saw,Desk,4,{}|Saw,Desk,4,{}|Saw,Shelf,2,{}".format(*numbers)
    plan = read_plan(text_file(f"machine,product,{heading},step|{rows}"), one_of_each=True)
    assert (len(plan.demand), plan.rules.time_step.tolist()) == (needs, [2 * (needs == 2)])


@pytest.mark.parametrize(
    "text",
    [
        f"{LIST}|Desk,Paint,Robot,-{TAIL}",
        SAME_ROUTING["column beside the products"].replace("|Shelf", "|Desk,Paint,,,,|Shelf"),
    ],
)
def test_an_operation_that_no_machine_can_do_is_named(text):
    solution = solve(read_plan(text_file(text)))
    assert solution.mu == 0
    assert "Paint" in solution.warnings[0]


def test_an_operation_that_takes_no_time_or_is_ignored_is_not_needed():
    plan = read_plan(text_file(f"{LIST}|Desk,Check,Robot,0{TAIL}"))
    assert steps(plan) == ROUTING
    assert "take no time, and were left out: 'Check' of 'Desk'" in " ".join(solve(plan).read_as)
    assert (
        steps(read_plan(text_file(f"{LIST}|Desk,Check,Robot,1{TAIL}"), ignore=["check"])) == ROUTING
    )


def test_of_a_number_and_a_name_the_one_that_tells_more_operations_apart_counts():
    text = "product,operation,op no,machine,rate|Wafer,Etch,10,Tool,5|Wafer,Etch,30,Tool,5"
    assert read_plan(text_file(text), one_of_each=True).needs.operation == ("10", "30")

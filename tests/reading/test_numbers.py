import random

import numpy as np
import pytest

from bronfeld_cli import read_plan
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.classify import classify
from bronfeld_cli.reading.cells.kinds import read_text
from bronfeld_cli.reading.cells.spans import Spans
from tests.reading.plans import folder, write


def one_machine(rates, separator=";"):
    """A grid with these rates in its second row."""
    rows = [
        ["machine", *(f"P{j}" for j in range(len(rates)))],
        ["M", *rates],
        ["plan", *"1" * len(rates)],
    ]
    return write("\n".join(separator.join(f'"{cell}"' for cell in row) for row in rows))


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1,5", "1.520", "1,520"], [1.5, 1520, 1.52]),
        (["1.5", "1.520", "1,520"], [1.5, 1.52, 1520]),
        (["0,520", "1,520"], [0.52, 1.52]),
        (["1234,567", "1,520"], [1234.567, 1.52]),
        (["1,234,567", "1,520"], [1234567, 1520]),
        (["1.234,5", "1.520"], [1234.5, 1520]),
        (["1 234,5", "1\u00a0234", "12\u202f345\u202f678"], [1234.5, 1234, 12345678]),
        (["1'234.5", "1’234"], [1234.5, 1234]),
        (["1.520e3", "2E-2", "+3", ".5", "5."], [1520, 0.02, 3, 0.5, 5]),
        (["1,5E+03", " 7 ", "１２"], [1500, 7, 12]),
        (["1,5", "2.5"], [1.5, 2.5]),
    ],
)
def test_a_table_decides_its_decimal_mark_from_all_its_numbers(texts, values):
    assert read_plan(one_machine(texts)).rate.tolist() == values


@pytest.mark.parametrize(
    ("text", "separator", "point", "comma"),
    [("1,520", ";", 1520, 1.52), ("1,520", ",", 1520, 1.52), ("1.520", "\t", 1.52, 1520)],
)
def test_a_number_that_could_be_either_asks_for_the_flag(text, separator, point, comma, refusal):
    path = one_machine(["3", text], separator)
    assert (
        f"cell C2: '{text}' may be 1.52 or 1520; name the decimal mark with --decimal"
        in refusal(path)
    )
    assert read_plan(path, decimal="point").rate[1] == point
    assert read_plan(path, decimal=",").rate[1] == comma


def test_a_point_is_decimal_where_commas_part_the_fields():
    assert read_plan(one_machine(["1.520"], ",")).rate[0] == 1.52


def test_mixed_marks_settle_nothing(refusal):
    assert "cell D2" in refusal(one_machine(["1.5", "2,5", "1.520"], ","))


def test_the_flag_must_fit_the_numbers(refusal):
    assert "cell B2: '1.5' does not fit --decimal" in refusal(one_machine(["1.5"]), decimal="comma")


def test_each_table_has_its_own_mark():
    plan = read_plan(
        folder(
            time="machine;time\nLathe;7,5\nPress;1,125",
            assortment="product;demand\nBolt;0.5\nNut;1,125",
        )
    )
    assert (plan.time.tolist(), plan.assortment.tolist()) == ([7.5, 1.125], [0.5, 1125])


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3",
        "12 34",
        "1.2.3",
        "1,234,5",
        "1/2",
        "10²",
        "1_000",
        "0x10",
        "nan",
        "(5)",
        "7:75",
        "TRUE",
        "½",
    ],
)
def test_what_only_resembles_a_number_is_refused(text, refusal):
    assert "cell B2: the rate" in refusal(one_machine([text, "1"]))


@pytest.mark.parametrize(
    ("text", "hours"), [("7:30", 7.5), ("160:00", 160), ("0:00:36", 0.01), ("7 ч 30 мин", 7.5)]
)
def test_a_duration_is_read_as_hours(text, hours):
    assert read_text(text) == (kinds.DURATION, hours)


def test_the_array_path_agrees_with_the_definition():
    rng = random.Random(1)
    texts = [
        "".join(rng.choices("0011223456789..,,e-+ %nac:", k=rng.randrange(9)))
        for _ in range(20_000)
    ]
    texts += [repr(rng.random() * 10 ** rng.randint(-8, 22)) for _ in range(20_000)]
    texts += [f"{rng.uniform(0, 2000):.{rng.randrange(25)}f}" for _ in range(5_000)]
    texts += [
        "9007199254740993",
        "n/a",
        "None",
        "cannot",
        "Err:502",
        "x" * 300,
        "Нет",
        "н/д",
        "Нож",
    ]
    texts += ["N\u200bA", "n\0o", "CNC", "NA", "n", "Вал", "Ёж", "e5"]
    # A piece that is no number sends its batch to the definition, so try both ways.
    for batch in (texts, texts[20_000:]):
        kind, value = classify(Spans.of(batch))
        expected_kind, expected_value = zip(*map(read_text, batch), strict=True)
        assert kind.tolist() == list(expected_kind)
        np.testing.assert_array_equal(value, expected_value)


def test_equal_texts_share_one_twin():
    rng = random.Random(2)
    names = [f"{'long name ' * rng.randrange(4)}{rng.randrange(3000)}" for _ in range(30_000)]
    twins = Spans.of(names).twins()
    assert [names[k] for k in twins] == names
    assert len(set(twins)) == len(set(names))

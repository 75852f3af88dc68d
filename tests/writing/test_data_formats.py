"""JSON and CSV."""

import csv
import io
import json

import numpy as np
import pytest

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.names import unguard
from bronfeld_cli.writing import report
from tests.writing.made import AWKWARD_NAMES, diagonal, with_sensitivity, written

NO_RUNS = Allocation(np.array([], int), np.array([], int), np.array([]))


def strict_json(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def rows_of(text, **dialect):
    return list(csv.DictReader(io.StringIO(text, newline=""), **dialect))


def test_json_holds_every_digit_under_the_fixed_names():
    answer = strict_json(written(diagonal(2), "json").text)
    assert (answer["schema"], answer["mu"], answer["iterations"]) == (1, 2 / 3, 2)
    assert answer["allocation"][1] == {"machine": "M2", "product": "P2", "time": 1, "output": 2}
    machine = {"name": "M1", "available": 1, "used": 1, "idle": 0, "price": 2 / 3}
    product = {"name": "P1", "assortment": 3, "output": 2, "surplus": 0, "price": 1 / 3}
    assert (answer["machines"][0], answer["products"][0]) == (machine, product)
    assert answer["bottleneck"] == {"machines": ["M1"], "products": ["P1"]}


def test_json_without_prices_says_why_and_falls_back_on_full_machines():
    solution = diagonal(2, need_prices=None, machine_prices=None, no_prices_reason="None.")
    answer = strict_json(written(solution, "json").text)
    assert [row["price"] for row in answer["machines"] + answer["products"]] == [None] * 4
    assert answer["no_prices_reason"] == "None."
    assert answer["bottleneck"] == {"machines": ["M1"], "products": ["P1", "P2"]}


def test_json_writes_null_for_what_is_not_finite():
    figures = strict_json(written(with_sensitivity(), "json").text)["sensitivity"]
    assert [row["up_to"] for row in figures["machines"]] == [2, None]
    assert [row["loss"] for row in figures["products"]] == [0.75, None]
    assert [row["one_sided"] for row in figures["machines"]] == [True, False]
    assert strict_json(written(diagonal(1, upper_bound=np.inf), "json").text)["upper_bound"] is None


def test_json_keeps_any_name_in_ascii():
    names = [*AWKWARD_NAMES, "\x1b[31m\n", "nan"]
    text = written(diagonal(names), "json").text
    assert text.isascii()
    assert [row["name"] for row in strict_json(text)["machines"]] == names


@pytest.mark.parametrize("output_format", ["json", "csv"])
def test_batching_does_not_show(output_format, monkeypatch):
    whole = written(diagonal(25), output_format).text
    monkeypatch.setattr(report, "_BATCH_CELLS", 12)
    assert written(diagonal(25), output_format).text == whole


def test_csv_is_the_allocation_with_mu():
    expected = "machine,product,time,output,mu\nM1,P1,1,2,0.6666666666666666\n"
    assert written(diagonal(1), "csv").text == expected


def test_csv_of_an_empty_allocation_still_gives_mu():
    text = written(diagonal(1, runs=NO_RUNS, mu=0.0), "csv").text
    assert text == "machine,product,time,output,mu\n,,,,0\n"


def test_csv_never_starts_a_name_like_a_formula():
    names = [*AWKWARD_NAMES, "two\nlines", "a\r=1", "nan"]
    fields = [row["machine"] for row in rows_of(written(diagonal(names), "csv").text)]
    assert not [field for field in fields if field[0] in "=+-@"]
    assert list(map(unguard, fields)) == names


def test_csv_for_excel_in_a_decimal_comma_locale():
    data = written(diagonal(["No. 1, big"]), "csv", "excel-decimal-comma").buffer.getvalue()
    assert data == (
        b"\xef\xbb\xbfmachine;product;time;output;mu\r\n"
        b'"No. 1, big";"No. 1, big";1;2;0,6666666666666666\r\n'
    )


def test_csv_on_a_terminal_spells_out_control_characters():
    assert "\\x1b[2J," in written(diagonal(["\x1b[2J"]), "csv", is_terminal=True).text


def test_csv_stacks_the_sensitivity_under_the_allocation():
    rows = rows_of(written(with_sensitivity(), "csv").text)
    tables = [row["table"] for row in rows]
    assert tables == ["allocation"] * 2 + ["machines"] * 2 + ["products"] * 2 + ["pairs"]
    assert (rows[3]["name"], rows[3]["up_to"], rows[3]["loss"]) == ("M2", "inf", "")
    assert (rows[-1]["machine"], rows[-1]["time"], rows[-1]["rate"]) == ("M1", "", "1")

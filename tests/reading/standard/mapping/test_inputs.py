from datetime import date, datetime, timedelta

import numpy as np
import pytest

from bronfeld_cli import read_plan
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.formats.files import open_tabs
from bronfeld_cli.reading.standard.mapping.inputs import load_table
from tests.reading.plans import SHOP, contents, text_file, workbook, write
from tests.reading.standard.mapping.files import EXPORTS, mapping


def columns(path, header=1, mark=None):
    """Each column's type and values, by its heading."""
    found = {}
    for column in load_table(open_tabs(path, Context())[0].sheet, header, mark).columns:
        type_, values, texts = column.content
        cells = [None if np.isnan(x) else x for x in values.tolist()]
        found[column.heading] = type_, [[*texts, None][k] for k in cells] if texts else cells
    return found


@pytest.mark.parametrize(
    ("cells", "type_", "values"),
    [
        ("410||-3", "BIGINT", [410, None, -3]),
        ("0|0.5|80%", "DOUBLE", [0, 0.5, 0.8]),
        ("1|n/a|-", "VARCHAR", ["1", "n/a", "-"]),
        ("1|#N/A|2", "VARCHAR", ["1", "#N/A", "2"]),
        ("8 min|7:30|1/2", "VARCHAR", ["8 min", "7:30", "1/2"]),
        ("2027-03-01||1900-01-01", "DATE", [46447, None, 2]),
        ("2027-03-01 06:00|2027-03-01|", "TIMESTAMP", [46447.25, 46447, None]),
        ("01.03.2027|2027-03-01|", "VARCHAR", ["01.03.2027", "2027-03-01", None]),
        ("||", "NULL", [None, None, None]),
    ],
)
def test_a_column_has_the_type_of_all_its_filled_cells(saved, cells, type_, values):
    path = saved("|".join(f"x,{cell}" for cell in ["value", *cells.split("|")]))
    assert columns(path)["value"] == (type_, values)


@pytest.mark.parametrize("code", ["00410", "12345678901234567891"])
def test_a_code_keeps_its_digits(code):
    assert columns(text_file(f"code|{code}|411"))["code"] == ("VARCHAR", [code, "411"])


@pytest.mark.parametrize("date_1904", [False, True])
def test_what_a_workbook_stores_is_read_as_it_is_shown(date_1904):
    def fill(book, sheet):
        for k, (value, shown) in enumerate(
            [
                (date(2027, 3, 1), "dd/mm/yy"),
                (datetime(2027, 3, 1, 6), "dd/mm/yy hh:mm"),
                (timedelta(hours=7.5), "[h]:mm"),
                (410, "00000"),
            ]
        ):
            sheet.write(1, k, value, book.add_format({"num_format": shown}))
        sheet.merge_range("E2:E3", 5, book.add_format())

    found = columns(
        workbook({"Data": "a,b,c,d,e,f\n,,,,,x\n,,,,,y"}, edit=fill, date_1904=date_1904)
    )
    assert [found[x][0] for x in "abcde"] == ["DATE", "TIMESTAMP", "VARCHAR", "VARCHAR", "BIGINT"]
    assert [found[x][1][0] for x in "abcd"] == [46447, 46447.25, "7:30:00", "00410"]
    assert found["e"][1] == [5, None]


def test_headings_are_in_the_stated_row_and_all_differ(saved):
    path = saved("Report,,,,||Item,,Unit,unit,Left  over|Bolt,1,kg,h,2")
    assert list(columns(path, header=3)) == ["Item", "B", "Unit_C", "unit_D", "Left over"]
    assert list(columns(path, header=2)) == [*"ABCDE"]


def test_the_decimal_mark_is_that_of_the_column_or_else_of_the_table():
    path = write("a;b;c\n1,5;1.520;1,520\n")
    assert [values for _, values in columns(path).values()] == [[1.5], [1520], [1.52]]
    path = write("a;b\nx;1,520\n")
    assert columns(path)["b"] == ("VARCHAR", ["1,520"])
    assert columns(path, mark=".")["b"] == ("BIGINT", [1520])


def test_an_input_states_its_sheet_header_encoding_and_decimal_mark():
    workbook({"Notes": "x", "Data": "Speeds\n" + EXPORTS["speeds"].replace("|", "\n")})
    write("line;hours\nLathe;8,000\nPress;6\nŁódź;1".encode("cp1250"), "polish.csv")
    inputs = {
        "speeds": 'file = "plan.xlsx", sheet = "data", header = 2',
        "shifts": 'file = "polish.csv", encoding = "cp1250", decimal = "comma"',
    }
    expected = SHOP[0], SHOP[1] | {"Łódź": 1}, SHOP[2]
    assert contents(read_plan(mapping(inputs), decimal="point")) == expected
    inputs["shifts"] = 'file = "polish.csv"'
    assert contents(read_plan(mapping(inputs), decimal="point", encoding="cp1250"))[1] == {
        "Lathe": 8000,
        "Press": 6,
        "Łódź": 1,
    }


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        ('file = "order.csv"', "no such file; did you mean orders.csv?"),
        ('file = "."', "no ordinary file"),
        ('file = "-"', "no such file"),
        ('file = "orders.csv", sheet = "Data"', "no sheet is named 'Data'"),
        ('file = "orders.csv", header = 9', "nothing from row 9 on"),
        ('file = "orders.csv", header = "1"', "the number of a row"),
        ('file = "orders.csv", headers = 1', "did you mean 'header'?"),
        ('file = "orders.csv", decimal = "dot"', "decimal must be point or comma"),
        ('file = "orders.csv", sheet = 1', "put the sheet in quotes"),
        ('sheet = "Data"', "name its file"),
    ],
)
def test_a_faulty_input_is_named(refusal, entry, fault):
    message = refusal(mapping({"orders": entry}))
    assert message.startswith("plan.toml, input orders: ") and fault in message


def test_a_line_that_has_slid_is_refused(refusal):
    assert "orders.csv, cell C3: this line" in refusal(mapping(orders="item,qty|Bolt,1|Nut,0,5"))

"""Files as other programs save them.

The fixtures are model-made imitations, but for calculated-blanks.*, which LibreOffice saved.
"""

import pytest

from bronfeld_cli import read_plan, solve
from tests.reading.plans import FIXTURES, GRID, SHOP, contents, rewrite, workbook, write

ENGLISH, RUSSIAN = ("Borer", "Stamper"), ("Расточной", "Штамп")


@pytest.mark.parametrize(
    ("name", "machines", "mu"),
    [
        ("calculated-blanks.ods", ENGLISH, 240),
        ("calculated-blanks.xls", ENGLISH, 240),
        ("excel95-no-codepage.xls", RUSSIAN, 2700 / 11),
        ("inch-and-wrapped-header.csv", ENGLISH, 2700 / 11),
        ("koi8-r.csv", RUSSIAN, 2700 / 11),
        ("macro-module-sheet.xlsx", ENGLISH, 2700 / 11),
        ("root-overlap.xls", ENGLISH, 2700 / 11),
        ("row-equals.csv", (*ENGLISH, "Grinder"), 305),
        ("strict-duration.xlsx", ENGLISH, 2700 / 11),
        ("surrogate.xlsx", ("Borer 🔧", "Stamper"), 2700 / 11),
    ],
)
def test_a_sound_file_is_read(name, machines, mu):
    plan = read_plan(FIXTURES / name)
    assert (plan.machines, solve(plan).mu) == (machines, pytest.approx(mu))


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("error-saved-by-excel.ods", "the error #DIV/0!"),
        ("formula-text-zero.xlsx", "a formula saved without its result"),
        ("formula-xlwt.xls", "a formula saved without its result"),
    ],
)
def test_a_cell_that_only_seems_to_say_cannot_is_refused(name, fault, refusal):
    assert f"cell C3: the rate is {fault}" in refusal(FIXTURES / name)


def test_an_old_workbook_with_0_for_every_result_is_refused(refusal):
    data = (FIXTURES / "formula-xlwt.xls").read_bytes()
    empty_text = bytes.fromhex("0300 0000 0000 ffff")
    assert data.count(empty_text) == 1
    assert "cell C3" in refusal(write(data.replace(empty_text, bytes(8))))


def test_a_number_in_too_narrow_a_column_is_no_error():
    path = write((FIXTURES / "error-saved-by-excel.ods").read_bytes())
    rewrite(path, lambda xml: xml.replace("#DIV/0!", "####"), "content.xml")
    assert solve(read_plan(path)).mu == pytest.approx(150)


def test_an_excel_95_workbook_takes_the_encoding_that_is_named(refusal):
    path = FIXTURES / "excel95-no-codepage.xls"
    assert "read as cp1251" in read_plan(path).notices[0]
    assert not any("encoding" in notice for notice in read_plan(path, encoding="cp1251").notices)
    assert "not valid utf-8" in refusal(path, encoding="utf-8")


@pytest.mark.parametrize("encoding", ["koi8-r", "cp1251"])
@pytest.mark.parametrize("case", [str.title, str.lower, str.upper])
def test_the_two_cyrillic_code_pages_are_told_apart(encoding, case):
    names = case("токарный станок"), case("пресс гидравлический")
    text = GRID.replace("Lathe", names[0]).replace("Press", names[1])
    assert read_plan(write(text.encode(encoding))).machines == names


@pytest.mark.parametrize("field", ['="007"', '"=""007"""', ' ="007" '])
@pytest.mark.parametrize("separator", ",;\t")
def test_a_field_guarded_by_a_formula_is_its_text(field, separator):
    text = GRID.replace("Press", field).replace("30", field.replace("007", "30"))
    plan = read_plan(write(text.replace(",", separator)))
    assert (plan.machines, plan.rate[0]) == (("Lathe", "007"), 30)


def test_an_inch_mark_does_not_close_a_forgotten_quote(refusal):
    text = GRID.replace("Bolt", 'Bolt 1/2"').replace("Lathe,", 'Lathe,"').replace("Press", 'P 2"')
    assert "line 2: a quote" in refusal(write(text))


@pytest.mark.parametrize("cells", ["F:G", "$F:$G", "9:10"])
def test_a_merge_of_whole_columns_or_rows(cells):
    merge = f'</sheetData><mergeCells><mergeCell ref="{cells}"/></mergeCells>'
    path = rewrite(workbook({"plan": GRID}), lambda xml: xml.replace("</sheetData>", merge))
    assert contents(read_plan(path)) == SHOP


@pytest.mark.parametrize(("text", "hours"), [("P1DT16H30M", 40.5), ("07:20:00.000", 22 / 3)])
def test_a_duration_in_a_strict_workbook(text, hours):
    path = write((FIXTURES / "strict-duration.xlsx").read_bytes())
    rewrite(path, lambda xml: xml.replace("PT8H0M0.000S", text))
    assert read_plan(path).time.tolist() == [hours, 6]

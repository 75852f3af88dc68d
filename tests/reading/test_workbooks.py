import datetime
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from bronfeld_cli import read_plan
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.formats.styles import Style
from tests.reading.plans import (
    ASSORTMENT,
    FIXTURES,
    GRID,
    RATES,
    SHOP,
    TIME,
    cells,
    contents,
    rewrite,
    workbook,
    write,
)


def with_openpyxl(**changes):
    book = openpyxl.Workbook()
    for row in cells(GRID):
        book.active.append(row)
    for address, value in changes.items():
        book.active[address] = value
    book.save("plan.xlsx")
    return "plan.xlsx"


def prefixed(xml):
    return re.sub(r"<(/?)(?!\?)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r'<dimension ref="\w+:\w+"', '<dimension ref="A1"', xml),
        lambda xml: xml.replace("><", ">\n  <"),
        lambda xml: xml.replace('"', "'"),
        lambda xml: re.sub(r' r="[A-D]?[12]"', "", xml),
        lambda xml: re.sub(r'<c (r="\w+") (t="s")', r"<c \2 \1", xml),
        lambda xml: xml.replace("<v>30</v>", "<!-- <v>1</v> --><v><![CDATA[30]]></v>"),
        lambda xml: xml.replace("<v>30</v>", "<f>15*2</f><v>3.0E1</v>"),
        lambda xml: xml.replace('<c r="C3"', '<c r="B3" t="str"><f>""</f><v></v></c><c r="C3"'),
        lambda xml: xml.replace('<c r="C3"', '<c r="B3" t="n"><v/></c><c r="C3"'),
        lambda xml: re.sub(
            '<c r="A2".*?</c>',
            '<c r="A2" t="inlineStr"><is><r><t>La</t></r><r><t>the</t></r>'
            "<rPh><t>x</t></rPh></is></c>",
            xml,
        ),
        lambda xml: re.sub(
            '<c r="A2".*?</c>',
            '<c r="A2" t="inlineStr"><is><t xml:space="preserve">L&#97;the </t></is></c>',
            xml,
        ),
        prefixed,
    ],
)
def test_any_writers_xml_is_read(change):
    assert contents(read_plan(rewrite(workbook({"plan": GRID}), change))) == SHOP


@pytest.mark.parametrize(
    "entry",
    [
        "<t>R&amp;D &lt;1&gt;</t>",
        '<t xml:space="preserve">R&#38;D_x0020_&lt;1> </t>',
        "<r><t>R&amp;D</t></r><r><rPr><b/></rPr><t> &lt;1></t></r>",
        "<t><![CDATA[R&D <1>]]></t>",
    ],
)
def test_a_shared_string_in_any_form(entry):
    path = workbook({"plan": GRID})
    rewrite(path, lambda xml: xml.replace("<t>Lathe</t>", entry), "xl/sharedStrings.xml")
    assert read_plan(path).machines == ("R&D <1>", "Press")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("part", ["xl/sharedStrings.xml", "xl/worksheets/sheet1.xml"])
def test_a_line_end_in_a_name_is_the_same_from_any_system(end, part):
    path = workbook({"plan": GRID}, constant_memory="worksheets" in part)
    rewrite(path, lambda xml: xml.replace("<t>Lathe</t>", f"<t>Old{end}lathe</t>"), part)
    assert read_plan(path).machines == ("Old\nlathe", "Press")


def test_a_sheet_of_many_blocks_is_read_whole():
    rows = [["machine", *(f"P{j}" for j in range(200))], ["plan", *[1] * 200]]
    rows += [[f"M{i}", *(i + j / 7 + 1 for j in range(200))] for i in range(300)]
    plan = read_plan(workbook({"plan": rows}, constant_memory=True))
    assert plan.rate.tolist() == [float(f"{rate:.16g}") for row in rows[2:] for rate in row[1:]]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsm", "plan.xls", "plan"])
def test_the_extension_makes_no_difference(name):
    assert contents(read_plan(workbook({"plan": GRID}, name))) == SHOP
    assert contents(read_plan(write(GRID, name))) == SHOP


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("#REF!", "is the error #REF!"),
        ("=15*2", "is a formula saved without its result"),
        (datetime.date(2026, 5, 1), "is a date (2026-05-01)"),
        (datetime.time(1, 30), "is a duration (1.5 h)"),
        (True, "'TRUE' is not a number"),
    ],
)
def test_a_cell_that_hides_a_rate_is_refused(value, expected, refusal):
    assert f"plan.xlsx, sheet 'Sheet', cell B2: the rate {expected}" in refusal(
        with_openpyxl(B2=value)
    )


def test_a_formula_saved_with_a_placeholder_is_refused(refusal):
    path = workbook({"plan": GRID}, edit=lambda _, sheet: sheet.write_formula("B2", "=15*2"))
    assert "cell B2: the rate is a formula saved without its result" in refusal(path)


def test_a_calculated_zero_means_cannot():
    path = workbook({"plan": GRID}, edit=lambda _, sheet: sheet.write_formula("B3", "=1-1"))
    rewrite(path, lambda xml: xml.replace(' fullCalcOnLoad="1"', ""), "xl/workbook.xml")
    assert contents(read_plan(path)) == SHOP


def test_errors_outside_the_plan_do_no_harm():
    assert (
        contents(
            read_plan(
                with_openpyxl(A6="Total", B6="=SUM(B2:B3)", C6="#REF!", E1="Notes", E2="#N/A")
            )
        )
        == SHOP
    )


def test_durations_and_numbers_stored_as_text():
    path = with_openpyxl(
        B2="1 234,5", D2=datetime.timedelta(hours=40, minutes=30), D3=datetime.time(7, 20)
    )
    plan = read_plan(path)
    assert (plan.rate[0], plan.time.tolist()) == (1234.5, [40.5, 22 / 3])


@pytest.mark.parametrize(
    ("code", "kind"),
    [
        *(
            (code, kinds.NUMBER)
            for code in [
                "General",
                '0.0 "days"',
                "[Red]0.00",
                r"0\h",
                "0.0E+00",
                "#,##0 [$Kč-405]",
            ]
        ),
        ("0.0%", kinds.PERCENT),
        *((code, kinds.DATE) for code in ["d.m", "mmm-yy", "mmm", "yyyy-mm-dd hh:mm:ss.000"]),
        *((code, kinds.DURATION) for code in ["[h]:mm", "h:mm AM/PM", "mm:ss.0", "[mm]"]),
    ],
)
def test_number_formats(code, kind):
    assert Style.of(164, code).kind == kind


def test_a_number_shown_with_leading_zeros_is_named_so():
    def pad(book, sheet):
        sheet.write("A2", 7, book.add_format({"num_format": "000"}))

    assert read_plan(workbook({"plan": GRID}, edit=pad)).machines == ("007", "Press")


def test_a_number_that_is_only_formatted_as_a_percentage_keeps_its_value():
    def percent(book, sheet):
        sheet.write("B4", 1, book.add_format({"num_format": "0%"}))

    assert contents(read_plan(workbook({"plan": GRID}, edit=percent))) == SHOP


def test_merged_titles_and_headings():
    def merge(book, sheet):
        for cell_range, text in {
            "A1:D1": "Plan",
            "A2:A3": "Machine",
            "B2:C2": "Products",
            "D2:D3": "Time",
        }.items():
            sheet.merge_range(cell_range, text, book.add_format())

    assert (
        contents(read_plan(workbook({"plan": "\n\n" + GRID.replace("machine", "")}, edit=merge)))
        == SHOP
    )


def test_a_merged_name_holds_for_its_rows():
    sheets = {"rates": RATES, "time": TIME, "assortment": ASSORTMENT}
    path = workbook(
        sheets, edit=lambda book, sheet: sheet.merge_range("A2:A3", "Lathe", book.add_format())
    )
    assert contents(read_plan(path)) == SHOP


def test_a_merged_number_is_refused(refusal):
    path = workbook(
        {"plan": GRID}, edit=lambda book, sheet: sheet.merge_range("B2:C2", 30, book.add_format())
    )
    assert "cell C2: the rate is merged" in refusal(path)


def test_hidden_rows_and_columns_are_read():
    def hide(_, sheet):
        sheet.set_row(1, options={"hidden": True})
        sheet.set_column("B:B", options={"hidden": True})

    assert contents(read_plan(workbook({"plan": GRID}, edit=hide))) == SHOP


@pytest.mark.parametrize("content", [None, "end"])
def test_a_stray_cell_far_away_costs_nothing(content):
    def stray(book, sheet):
        sheet.write("XFD20000", content, book.add_format({"bold": True}))

    path = rewrite(
        workbook({"plan": GRID}, edit=stray), lambda xml: xml.replace("20000", "1048576")
    )
    assert contents(read_plan(path)) == SHOP


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_workbooks_saved_by_libreoffice(extension, refusal):
    path = FIXTURES / f"libreoffice.{extension}"
    plan = read_plan(path)
    assert contents(plan) == (
        {("Токарный  01", "Bolt"): 30, ("Токарный  01", "Nut"): 30, ("Press", "Nut"): 1.5},
        {"Токарный  01": 40.5, "Press": 7.5},
        {"Bolt": 0.25, "Nut": 0.75},
    )
    faults = refusal(path, sheet="Faults").splitlines()
    assert [fault.split("cell ", 1)[1].split(";")[0].split(",")[0] for fault in faults] == [
        "B2: the rate is the error #DIV/0!",
        "C2: the rate is a date (2026-05-01)",
        "C3: the rate is merged with another cell",
    ]


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_encrypted_and_cut_workbooks_get_a_plain_message(extension, refusal):
    assert "the workbook is encrypted" in refusal(FIXTURES / f"encrypted.{extension}")
    data = (FIXTURES / f"libreoffice.{extension}").read_bytes()
    assert "damaged or cut short" in refusal(write(data[: len(data) // 2]))


def test_an_old_workbook_whose_sectors_form_a_loop_is_refused(refusal):
    data = bytearray((FIXTURES / "libreoffice.xls").read_bytes())
    # The header gives the sector of the table in which short sector 0 names its successor.
    table = 512 * (1 + int.from_bytes(data[60:64], "little"))
    data[table : table + 4] = bytes(4)
    assert "damaged or cut short" in refusal(write(bytes(data)))


def test_a_sheet_cut_between_rows_is_refused(refusal):
    path = rewrite(workbook({"plan": GRID}), lambda xml: xml.rpartition("<row")[0])
    assert "damaged or cut short" in refusal(path)


def test_another_archive_is_not_a_workbook(refusal):
    with zipfile.ZipFile("plan.zip", "w") as archive:
        archive.writestr("plan.csv", GRID)
    assert "an archive, but not a workbook" in refusal(Path("plan.zip"))

"""The result workbook, read back by other libraries."""

import tempfile
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest

from bronfeld_cli.writing import report
from bronfeld_cli.writing.formats.workbook import tables
from tests.writing.made import AWKWARD_NAMES, diagonal, with_sensitivity, written
from tests.writing.test_data_formats import NO_RUNS


def workbook(solution, **options):
    return openpyxl.load_workbook(written(solution, "xlsx").buffer, **options)


def xml_parts(solution):
    """Every part, each of which must be well-formed."""
    with ZipFile(written(solution, "xlsx").buffer) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    for text in parts.values():
        ElementTree.fromstring(text)
    return parts


def facts(book):
    return {row[0]: row[1] for row in book["Summary"].values}


def test_the_sheets_hold_the_answer_as_numbers():
    book = workbook(diagonal(2))
    assert book.sheetnames == ["Summary", "Allocation", "Grid", "Machines", "Products", "Bounds"]
    assert facts(book)["Sets made (μ)"] == pytest.approx(2 / 3, rel=1e-15)
    assert facts(book)["Whole sets"] == 0
    assert facts(book)["Time for one set"] == 1.5
    assert facts(book)["Bottleneck machines"] == "M1"
    assert list(book["Allocation"].values)[:2] == [
        ("Machine", "Product", "Time", "Output"),
        ("M1", "P1", 1, 2),
    ]
    assert list(book["Grid"].values) == [("Machine", "P1", "P2"), ("M1", 1, None), ("M2", None, 1)]
    assert list(book["Machines"].values)[1:] == [("M1", 1, 1, 0, 2 / 3, 1), ("M2", 2, 1, 1, 0, 0.5)]


def test_headers_are_frozen_and_cells_formatted():
    machines = workbook(diagonal(["A rather long name for a lathe"]))["Machines"]
    assert machines.freeze_panes == "B2"
    assert machines["A1"].font.bold and not machines["A2"].font.bold
    assert machines["F2"].number_format == "0.0%"
    assert machines.column_dimensions["A"].width > len(machines["A2"].value)


def test_the_charts_are_native_and_point_at_the_sheets():
    parts = xml_parts(diagonal(3))
    load, bounds = parts["xl/charts/chart1.xml"], parts["xl/charts/chart2.xml"]
    assert "<barChart>" in load and "'Machines'!$F$2:$F$4" in load
    assert "<lineChart>" in bounds and "'Bounds'!$B$2:$B$3" in bounds
    assert "inf" not in bounds


def test_a_large_plan_has_no_grid_and_charts_its_machines_in_bands():
    book = workbook(diagonal(600), read_only=True)
    assert "Grid" not in book.sheetnames
    bands = dict(list(book["Load"].values)[1:])
    assert (bands["100%"], bands["to 50%"], bands["to 10%"]) == (1, 1, 591)
    assert sum(bands.values()) == 600


def test_names_stay_text():
    names = [*AWKWARD_NAMES, " padded ", "#N/A", "<r>x</r>", "http://example.com"]
    book = workbook(diagonal(names))
    for cells in ([row[0] for row in book["Allocation"].rows], next(book["Grid"].rows)):
        assert [cell.value for cell in cells[1:]] == names
        assert {cell.data_type for cell in cells} == {"s"}
    assert facts(book)["Bottleneck machines"] == "=1+1"
    assert "f" not in {cell.data_type for row in book["Summary"].rows for cell in row}


@pytest.mark.parametrize(
    ("name", "stored"),
    [("a\x1b\0", "a_x001B__x0000_"), ("_x0041_", "_x005F_x0041_"), ("<r>&</r>", "&lt;r&gt;&amp;")],
)
def test_text_that_xml_cannot_hold_is_spelled_out(name, stored):
    assert stored in xml_parts(diagonal([name]))["xl/worksheets/sheet2.xml"]


@pytest.mark.parametrize(("count", "sizes"), [(10, [10]), (20, [10, 10]), (23, [10, 10, 3])])
def test_rows_past_the_limit_continue_on_further_sheets(count, sizes, monkeypatch):
    monkeypatch.setattr(tables, "PAGE_ROWS", 10)
    monkeypatch.setattr(report, "_BATCH_CELLS", 28)
    book = workbook(diagonal(count), read_only=True)
    names = [name for name in book.sheetnames if name.startswith("Allocation")]
    assert names == ["Allocation", "Allocation 2", "Allocation 3"][: len(sizes)]
    pages = [list(book[name].values) for name in names]
    assert [len(page) - 1 for page in pages] == sizes
    assert {page[0][0] for page in pages} == {"Machine"}
    assert [row[0] for page in pages for row in page[1:]] == [f"M{k + 1}" for k in range(count)]
    assert ("Allocation" in facts(book)) == (count > 10)


def test_an_empty_allocation_is_a_header_alone():
    book = workbook(diagonal(2, runs=NO_RUNS, mu=0.0, bounds=()))
    assert len(list(book["Allocation"].values)) == 1


def test_sensitivity_has_its_sheets():
    book = workbook(with_sensitivity())
    assert list(book["Time sensitivity"].values)[1:] == [
        ("M1", 1, 2 / 3, 2, 0.75, 0, "yes"),
        ("M2", 2, 0, "no limit", None, 1, None),
    ]
    assert {"Assortment sensitivity", "Unused pairs"} < set(book.sheetnames)


def test_a_number_keeps_all_17_digits():
    solution = diagonal(1, machine_prices=np.array([0.1 + 0.2]))
    assert workbook(solution)["Machines"]["E2"].value == 0.30000000000000004


def test_a_failure_leaves_no_temporary_file(monkeypatch, tmp_path):
    def fail(*_):
        assert list(tmp_path.glob("*/openpyxl.*"))
        raise KeyboardInterrupt

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(tables, "islice", fail)
    with pytest.raises(KeyboardInterrupt):
        written(diagonal(2), "xlsx")
    assert (list(tmp_path.iterdir()), tempfile.tempdir) == ([], str(tmp_path))


def test_the_workbook_records_no_clock_time():
    with ZipFile(written(diagonal(2), "xlsx").buffer) as book:
        assert {entry.date_time[0] for entry in book.infolist()} == {1980}
        assert book.read("docProps/core.xml").count(b"2000-01-01") == 2

import io
import sys

import pytest

from bronfeld_cli.reading import limits
from tests.reading.plans import FIXTURES, GRID, rewrite, workbook, write


def test_every_limit_leaves_room_for_ten_million_rates():
    assert limits.CELLS > 4 * 10**7
    assert min(limits.FILE_BYTES, limits.UNPACKED_BYTES) > 60 * 10**7


def test_a_file_past_the_size_limit(monkeypatch, refusal):
    monkeypatch.setattr(limits, "FILE_BYTES", len(GRID) - 1)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(GRID.encode())))
    assert "over the limit of 63 bytes" in refusal(write(GRID))
    assert "over the limit of 63 bytes" in refusal("-")


def test_a_workbook_that_unpacks_past_the_limit(monkeypatch, refusal):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 5000)
    assert "the workbook unpacks to" in refusal(workbook({"plan": GRID}))


@pytest.mark.parametrize("save", [write, lambda text: workbook({"plan": text})])
def test_few_cells_that_span_too_many_are_refused(save, monkeypatch, refusal):
    monkeypatch.setattr(limits, "CELLS", 5000)
    assert "over the limit of 5,000 cells" in refusal(save("a," * 100 + "\n" + "1\n" * 100))


def test_a_cell_repeated_over_a_whole_sheet_is_refused(refusal):
    path = write((FIXTURES / "libreoffice.ods").read_bytes(), "plan.ods")
    row = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
        'table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
        "</table:table-row></table:table>"
    )
    rewrite(path, lambda xml: xml.replace("</table:table>", row), "content.xml")
    assert "over the limit of 50,000,000 cells" in refusal(path)

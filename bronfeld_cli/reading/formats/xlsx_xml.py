"""The XML of an .xlsx sheet as blocks of whole rows, in the regular form that is scanned.

In that form a cell starts with `<c r="`, holds at most one text, and has no prefix or comment.
Spreadsheets write it. Any other sheet is parsed and written again.
"""

import io
import re
from collections.abc import Iterator
from html import escape, unescape
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from bronfeld_cli.reading.cells.sheet import Merge, address

_BLOCK = 1 << 20
_LONGEST_ROW = 1 << 24
_PLAIN_STRING = re.compile(rb'<si><t(?: xml:space="preserve")?>([^<]*)</t></si>')


class IrregularXml(Exception):
    """The sheet is not in the regular form."""


def blocks_of_rows(stream: IO[bytes]) -> Iterator[bytes]:
    """The sheet from its first row on, cut between rows."""
    head, found, pending = stream.read(_BLOCK).partition(b"<sheetData>")
    if not found or b"<!" in head or _is_recoded(head):
        raise IrregularXml
    while chunk := stream.read(_BLOCK):
        rows, end, pending = (pending + chunk).rpartition(b"</row>")
        yield rows + end
        if len(pending) > _LONGEST_ROW:
            raise IrregularXml
    if not pending.rstrip().endswith(b"</worksheet>"):
        raise IrregularXml
    yield pending


def regular_blocks(stream: IO[bytes]) -> Iterator[bytes]:
    """The cells and merged ranges of any sheet, written in the regular form."""
    row, written = -1, list[str]()
    for _, element in iterparse(stream):
        name = local_name(element.tag)
        if name == "row":
            row = int(element.get("r", row + 2)) - 1
            written += _regular_cells(element, row)
            element.clear()
        elif name == "mergeCell":
            written.append(f'<mergeCell ref="{escape(element.attrib["ref"])}"/>')
        if len(written) > 30_000:
            yield "".join(written).encode()
            written = []
    yield "".join(written).encode()


def shared_strings(stream: IO[bytes]) -> list[str]:
    """The workbook's table of texts. It is parsed only if some entry is more than plain text."""
    xml = stream.read()
    found = _PLAIN_STRING.findall(xml)
    is_whole = xml.rstrip().endswith(b"</sst>") and b"<!" not in xml and not _is_recoded(xml)
    if is_whole and found and len(found) == xml.count(b"<si"):
        texts = b"\0".join(found).decode().split("\0")
        if len(texts) == len(found):
            return [parsed_text(text) for text in texts]
    strings = []
    for _, element in iterparse(io.BytesIO(xml)):
        if local_name(element.tag) == "si":
            strings.append(restore_controls(_rich_text(element)))
            element.clear()
    return strings


def parsed_text(xml: str) -> str:
    """What stands between two tags, as a parser gives it: any line end is a line feed."""
    return restore_controls(unescape(xml.replace("\r\n", "\n").replace("\r", "\n")))


def restore_controls(text: str) -> str:
    """Excel writes a control character as `_x000D_`, and some programs an emoji as two such."""
    if "_x" not in text:
        return text
    text = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def merged_range(first: str, last: str) -> Merge:
    """From the two ends of a range, which may be whole columns, as in A:B, or whole rows."""
    if not first[-1].isdigit():
        first, last = f"{first}1", f"{last}1048576"
    elif first.lstrip("$").isdigit():
        first, last = f"A{first}", f"XFD{last}"
    return (*position(first), *position(last))


def position(reference: str) -> tuple[int, int]:
    """The row and column of an address such as C5, counted from 0."""
    letters = reference.rstrip("0123456789")
    column = 0
    for letter in letters.upper().replace("$", ""):
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]) - 1, column - 1


def _is_recoded(xml: bytes) -> bool:
    """Whether the XML declares an encoding other than UTF-8."""
    return re.search(rb"(?i)encoding=.(?!utf-8)", xml[:100]) is not None


def _regular_cells(cells: Element, row: int) -> Iterator[str]:
    column = -1
    for cell in cells.iterfind("{*}c"):
        row, column = position(cell.attrib["r"]) if "r" in cell.attrib else (row, column + 1)
        parts = {local_name(part.tag): part for part in cell}
        content = _rich_text(parts["is"]) if "is" in parts else cell.findtext("{*}v", "")
        yield (
            f'<c r="{address(row, column)}" s="{int(cell.get("s", 0))}" '
            f't="{escape(cell.get("t", "n"))}">{"<f/>" * ("f" in parts)}'
            f"<v>{escape(content)}</v></c>"
        )


def _rich_text(string: Element) -> str:
    """The runs of a string, without the phonetic guide."""
    text = ""
    for part in string:
        name = local_name(part.tag)
        text += (part.text or "") if name == "t" else _rich_text(part) if name == "r" else ""
    return text

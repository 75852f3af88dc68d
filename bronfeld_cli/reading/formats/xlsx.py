"""Excel's .xlsx and .xlsm workbooks.

The sheets are scanned here because the fast libraries read an error value, and a formula
saved without its result, as an empty cell: "this machine cannot make it".
"""

import posixpath
from functools import cached_property, partial
from xml.etree import ElementTree
from zipfile import ZipFile

from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.formats.book import Tab, refusing_damage, sheet_origin
from bronfeld_cli.reading.formats.styles import Style, count_from_1900, days_to_hours
from bronfeld_cli.reading.formats.xlsx_scan import Scanner
from bronfeld_cli.reading.formats.xlsx_xml import (
    IrregularXml,
    blocks_of_rows,
    local_name,
    regular_blocks,
    shared_strings,
)


class Workbook:
    """The parts that all sheets of a workbook share."""

    def __init__(self, archive: ZipFile, file: str) -> None:
        self._archive, self._file = archive, file
        self._members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        main = self._related("").get("officeDocument", "xl/workbook.xml")
        self._parts = self._related(main)
        self._root = self._parse(main)

    def tabs(self) -> list[Tab]:
        tabs = []
        for element in self._root.iterfind("{*}sheets/{*}sheet"):
            about = {local_name(key): value for key, value in element.items()}
            if not about.get("id"):  # a module of macros, which older workbooks list as a sheet
                continue
            load = partial(self._read_sheet, about["name"], self._parts.get(about["id"], ""))
            tabs.append(Tab(about["name"], load, about.get("state", "visible") != "visible"))
        return tabs

    def _read_sheet(self, name: str, part: str) -> Sheet:
        origin = sheet_origin(self._file, name)
        with refusing_damage(self._file):
            try:
                scanner = self._scanner(origin)
                with self._archive.open(self._member(part)) as stream:
                    cells = scanner.scan(blocks_of_rows(stream))
            except IrregularXml:
                scanner = self._scanner(origin)
                with self._archive.open(self._member(part)) as stream:
                    cells = scanner.scan(regular_blocks(stream))
            days_to_hours(cells)
            settings = self._root.find("{*}workbookPr")
            if settings is not None and settings.get("date1904") in ("1", "true"):
                count_from_1900(cells)
            return Sheet.of_cells(origin, cells, scanner.strings, scanner.merges)

    def _scanner(self, origin: str) -> Scanner:
        # A program that cannot calculate asks for this, and saves 0 for every result.
        settings = self._root.find("{*}calcPr")
        uncalculated = settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")
        return Scanner(origin, self._strings, self._styles, uncalculated)

    @cached_property
    def _strings(self) -> list[str]:
        part = self._parts.get("sharedStrings", "xl/sharedStrings.xml")
        if part.lower() not in self._members:
            return []
        with self._archive.open(self._member(part)) as stream:
            return shared_strings(stream)

    @cached_property
    def _styles(self) -> list[Style]:
        part = self._parts.get("styles", "xl/styles.xml")
        if part.lower() not in self._members:
            return []
        root = self._parse(part)
        formats = root.iterfind("{*}numFmts/{*}numFmt")
        codes = {entry.get("numFmtId"): entry.get("formatCode") for entry in formats}
        numbers = (style.get("numFmtId", "0") for style in root.iterfind("{*}cellXfs/{*}xf"))
        return [Style.of(int(number), codes.get(number)) for number in numbers]

    def _related(self, part: str) -> dict[str, str]:
        """The parts that `part` refers to, by their id and by their type."""
        folder, name = posixpath.split(part)
        related = {}
        for link in self._parse(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = posixpath.join(folder, link.attrib["Target"].replace("\\", "/"))
            target = posixpath.normpath(target).lstrip("/")
            related[link.attrib["Id"]] = related[link.attrib["Type"].rpartition("/")[2]] = target
        return related

    def _member(self, part: str) -> str:
        return self._members[part.lower()]

    def _parse(self, part: str) -> ElementTree.Element:
        with self._archive.open(self._member(part)) as stream:
            return ElementTree.parse(stream).getroot()

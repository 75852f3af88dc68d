"""Opening a file, whose format is told by its content and never by its extension."""

import io
import os
import sys
from pathlib import Path
from typing import IO

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import nearest
from bronfeld_cli.reading import limits
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.formats.book import Tab, encrypted, refusing_damage
from bronfeld_cli.reading.formats.decoding import to_utf8
from bronfeld_cli.reading.formats.delimited import read_delimited

STANDARD_INPUT = "-"
TEXT_EXTENSIONS = (".csv", ".tsv", ".txt")
WORKBOOK_EXTENSIONS = (".xlsx", ".xlsm", ".xls", ".ods")

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CHUNK = 1 << 24


def origin_of(path: str) -> str:
    """The file as messages name it."""
    return "standard input" if path == STANDARD_INPUT else path


def is_folder(path: str) -> bool:
    return path != STANDARD_INPUT and os.path.isdir(path)


def open_tabs(path: str, context: Context) -> list[Tab]:
    """The sheets of a file. A CSV file has one."""
    if path in context.opened:
        return context.opened[path]
    return tabs_of(read_bytes(path), origin_of(path), context)


def table_files(folder: str) -> list[Path]:
    """The files of a folder that may hold tables, without lock files and the like."""
    try:
        files = sorted(Path(folder).iterdir())
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be read: {error.strerror}") from None
    extensions = TEXT_EXTENSIONS + WORKBOOK_EXTENSIONS
    return [
        file for file in files if file.suffix.lower() in extensions and file.name[0] not in ".~"
    ]


def tabs_of(data: bytes, origin: str, context: Context) -> list[Tab]:
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        with refusing_damage(origin):
            return _workbook_tabs(data, origin, context)
    text = to_utf8(data, origin, context)
    start = text[:200].lstrip().lower()
    if start.startswith((b"<?xml", b"<!doctype", b"<html", b"<table", b"<meta", b"mime-version")):
        raise InputError(
            f"{origin}: this is a web page or XML; open it in a spreadsheet and save it as .xlsx"
        )
    return [Tab("", lambda: read_delimited(text, origin))]


def read_bytes(path: str) -> bytes:
    """The content of a file or of standard input, if it is within the limits."""
    origin = origin_of(path)
    try:
        if path != STANDARD_INPUT:
            with open(path, "rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                limits.check_file_size(size, origin)
                data = stream.read() if 0 < size <= limits.CELLS else _read_warily(stream, origin)
        elif sys.stdin is None:
            raise InputError("standard input is closed; name a file instead of -")
        else:
            data = _read_warily(sys.stdin.buffer, origin)
    except FileNotFoundError:
        raise InputError(
            f"{origin}: there is no such file; {_advice_for_missing(Path(path))}"
        ) from None
    except OSError as error:
        reason = "it is a folder" if os.path.isdir(path) else (error.strerror or "").lower()
        raise InputError(f"{origin}: the file cannot be read: {reason}") from None
    if not data or data.isspace():
        raise InputError(f"{origin}: the file is empty; `bronfeld example` shows what a plan needs")
    return data


def _read_warily(stream: IO[bytes], origin: str) -> bytes:
    """Read a long stream, and stop as soon as it is surely past a limit."""
    gathered, lines, separators = io.BytesIO(), 0, dict.fromkeys(b",;\t", 0)
    is_text = None
    while chunk := stream.read(_CHUNK):
        if is_text is None:
            is_text = not chunk.startswith((_ZIP, _COMPOUND_FILE))
        gathered.write(chunk)
        limits.check_file_size(gathered.tell(), origin)
        if is_text:
            lines += chunk.count(b"\n")
            for sign in separators:
                separators[sign] += chunk.count(sign)
            limits.check_cells(lines + max(separators.values()), origin)
    return gathered.getvalue()


def _advice_for_missing(path: Path) -> str:
    try:
        meant = nearest(path.name, os.listdir(path.parent))
    except OSError:
        meant = None
    return f"did you mean {path.with_name(meant)}?" if meant else "check the path"


def _workbook_tabs(data: bytes, origin: str, context: Context) -> list[Tab]:
    # Each format's modules are imported here, so that a CSV file waits for none of them.
    if data.startswith(_COMPOUND_FILE):
        from bronfeld_cli.reading.formats.xls import xls_tabs

        return xls_tabs(data, origin, context)

    from zipfile import ZipFile

    archive = ZipFile(io.BytesIO(data))
    limits.check_unpacked_size(sum(member.file_size for member in archive.infolist()), origin)
    names = archive.namelist()
    if "encrypted-package" in names or any(member.flag_bits & 1 for member in archive.infolist()):
        raise encrypted(origin)
    if "content.xml" in names:
        from bronfeld_cli.reading.formats.ods import ods_tabs

        return ods_tabs(archive, origin)
    if any(name.lower().endswith("workbook.xml") for name in names):
        from bronfeld_cli.reading.formats.xlsx import Workbook

        return Workbook(archive, origin).tabs()
    what = "an .xlsb workbook" if "xl/workbook.bin" in names else "an archive, but not a workbook"
    raise InputError(f"{origin}: this is {what}; save the plan as .xlsx or .csv")

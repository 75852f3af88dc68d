"""A file as a list of sheets that are read only when they are needed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.cells.sheet import Sheet


class Tab:
    """A sheet of a workbook, or the one sheet of a CSV file."""

    def __init__(self, name: str, load: Callable[[], Sheet], hidden: bool = False) -> None:
        self.name, self._load, self.hidden = name, load, hidden

    @cached_property
    def sheet(self) -> Sheet:
        return self._load()


def sheet_origin(file: str, name: str) -> str:
    return f"{file}, sheet {name!r}"


def encrypted(file: str) -> InputError:
    return InputError(f"{file}: the workbook is encrypted; save a copy without a password")


@contextmanager
def refusing_damage(file: str) -> Iterator[None]:
    """Report any failure to unpack a workbook as a damaged file.

    The ZIP, XML and XLS libraries fail on such files with errors of every class.
    """
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"{file}: the workbook is damaged or cut short; "
            "copy it again, or open it in a spreadsheet and save it as .xlsx"
        ) from error

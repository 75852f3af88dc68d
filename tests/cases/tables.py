"""Tables kept as text. `=== name | options | value` starts one, and `--- name` a sheet.

Further options and values may follow. Sheets that are named like files make a folder.
"""

import csv
import re
from pathlib import Path
from typing import NamedTuple

from tests.reading.plans import workbook, write


class Typed(NamedTuple):
    name: str
    options: str
    value: float
    text: str

    @property
    def sheets(self):
        _, *parts = re.split(r"^--- (.*)\n", self.text, flags=re.MULTILINE)
        return dict(zip(parts[::2], parts[1::2], strict=True)) or {"Sheet1": self.text}

    def as_text(self):
        """One CSV file, with an empty line between the tables."""
        return write("\n".join(f"{text.rstrip()}\n" for text in self.sheets.values()))

    def as_folder(self):
        Path("plan").mkdir()
        for name, text in self.sheets.items():
            write(text, f"plan/{name}")
        return "plan"

    @property
    def forms(self):
        if all(name.endswith(".csv") for name in self.sheets):
            return [Typed.as_folder]
        return [Typed.as_workbook, Typed.as_text][: 1 + (len(self.sheets) == 1)]

    def as_workbook(self):
        separator, marks = (";", ".,") if ";" in self.text else (",", ".")

        def typed(field):
            is_number = re.fullmatch(rf"(0|[1-9]\d*)([{marks}]\d+)?", field)
            return float(field.replace(",", ".")) if is_number else field or None

        return workbook(
            {
                name: [
                    [*map(typed, row)] for row in csv.reader(text.split("\n"), delimiter=separator)
                ]
                for name, text in self.sheets.items()
            }
        )


def typed_tables(path: Path):
    _, *parts = re.split(r"^=== (.*)\n", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    for head, text in zip(parts[::2], parts[1::2], strict=True):
        name, *asked = map(str.strip, head.split("|"))
        for options, value in zip(asked[::2], asked[1::2], strict=True):
            yield Typed(name, options, float(value), text)

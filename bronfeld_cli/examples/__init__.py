"""The built-in plans. Each is a CSV file in this folder, of tables parted by blank lines."""

from pathlib import Path
from typing import NamedTuple


class Example(NamedTuple):
    about: str
    options: str = ""  # of `solve`, to see what it is an example of
    sheets: tuple[str, ...] = ("Sheet1",)  # in a workbook, one for each table


PAPER = "bronfeld"

_LISTS = ("Rates", "Machines", "Products")

EXAMPLES = {
    PAPER: Example("the worked example of Bronfeld's paper"),
    "kantorovich-lathes": Example("Kantorovich's first example, of 1939"),
    "routing": Example("parts that need several operations", "", _LISTS),
    "costs": Example("a plant with costs and prices", "--goal cost", _LISTS),
    "moulding": Example(
        "presses with set-ups and one crew", "--use setup", (*_LISTS, "Limits", "Usage")
    ),
    "seasons": Example(
        "a year of garden goods, month by month", "", ("Rates", "Time", "Demand", "Products")
    ),
}


def example_path(name: str) -> Path:
    """The file that holds a built-in plan."""
    return Path(__file__).with_name(f"{name}.csv")


def example_tables(name: str) -> dict[str, list[list[str]]]:
    """The cells of each table, by the name of its sheet. No field of these files is quoted."""
    blocks = example_path(name).read_text(encoding="utf-8").split("\n\n")
    tables = ([line.split(",") for line in block.splitlines()] for block in blocks)
    return dict(zip(EXAMPLES[name].sheets, tables, strict=True))

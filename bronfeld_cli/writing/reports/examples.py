"""The reports of `example`: the list of built-in plans, and one of them as a template."""

from collections.abc import Mapping, Sequence

from bronfeld_cli.examples import EXAMPLES
from bronfeld_cli.writing.report import Column, Report, Table, floats


def catalogue_report() -> Report:
    columns = [
        Column(None, "Name", list(EXAMPLES)),
        Column(None, "What it is", [example.about for example in EXAMPLES.values()]),
        Column(None, "Solve it with", [example.options for example in EXAMPLES.values()]),
    ]
    note = "To start from one, run: bronfeld example NAME -o plan.xlsx"
    return Report(tables=[Table("Built-in plans", columns, note)])


def template_report(sheets: Mapping[str, Sequence[Sequence[str]]]) -> Report:
    """The cells of a plan as they were typed, ready to be edited and read back."""
    tables = [
        Table(name, [_column(*cells) for cells in zip(*rows, strict=True)], grid=len(sheets) == 1)
        for name, rows in sheets.items()
    ]
    return Report(tables=tables)


def _column(heading: str, *cells: str) -> Column:
    try:
        numbers = floats([float(cell) if cell else None for cell in cells])
    except ValueError:
        return Column(heading, heading, list(cells))
    return Column(heading, heading, numbers, "typed")

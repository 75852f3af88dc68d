"""One writer for each format. Each can write any report, and a trace as it happens."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bronfeld_cli.writing.formats.writer import Writer
    from bronfeld_cli.writing.outputs import Output

PRINTED_FORMATS = ("table", "json", "csv")
FILE_FORMATS = ("xlsx", "csv", "json")
MODEL_FORMATS = ("mps", "lp")
CSV_DIALECTS = ("plain", "excel", "excel-decimal-comma")


def writer_for(output: "Output", csv_dialect: str = "plain", whole: bool = False) -> "Writer":
    """The writer of an output's format, imported only now. With `whole`, no table is shortened."""
    if output.format == "json":
        from bronfeld_cli.writing.formats.json_writer import JsonWriter

        return JsonWriter(output.target)
    if output.format == "csv":
        from bronfeld_cli.writing.formats.csv_writer import CsvWriter

        return CsvWriter(output.target, csv_dialect)
    if output.format == "xlsx":
        from bronfeld_cli.writing.formats.workbook import WorkbookWriter

        return WorkbookWriter(output.target)
    from bronfeld_cli.writing.formats.terminal import TerminalWriter

    return TerminalWriter(output.target, whole)

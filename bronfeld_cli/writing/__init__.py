"""Results to reports, and reports to the terminal, CSV, JSON or a workbook.

    report.py, figures.py   what a report is made of, and how its numbers are rounded for people
    reports/                one report per kind of result; every table is defined there, once
    formats/                one renderer per format, each able to render any report
    targets.py, outputs.py  where the bytes go, whole or not at all
    model_files.py          the plan as an MPS or LP file

Nothing is imported here, so that a command loads only the formats that it writes.
"""

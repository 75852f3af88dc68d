"""What holds for every table: each typed case is changed in one way, and read again."""

import contextlib
import csv
import io
import random
import re
import shlex
from functools import cache
from tempfile import TemporaryDirectory

import click
import pytest

from bronfeld_cli import InputError
from bronfeld_cli.cli.reading_options import reading_options
from bronfeld_cli.model.read_as import checks, read_as
from bronfeld_cli.reading.guessing.reader import guess_plan
from tests.cases.test_typed import TABLES

SAMPLED = 1  # of the columns of each case
CASES = list({table.text: table for table in TABLES}.values())
each_case = pytest.mark.parametrize("table", CASES, ids=lambda table: table.name)


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@click.command(context_settings={"ignore_unknown_options": True, "allow_extra_args": True})
@click.option("--goal", default="sets")
@reading_options
def parsed(goal, reading):
    return goal, {keyword: value for keyword, value in reading.items() if value}


def options_of(table):
    return parsed(shlex.split(table.options), standalone_mode=False)


def sheets_of(table):
    separator = ";" if ";" in table.text else ","
    return {
        name: list(csv.reader(text.rstrip().split("\n"), delimiter=separator))
        for name, text in table.sheets.items()
    }


def read(table, sheets=None, **further):
    """The plan of a case, with other sheets or options. None if it is refused."""
    if sheets:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=";" if ";" in table.text else ",", lineterminator="\n")
        for name, rows in sheets.items():
            writer.writerows([[f"--- {name}"], *rows])
        table = table._replace(text=text.getvalue())
    options = options_of(table)[1]
    for keyword in ("use", "ignore"):
        further[keyword] = [*options.get(keyword, ()), *further.get(keyword, ())]
    with (
        TemporaryDirectory(dir=".") as folder,
        contextlib.chdir(folder),
        contextlib.suppress(InputError),
    ):
        return guess_plan(table.forms[-1](table), **options | further)
    return None


def numbers(plan):
    arrays = (
        plan.time,
        plan.assortment,
        plan.rate,
        plan.need,
        plan.stock,
        *plan.pairs.columns.values(),
    )
    return repr([plan.machines, plan.products, *(each.tolist() for each in arrays)])


def told(plan):
    """All that a result says of the plan, and the names that it shows."""
    names = plan.machines + plan.products + tuple(plan.needs.operation or ()) + plan.limits.names
    return " ".join([*read_as(plan, "sets"), *checks(plan, "sets", None), *names]).lower()


@cache
def used_columns(table):
    """The role, sheet, heading's row, rows and column of some lists of numbers that are used."""
    located, sheets = [], sheets_of(table)
    read(table, located=located)
    found = {}
    for each in located:
        sheet = each.sheet
        if len(each.columns) == 1 and not sheet.transposed and not each.across:
            name = next(
                (
                    name
                    for name in sheets
                    if len(sheets) == 1 or re.search(rf"\b{re.escape(name)}'?$", sheet.origin)
                ),
                None,
            )
            rows, column = sheet.rows[each.rows].tolist(), int(sheet.columns[each.columns[0]])
            above = sheets[name][rows[0] - 1] if name and rows[0] else []
            if any(above[column : column + 1]) and not above[column][0].isdigit():
                found[each.role] = each.role, name, rows[0] - 1, rows, column
    return random.Random(table.name).sample([*found.values()], min(len(found), SAMPLED))


def with_column(table, name, header, rows, cells):
    """The sheets, with a column `Zeta` at the right of these rows."""
    sheets = sheets_of(table)
    width = max(map(len, sheets[name]))
    for row, cell in zip([header, *dict.fromkeys(rows)], ["Zeta", *cells], strict=False):
        sheets[name][row] += [""] * (width - len(sheets[name][row])) + [str(cell)]
    return sheets


def test_most_cases_have_a_column_to_change():
    assert sum(bool(used_columns(table)) for table in CASES) > 0.8 * len(CASES)


@each_case
def test_an_option_is_obeyed_or_refused(table):
    plan, given = read(table), options_of(table)[1]
    machine = plan.machines[0]
    if changed := read(table, ignore=[machine]):
        assert machine not in changed.machines
    if changed := read(table, machines_are="stages"):
        assert changed.has_operations
    if changed := read(table, one_of_each=True):
        assert {*changed.assortment} == {1}
    if changed := read(table, time_unit="7h"):
        assert changed.source.time_unit == "7h"
    if changed := read(table, bucket="week"):
        assert changed.periods is not None
    assert read(table, period="1999-01") is None
    one, other = (read(table, rates_are=way) for way in ("units-per-time", "time-per-unit"))
    assert not (one and other) or numbers(one) != numbers(other)
    for _, name, header, rows, _ in used_columns(table):
        sheets = with_column(table, name, header, rows, [1.75] * len(rows))
        without = read(table, sheets)
        keywords = ["time_name", "assortment_name", "rate_name", "machine_name"]
        options = [{keyword: "Zeta"} for keyword in keywords if keyword not in given]
        for option in random.Random(name + table.name).sample(
            [*options, {"use": ["stock=Zeta"]}], 2
        ):
            changed = read(table, sheets, **option)
            assert not (changed and without) or numbers(changed) != numbers(without), option


@each_case
def test_every_column_row_and_sheet_is_used_or_named(table):
    sheets, is_folder = sheets_of(table), table.forms[0].__name__ == "as_folder"
    changes = [
        {**sheets, "zeta.csv" if is_folder else "Zeta": rows}
        for rows in ([["Hue", "Shade"], ["Teal", "4"], ["Puce", "2"]], [["Ask Ann first"]])
    ]
    for _, name, header, rows, _ in used_columns(table):
        for cells in (["red", "blue"] * len(rows), range(301, 301 + len(rows))):
            changes.append(with_column(table, name, header, rows, cells))
        longer = sheets_of(table)
        longer[name].insert(rows[-1] + 1, ["Zeta"])
        changes.append(longer)
    for changed in changes:
        plan = read(table, changed)
        assert plan is None or "zeta" in told(plan), changed


@each_case
def test_merged_rows_that_a_column_tells_apart_are_reported(table):
    for role, name, header, rows, _ in used_columns(table):
        if role in ("rate", "time", "assortment", "stock"):
            sheets = with_column(table, name, header, rows, ["north"] * len(rows))
            sheets[name].insert(rows[-1] + 1, [*sheets[name][rows[-1]][:-1], "south"])
            plan = read(table, sheets)
            assert plan is None or re.search(
                r"differ under [^.]*'zeta'", told(plan).replace("no.", "no")
            ), role


@each_case
def test_an_unknown_word_is_never_taken_for_no_unit_in_silence(table):
    for _, name, header, rows, column in used_columns(table):
        headed, titled, noted = (sheets_of(table) for _ in range(3))
        headed[name][header][column] += random.Random(table.name).choice(
            [" (zorks)", " in zorks", " zorks"]
        )
        titled[name].insert(0, ["Figures in zorks"])
        noted[name].insert(rows[-1] + 1, ["* in zorks"])
        for sheets in (headed, titled, noted):
            plan = read(table, sheets)
            assert plan is None or "zorks" in told(plan), sheets[name]


def test_at_most_one_in_ten_of_the_cases_has_a_check():
    checked = [table.name for table in TABLES if checks(read(table), options_of(table)[0], None)]
    assert 0 < len(checked) <= len(TABLES) / 10, checked

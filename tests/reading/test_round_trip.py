"""Random plans, saved with random habits, read back the same; damaged ones never crash."""

import csv
import io
import random
from contextlib import suppress

import pytest

from bronfeld_cli import InputError, read_plan
from bronfeld_cli.model.names import guard
from tests.reading.plans import contents, workbook, write

NAMES = [
    "01",
    "NA",
    "1e3",
    "Plan B",
    "=1+1",
    'Pipe 5"',
    "a, b",
    "x;y",
    "10.10",
    "Токарный",
    "Пресс 2",
    "7",
]
NAMES += ["Lathe", "Press", "Bolt", "Nut", "M-1", "Gear (small)", "1,520", "None"]


def random_plan(rng):
    def number():
        return round(
            rng.choice([rng.randint(1, 9), rng.uniform(1, 99), rng.uniform(1, 1e7)]),
            rng.choice([0, 1, 2, 5]),
        )

    machines, products = (rng.sample(NAMES, rng.randint(1, 7)) for _ in range(2))
    rates = {(i, j): number() for i in machines for j in products if rng.random() < 0.7}
    rates[machines[0], products[0]] = 0.5
    return (
        rates,
        {i: round(number() + 0.25, 5) for i in machines},
        {j: round(number() + 0.25, 5) for j in products},
    )


def random_tables(rng, plan):
    """The plan as one grid or as three tables."""
    rates, time, assortment = plan
    hours, demand = rng.choice(["time", "Hours", "Время, ч"]), rng.choice(["assortment", "ПЛАН"])
    cannot = rng.choice([None, "-", "n/a", 0])
    grid = [["machine", *assortment]]
    grid += [[i, *(rates.get((i, j), cannot) for j in assortment)] for i in time]
    if rng.random() < 0.5:
        at = rng.randint(1, len(grid[0]))
        for row, value in zip(grid, [hours, *time.values()], strict=True):
            row.insert(at, value)
        needs = [demand, *assortment.values()]
        grid.insert(rng.randint(1, len(grid)), [*needs[:at], None, *needs[at:]])
        if rng.random() < 0.5:
            grid = [list(column) for column in zip(*grid, strict=True)]
            grid[0][0] = "product"
        return {"rates": grid}
    if rng.random() < 0.5:
        order = rng.sample(range(3), 3)
        pairs = rng.sample([(*pair, rate) for pair, rate in rates.items()], len(rates))
        grid = [[row[k] for k in order] for row in [("machine", "product", "rate"), *pairs]]
    return {
        "rates": grid,
        "time": [["machine", hours], *map(list, rng.sample([*time.items()], len(time)))],
        "assortment": [["product", demand], *map(list, assortment.items())],
    }


def decorated(rng, rows):
    """With a title, a note, and empty rows and columns."""
    indent = [None] * rng.choice([0, 0, 2])
    rows = [indent + row for row in rows]
    if rng.random() < 0.3:
        rows.insert(rng.randint(1, len(rows)), [])
    above = rng.choice([[], [["Отчёт за март"], []], [[], [], ["Shop 2"]]])
    return above + rows + rng.choice([[], [[], ["Checked in March"]]])


def as_text(rng, rows):
    mark, group = rng.choice(
        [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u00a0")]
    )

    def field(cell):
        if cell is None or isinstance(cell, str):
            return guard(cell or "")
        return f"{cell:,}".translate({ord("."): mark, ord(","): group})

    text = io.StringIO()
    writer = csv.writer(
        text,
        delimiter=rng.choice(",;\t"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    writer.writerows([field(cell) for cell in row] for row in rows)
    return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1251"]))


def saved(rng, plan):
    """The arguments with which `read_plan` finds the plan."""
    tables = {name: decorated(rng, rows) for name, rows in random_tables(rng, plan).items()}
    if rng.random() < 0.3:
        return {"path": workbook(tables, constant_memory=rng.random() < 0.5)}
    files = {name: write(as_text(rng, rows), f"{name}.csv") for name, rows in tables.items()}
    return {"path": files.pop("rates"), **files}


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_reads_back_however_it_was_saved(seed):
    for case in range(100 * seed, 100 * seed + 100):
        rng = random.Random(case)
        plan = random_plan(rng)
        assert contents(read_plan(**saved(rng, plan))) == plan, case


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 5)):
        at, size = rng.randrange(len(data) + 1), rng.choice([0, 1, 1, 4, 30])
        data[at : at + size] = rng.choice(
            [b"", b",", b";", b'"', b"\n", b"Total", b"time", b"-", b"1e999", rng.randbytes(1)]
        )
    return bytes(data)


def test_a_damaged_file_is_read_or_refused_but_never_crashes():
    read = 0
    for case in range(400):
        rng = random.Random(case)
        arguments = saved(rng, random_plan(rng))
        with open(name := rng.choice([*arguments.values()]), "rb") as file:
            data = file.read()
        write(damaged(rng, data), name)
        with suppress(InputError):
            read += bool(read_plan(**arguments))
    assert 0 < read < 400

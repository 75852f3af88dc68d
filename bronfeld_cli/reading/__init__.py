"""Read clean plans and allocations from CSV files and workbooks."""

import csv
import io
import sys
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.errors import InputError
from bronfeld_cli.names import unguard
from bronfeld_cli.plan import Plan

Where = str | PathLike[str]


def input_files(
    path: Where, time: Where | None = None, assortment: Where | None = None
) -> list[Path]:
    """The files that a plan would be read from."""
    files = sorted(Path(path).glob("*.csv")) if Path(path).is_dir() else [Path(path)]
    return files + [Path(other) for other in (time, assortment) if other]


def read_plan(
    path: Where, *, time: Where | None = None, assortment: Where | None = None, **_: Any
) -> Plan:
    """Read a plan from a file, a folder, or `-` for standard input."""
    if Path(path).is_dir():
        path, time, assortment = (Path(path, f"{n}.csv") for n in ("rates", "time", "assortment"))
    head, *body = _rows(path)
    if not (time and assortment):
        rates = [[float(cell or 0) for cell in row[1:-1]] for row in body]
        hours = [float(row[-1]) for row in body[:-1]]
        return Plan(
            rates[:-1], hours, rates[-1], machines=[r[0] for r in body[:-1]], products=head[1:-1]
        )
    hours_of, need_of = (
        dict((r[0], float(r[1])) for r in _rows(p)[1:]) for p in (time, assortment)
    )
    i, j = ({name: k for k, name in enumerate(d)} for d in (hours_of, need_of))
    return Plan.from_pairs(
        [i[r[0]] for r in body],
        [j[r[1]] for r in body],
        [float(r[2]) for r in body],
        list(hours_of.values()),
        list(need_of.values()),
        machines=i,
        products=j,
    )


def read_allocation(
    path: Where, plan: Plan, *, decimal: str | None = None, encoding: str | None = None
) -> Allocation:
    """Read an allocation of `plan`."""
    rows = [row for row in _rows(path)[1:] if row[0]]
    return Allocation(
        np.array([plan.machines.index(unguard(row[0])) for row in rows], dtype=np.int32),
        np.array([plan.products.index(unguard(row[1])) for row in rows], dtype=np.int32),
        np.array([float(row[2]) for row in rows]),
    )


def _rows(path: Where) -> list[list[Any]]:
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if data.startswith(b"PK"):
        from python_calamine import load_workbook

        return load_workbook(io.BytesIO(data)).get_sheet_by_index(0).to_python()
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))

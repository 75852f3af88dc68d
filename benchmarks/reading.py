"""How fast plans are read. `python -m benchmarks.reading` prints two Markdown tables.

A million rates are timed from the file's path to a checked `Plan`, beside a library that only
parses the file. Imports are not counted. The whole command, on the paper's example and on a
fab's routing, is timed as a process beside one that only imports a library. Each figure is the best
of several runs.
"""

import csv
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import openpyxl
import pandas as pd
import xlsxwriter

from benchmarks import families
from benchmarks.measure import print_head, print_row
from bronfeld_cli import Plan, read_plan

SAMPLES = Path(__file__).parents[1] / "samples"
# A sample, and the library whose import the whole command is compared with.
STARTS = (("bronfeld.csv", "numpy"), ("plan.xlsx", "openpyxl"))
_COMPARISON = "peer", "peer, s", "ratio"

Rows = Iterable[Sequence[str | float]]


class Case(NamedTuple):
    name: str
    arrays: families.Arrays
    plan: Path
    peer: str
    parse: Callable[[], object]
    rounds: int


def main() -> None:
    _time_large_files()
    _time_commands()


def _time_large_files() -> None:
    print_head("file", "MB", "`read_plan`, s", *_COMPARISON)
    with TemporaryDirectory() as folder:
        for case in _cases(Path(folder)):
            _check(read_plan(case.plan), case.arrays)
            ours, theirs = _best_times(partial(read_plan, case.plan), case.parse, case.rounds)
            file = case.plan / "rates.csv" if case.plan.is_dir() else case.plan
            size = f"{file.stat().st_size / 1e6:.0f}"
            print_row([case.name, size, *_compared(ours, case.peer, theirs)])


def _time_commands() -> None:
    print_head("command", "s", *_COMPARISON)
    for sample, library in STARTS:
        _time_command(f"`bronfeld solve samples/{sample}`", SAMPLES / sample, library)
    with TemporaryDirectory() as folder:
        _write_csv(path := Path(folder) / "fab.csv", _fab_routing())
        _time_command("`bronfeld solve`, 4,000 steps on 100 machine groups", path, "numpy")


def _time_command(name: str, plan: Path, library: str) -> None:
    ours, theirs = _best_times(
        partial(_python, "-m", "bronfeld_cli", "solve", str(plan)),
        partial(_python, "-c", f"import {library}"),
        rounds=20,
    )
    print_row([name, *_compared(ours, f'`python -c "import {library}"`', theirs)])


def _fab_routing() -> Rows:
    """One flat export: ten devices of 400 steps, each on one to three groups."""
    rng = np.random.default_rng(0)
    yield ["product", "step", "machine", "cycle time (min)", "available (h)", "demand"]
    for device in range(10):
        for step in range(1, 401):
            for group in rng.choice(100, rng.integers(1, 4), replace=False).tolist():
                minutes = round(rng.uniform(0.5, 9), 2)
                yield [
                    f"Device {device}",
                    step,
                    f"Group {group}",
                    minutes,
                    160 + group,
                    100 + device,
                ]


def _python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def _compared(ours: float, peer: str, theirs: float) -> list[str]:
    """Our time, then the cells under `_COMPARISON`."""
    return [f"{ours:.3f}", peer, f"{theirs:.3f}", f"{ours / theirs:.2f}"]


def _cases(folder: Path) -> Iterator[Case]:
    dense = families.make(*families.CASES["dense-1000"])
    sparse = families.make("uniform", "sparse", 110_000, 110_000)
    lists = {"CSV list, 1,000 × 1,000": dense, "CSV list, 110,000 × 110,000": sparse}
    for name, arrays in lists.items():
        families.write(arrays, folder / "list")
        yield _csv_case(name, arrays, folder / "list", folder / "list" / "rates.csv")

    path = folder / "grid.csv"
    _write_csv(path, _grid(dense))
    yield _csv_case("CSV grid, 1,000 × 1,000", dense, path, path)
    precise = dense._replace(rate=dense.rate / 7)
    _write_csv(path, _grid(precise))
    yield _csv_case("CSV grid, 17 digits", precise, path, path)
    _write_csv(path, ([str(cell).replace(".", ",") for cell in row] for row in _grid(dense)), ";")
    yield _csv_case("CSV grid, decimal commas", dense, path, path, sep=";", decimal=",")
    tall = families.make("uniform", "dense", 20_000, 50)
    _write_csv(path, _grid(tall))
    yield _csv_case("CSV grid, 20,000 × 50", tall, path, path)

    book = folder / "grid.xlsx"
    with xlsxwriter.Workbook(book, {"constant_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(_grid(dense)):
            sheet.write_row(number, 0, row)
    yield Case("XLSX grid", dense, book, "openpyxl, read-only", partial(_load, book), 2)


def _load(path: Path) -> object:
    with closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as book:
        return list(book.worksheets[0].iter_rows(values_only=True))


def _csv_case(name: str, arrays: families.Arrays, plan: Path, file: Path, **options: Any) -> Case:
    return Case(name, arrays, plan, "`pandas.read_csv`", lambda: pd.read_csv(file, **options), 7)


def _grid(arrays: families.Arrays) -> Rows:
    m, n = len(arrays.time), len(arrays.assortment)
    yield ["machine", *(f"P{j}" for j in range(n)), "time"]
    for i, rates in enumerate(arrays.rate.reshape(m, n)):
        yield [f"M{i}", *rates.tolist(), float(arrays.time[i])]
    yield ["assortment", *arrays.assortment.tolist(), ""]


def _write_csv(path: Path, rows: Rows, separator: str = ",") -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)


def _check(plan: Plan, arrays: families.Arrays) -> None:
    """Every number was read exactly, and put in its place."""
    read = plan.machine, plan.product, plan.rate, plan.time, plan.assortment
    for ours, written in zip(read, arrays, strict=True):
        np.testing.assert_array_equal(ours, written)


def _best_times(
    ours: Callable[[], object], theirs: Callable[[], object], rounds: int
) -> tuple[float, float]:
    """The two take turns, so that both meet the same machine."""
    times = [(_seconds(ours), _seconds(theirs)) for _ in range(rounds)]
    return min(pair[0] for pair in times), min(pair[1] for pair in times)


def _seconds(read: Callable[[], object]) -> float:
    start = time.perf_counter()
    read()
    return time.perf_counter() - start


if __name__ == "__main__":
    main()

"""How a mapping file scales. `python -m benchmarks.mapping [ROWS...]` prints a Markdown table.

An order book of so many lines is filtered, joined to its items and added up, and the rates come
from a join through the pack size. `read_plan` is timed in a process of its own, imports included.
The memory is the peak of that process plus that of DuckDB's, on Linux.
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import print_head, print_row

_ITEMS, _LINES, _PACKS = 5000, 40, 50
_MAPPING = '''format = 1
[inputs]
orders = { file = "orders.csv" }
items = { file = "items.csv" }
speeds = { file = "speeds.csv" }
[tables]
rates = """SELECT line AS machine, item AS product, 60 * per_min AS rate
           FROM items JOIN speeds USING (pack)"""
time = "SELECT DISTINCT line AS machine, 500 AS time FROM speeds"
assortment = """SELECT item AS product, sum(cases * per_case) AS assortment
                FROM orders JOIN items USING (item)
                WHERE status = 'open' AND due < DATE '2027-07-01' GROUP BY item"""
'''
# A child's `ru_maxrss` starts from its parent's, so DuckDB's share is never understated.
_MEASURE = """
import json, resource, sys, time
start = time.perf_counter()
from bronfeld_cli import read_plan
plan = read_plan(sys.argv[1])
used = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
cpu, kilobytes = sum(x.ru_utime + x.ru_stime for x in used), sum(x.ru_maxrss for x in used)
print(json.dumps([plan.assortment.sum(), time.perf_counter() - start, cpu, kilobytes]))
"""


def main() -> None:
    print_head("order lines", "MB", "seconds", "CPU, s", "peak memory, MB")
    for rows in map(int, sys.argv[1:] or ("10000", "250000", "1000000", "2000000")):
        with TemporaryDirectory() as folder:
            total = _write(Path(folder), rows)
            command = [sys.executable, "-c", _MEASURE, str(Path(folder, "plan.toml"))]
            found, seconds, cpu, kilobytes = json.loads(subprocess.check_output(command))
            if not np.isclose(found, total, rtol=1e-10):
                raise RuntimeError(f"the assortment totals {found}, not {total}")
            size = Path(folder, "orders.csv").stat().st_size / 1e6
        figures = f"{size:.0f}", f"{seconds:.1f}", f"{cpu:.1f}", f"{kilobytes / 1000:.0f}"
        print_row([f"{rows:,}", *figures])


def _write(folder: Path, rows: int) -> float:
    """Write the mapping file and its inputs. Returns what the assortment should total."""
    random = np.random.default_rng(1)
    pack, per_case = random.integers(_PACKS, size=_ITEMS), random.integers(6, 25, size=_ITEMS)
    item, cases = random.integers(_ITEMS, size=rows), random.integers(1, 4000, size=rows) / 4
    due = np.datetime64("2027-01-01") + random.integers(365, size=rows)
    is_open = random.random(rows) < 0.8
    speeds = [(i, p) for i in range(_LINES) for p in range(_PACKS) if (i + p) % 8 == 0]
    tables = {
        "items": ("item,pack,per_case", (f"{j:06},{pack[j]},{per_case[j]}" for j in range(_ITEMS))),
        "speeds": ("line,pack,per_min", (f"F{i},{p},{40 + i + p}" for i, p in speeds)),
        "orders": (
            "order,item,due,status,cases",
            (
                f"SO-{k},{item[k]:06},{due[k]},{'open' if is_open[k] else 'closed'},{cases[k]}"
                for k in range(rows)
            ),
        ),
    }
    for name, (headings, lines) in tables.items():
        with open(folder / f"{name}.csv", "w", encoding="utf-8") as file:
            file.write(f"{headings}\n")
            file.writelines(f"{line}\n" for line in lines)
    (folder / "plan.toml").write_text(_MAPPING, encoding="utf-8")
    return float((cases * per_case[item])[is_open & (due < np.datetime64("2027-07-01"))].sum())


if __name__ == "__main__":
    main()

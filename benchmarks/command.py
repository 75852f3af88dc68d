"""The whole command beside a pandas and HiGHS script: `python -m benchmarks.command [KIND ...]`.

Each is a new process that goes from CSV files to an allocation in CSV. The script runs with the
faster of its two solvers. All take turns, and each figure is the least of the turns.
"""

import compileall
import io
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter

import pandas as pd

import bronfeld_cli
from benchmarks.families import make, write
from benchmarks.measure import print_head, print_row

# Machines, products, and about how many machines can make each product.
SIZES = [(14, 46, 4), (40, 300, 12), (60, 1000, 10), (200, 5000, 33), (1000, 10000, 5)]

# name: (kind of rates, pattern)
KINDS = {
    "similar": ("similar", "sparse"),
    "ties": ("equal", "sparse"),
    "groups": ("near", "groups"),
}

_CACHES = "warm", "empty", "unwritable"
_MOST_TURNS, _ENOUGH_SECONDS = 5, 10.0
_BRONFELD = [sys.executable, "-m", "bronfeld_cli"]
_SCRIPT = [sys.executable, str(Path(__file__).with_name("peer_script.py"))]


def main(kinds: list[str]) -> None:
    compileall.compile_dir(Path(bronfeld_cli.__file__).parent, quiet=1)  # as an install does
    leads: dict[str, list[float]] = {cache: [] for cache in _CACHES}
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "unwritable").touch()  # a file in the folder's place stops even root
        _run([*_BRONFELD, "compile"], scratch / "warm")
        titles = [f"{cache}{unit}" for unit in (", s", " lead") for cache in _CACHES]
        print_head("plan", "rates", "script, s", *titles)
        for m, n, degree in SIZES:
            for kind in kinds:
                arrays = make(*KINDS[kind], m, n, degree=degree)
                write(arrays, scratch / "plan")
                script, ours = _race(scratch)
                for cache in _CACHES:
                    leads[cache].append(script / ours[cache])
                seconds = (f"{figure:.2f}" for figure in (script, *ours.values()))
                ratios = (f"{lead[-1]:.1f}×" for lead in leads.values())
                print_row([f"{m:,} × {n:,}, {kind}", f"{len(arrays.rate):,}", *seconds, *ratios])
    print_head("the script's time ÷ ours", "geometric mean", "least")
    for cache, lead in leads.items():
        print_row([f"{cache} cache", f"{geometric_mean(lead):.1f}", f"{min(lead):.2f}"])


def _race(scratch: Path) -> tuple[float, dict[str, float]]:
    """The script's seconds on the plan in `scratch`, and ours with each cache."""
    plan, start = scratch / "plan", perf_counter()
    script, theirs = _run([*_SCRIPT, str(plan), "ipx"])
    simplex, _ = _run([*_SCRIPT, str(plan), "simplex"], limit=script)
    solver, script = ("simplex", simplex) if simplex < script else ("ipx", script)
    ours, answers = dict.fromkeys(_CACHES, math.inf), set()
    for turn in range(_MOST_TURNS):
        for cache in _CACHES:
            folder = Path(tempfile.mkdtemp(dir=scratch)) if cache == "empty" else scratch / cache
            seconds, answer = _run([*_BRONFELD, "solve", str(plan), "--format", "csv"], folder)
            ours[cache] = min(ours[cache], seconds)
            answers.add(answer)
        if turn > 0 and perf_counter() - start > _ENOUGH_SECONDS:
            break
        script = min(script, _run([*_SCRIPT, str(plan), solver])[0])
    if len(answers) > 1 or _sets(plan, answers.pop()) < _sets(plan, theirs) * (1 - 1e-5):
        sys.exit("our answer depends on the cache, or is worse than the script's")
    return script, ours


def _run(
    command: list[str], cache: Path | None = None, limit: float | None = None
) -> tuple[float, bytes]:
    """The seconds that a command takes, endless if over `limit`, and what it prints."""
    settings = os.environ | {"BRONFELD_CACHE_DIR": str(cache or ""), "BRONFELD_COMPILE": "auto"}
    start = perf_counter()
    try:
        done = subprocess.run(command, env=settings, timeout=limit, capture_output=True, check=True)
    except subprocess.TimeoutExpired:
        return math.inf, b""
    return perf_counter() - start, done.stdout


def _sets(plan: Path, allocation: bytes) -> float:
    runs = pd.read_csv(io.BytesIO(allocation), usecols=["machine", "product", "time"])
    runs = runs.merge(pd.read_csv(plan / "rates.csv"))
    made = (runs["time"] * runs["rate"]).groupby(runs["product"]).sum()
    assortment = pd.read_csv(plan / "assortment.csv", index_col="product")["assortment"]
    return float(made.div(assortment, fill_value=0).min())


if __name__ == "__main__":
    main(sys.argv[1:] or list(KINDS))

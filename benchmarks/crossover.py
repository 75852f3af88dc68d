"""Where loading the compiled engine starts to pay: `python -m benchmarks.crossover`.

Each figure is the least of three new processes, timed from the plan in memory to the solution.
"""

import subprocess
import sys

from benchmarks.families import make
from benchmarks.measure import print_head, print_row

PLANS = [("dense", side) for side in (20, 100, 200, 250, 300, 500)]
PLANS += [("sparse", side) for side in (100, 300, 500, 600, 1000)]

# What to run first, to force a path or to leave the choice to the engine.
_PATHS = {
    "plain Python, s": "solve.is_worth_compiling = lambda *_: False",
    "compiled, s": "solve.is_worth_compiling = lambda *_: True",
    "as chosen, s": "",
}

_SCRIPT = """
import time
from benchmarks.families import make
from bronfeld_cli import Plan
from bronfeld_cli.engine import solve
{path}
plan = Plan.from_pairs(*make("uniform", "{pattern}", {side}, {side}))
start = time.perf_counter()
solve.solve(plan)
print(time.perf_counter() - start)
"""


def main() -> None:
    print_head("plan", "rates", *_PATHS)
    for pattern, side in PLANS:
        rates = len(make("uniform", pattern, side, side).rate)
        times = (f"{_seconds(pattern, side, path):.2f}" for path in _PATHS.values())
        print_row([f"{pattern} {side:,} × {side:,}", f"{rates:,}", *times])


def _seconds(pattern: str, side: int, path: str) -> float:
    script = _SCRIPT.format(pattern=pattern, side=side, path=path)
    return min(float(subprocess.check_output([sys.executable, "-c", script])) for _ in range(3))


if __name__ == "__main__":
    main()

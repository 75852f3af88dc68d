"""Bronfeld beside the general LP solvers: `python -m benchmarks.speed [--quick] [CASE]...`."""

import statistics
from pathlib import Path

import click

from benchmarks.chart import draw
from benchmarks.families import CASES, make
from benchmarks.measure import Result, measure, print_head, print_row
from benchmarks.solvers import SOLVERS

QUICK = ("dense-300", "sparse-5000", "equal-5000")
PEERS = tuple(SOLVERS)[1:]

# pattern: the sides of a square plan with 1, 3 and 10 times the rates
GROWTH = {"dense": (949, 1643, 3000), "sparse": (10_000, 30_000, 100_000)}

# No peer is stopped before this, even when another has been quicker.
_LEAST_CAP = 5.0

Results = dict[str, dict[str, Result]]


@click.command()
@click.argument("cases", nargs=-1, type=click.Choice(list(CASES)))
@click.option("--quick", is_flag=True, help="Three small cases.")
@click.option("--seed", default=0, help="The seed of the plans.")
@click.option("--cap", default=120.0, help="The most seconds for any one solve.")
@click.option("--chart", type=click.Path(path_type=Path), help="Draw the times into this file.")
def main(cases: tuple[str, ...], quick: bool, seed: int, cap: float, chart: Path | None) -> None:
    """Print the times, peak memory and errors as Markdown tables."""
    results: Results = {}
    print_head("seconds", "rates", *SOLVERS, "speed-up")
    for case in cases or (QUICK if quick else CASES):
        arrays, row = make(*CASES[case], seed=seed), results.setdefault(case, {})
        for name, solver in SOLVERS.items():
            # A peer that outlasts a finished one cannot be the fastest.
            best = min((row[peer].seconds for peer in PEERS if peer in row), default=cap)
            row[name] = measure(solver, arrays, min(cap, max(_LEAST_CAP, 1.2 * best)))
        if row["Bronfeld"].trouble:
            raise click.ClickException(f"{case}: {row['Bronfeld'].trouble}")
        ratio = f"{_speed_up(row):.0f}×"
        print_row([case, f"{len(arrays.rate):,}", *map(_seconds, row.values()), ratio])
    ratios = list(map(_speed_up, results.values()))
    print(f"\nGeometric mean {statistics.geometric_mean(ratios):.1f}×, least {min(ratios):.1f}×.")
    _print_memory_and_errors(results)
    if not (cases or quick):
        _print_growth(seed, cap)
    if chart:
        draw(results, chart)


def _speed_up(row: dict[str, Result]) -> float:
    return min(row[peer].seconds for peer in PEERS) / row["Bronfeld"].seconds


def _seconds(result: Result) -> str:
    return f"{result.seconds:.3g}" + (f" ({result.trouble})" if result.trouble else "")


def _print_memory_and_errors(results: Results) -> None:
    print_head("peak MB", *SOLVERS)
    for case, row in results.items():
        print_row([case, *(f"{'≥ ' * bool(r.trouble)}{r.memory / 1e6:.0f}" for r in row.values())])
    print_head("relative error of μ", *PEERS)
    for case, row in results.items():
        errors = (abs(row[peer].mu / row["Bronfeld"].mu - 1) for peer in PEERS)
        print_row([case, *(f"{error:.0e}" if error >= 0 else "–" for error in errors)])


def _print_growth(seed: int, cap: float) -> None:
    print_head("plan", "rates", "seconds", "× the first", "bytes per rate")
    for pattern, sides in GROWTH.items():
        first = None
        for side in sides:
            arrays = make("uniform", pattern, side, side, seed)
            result, rates = measure(SOLVERS["Bronfeld"], arrays, cap), len(arrays.rate)
            first = first or result.seconds
            figures = (
                _seconds(result),
                f"{result.seconds / first:.1f}",
                f"{result.memory / rates:.0f}",
            )
            print_row([f"{pattern} {side:,} × {side:,}", f"{rates:,}", *figures])


if __name__ == "__main__":
    main()

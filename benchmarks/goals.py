"""The goals beside HiGHS on the plain model: `python -m benchmarks.goals [CASE]...`.

A tight plan asks for 98% of the most sets, or under `profit` could sell 130%. A loose one asks for
half. Each solver builds its own model from arrays in memory, and ours includes the search on μ.
"""

import statistics
from functools import partial
from itertools import product

import click
import numpy as np

from benchmarks.families import Arrays, make
from benchmarks.measure import Result, measure, print_head, print_row
from benchmarks.solvers import bronfeld, least_by_highs
from bronfeld_cli import Plan, solve
from bronfeld_cli.engine.highs.model import build_model
from bronfeld_cli.model.goal import Goal

# name: the arguments of `make`, and whether the costs are by the hour or drawn for each pair
CASES = {
    "dense-320": (("uniform", "dense", 320, 320), False),
    "similar-320": (("similar", "dense", 320, 320), True),
    "wide-40x3000": (("similar", "dense", 40, 3000), True),
    "sparse-3000": (("uniform", "sparse", 3000, 3000), False),
    "equal-3000": (("equal", "sparse", 3000, 3000), True),
}
GOALS = ("time", "cost", "profit")
PEERS: dict[str, dict[str, str]] = {
    "IPX": {"solver": "ipx", "run_crossover": "off"},
    "simplex": {"solver": "simplex"},
}

# pattern: the sides of a square plan with 1, 3 and 10 times the rates
GROWTH = {"dense": (548, 949, 1732), "sparse": (2000, 6000, 20_000)}

# No peer is stopped before this, even when the other has been quicker.
_LEAST_CAP = 1.0


@click.command()
@click.argument("cases", nargs=-1, type=click.Choice(list(CASES)))
@click.option("--seed", default=0, help="The seed of the plans.")
@click.option("--cap", default=4.0, help="The most seconds for a peer's solve.")
def main(cases: tuple[str, ...], seed: int, cap: float) -> None:
    """Print the times and peak memory as Markdown tables. A capped peer counts as its cap."""
    ratios: dict[str, list[float]] = {}
    print_head("seconds (peak MB)", "rates", "Bronfeld", *PEERS, "speed-up")
    for case, goal, is_tight in product(cases or CASES, GOALS, (True, False)):
        shape, is_hourly = CASES[case]
        arrays = _ordered(make(*shape, seed=seed), goal, is_tight)
        ours, peers, limit = _measured(arrays, goal, is_hourly), [], cap
        for name, options in PEERS.items():
            peers.append(peer := measure(partial(_highs, goal, is_hourly, options), arrays, limit))
            limit = min(cap, max(_LEAST_CAP, 1.2 * peer.seconds))
            if abs(peer.mu / ours.mu - 1) > 1e-5:
                raise click.ClickException(f"{case}, {goal}: {name} has {peer.mu}, not {ours.mu}")
        ratio = min(peer.seconds for peer in peers) / ours.seconds
        ratios.setdefault(shape[1], []).append(ratio)
        title = f"{case}, {goal}, {'tight' if is_tight else 'loose'}"
        print_row([title, f"{len(arrays.rate):,}", *map(_cell, (ours, *peers)), f"{ratio:.1f}×"])
    print()
    for pattern, each in ratios.items():
        mean = statistics.geometric_mean(each)
        print(f"On the {pattern} plans: geometric mean {mean:.1f}×, least {min(each):.1f}×.")
    if not cases:
        _print_growth(seed)


def _print_growth(seed: int) -> None:
    print_head("cost, tight", "rates", "seconds", "bytes per rate")
    for pattern, sides in GROWTH.items():
        for side in sides:
            arrays = _ordered(make("uniform", pattern, side, side, seed), "cost", True)
            result, rates = _measured(arrays, "cost", False), len(arrays.rate)
            figures = f"{rates:,}", f"{result.seconds:.3g}", f"{result.memory / rates:.0f}"
            print_row([f"{pattern} {side:,} × {side:,}", *figures])


def _measured(arrays: Arrays, goal: str, is_hourly: bool) -> Result:
    result = measure(partial(_ours, goal, is_hourly), arrays, 120.0)
    if result.trouble:
        raise click.ClickException(f"{goal}: {result.trouble}")
    return result


def _cell(result: Result) -> str:
    return f"{result.seconds:.3g} ({result.trouble or f'{result.memory / 1e6:.0f}'})"


def _ordered(arrays: Arrays, goal: str, is_tight: bool) -> Arrays:
    """The plan in which one set is the order book."""
    share = (1.3 if goal == "profit" else 0.98) if is_tight else 0.5
    return arrays._replace(assortment=arrays.assortment * bronfeld(arrays) * share)


def _plan(goal: str, is_hourly: bool, arrays: Arrays) -> Plan:
    """A product sells for 80% to 160% of its mean cost."""
    if goal == "time":
        return Plan.from_pairs(*arrays)
    rng, (machine, made, rate, time, assortment) = np.random.default_rng(1), arrays
    if is_hourly:
        hourly, material = rng.uniform(20, 100, len(time)), rng.uniform(1, 3, len(assortment))
        cost = hourly[machine] / rate + material[made]
    else:
        cost = rng.uniform(1, 10, len(rate))
    price = np.bincount(made, cost) / np.bincount(made) * rng.uniform(0.8, 1.6, len(assortment))
    return Plan.from_pairs(*arrays, cost=cost, price=price)


def _ours(goal: str, is_hourly: bool, arrays: Arrays) -> float:
    solution = solve(_plan(goal, is_hourly, arrays), goal=goal)
    if solution.status != "optimal" or solution.sets_asked:
        raise RuntimeError(f"not proved: {solution}")
    return solution.objective


def _highs(goal: str, is_hourly: bool, options: dict[str, str], arrays: Arrays) -> float:
    aim = Goal.of(goal, None)
    return aim.sign * least_by_highs(build_model(_plan(goal, is_hourly, arrays), aim), **options)


if __name__ == "__main__":
    main()

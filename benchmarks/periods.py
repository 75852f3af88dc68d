"""Plans with periods beside HiGHS on the stock-balance model: `python -m benchmarks.periods`.

The plant is seasonal, and each product has four machines. For `cost`, it is asked for a share of
its most sets. Each solver builds its own model from arrays in memory. Ours includes the check and
the proof, and for `cost` the search on μ. Times are of the processor, with the kernels compiled.
"""

import math
import os
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import click
import numpy as np

from benchmarks.measure import print_head, print_row
from benchmarks.solvers import loaded_highs
from bronfeld_cli import Plan, solve
from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.model.arrays import Floats, Ints

SIZES = ("20x200x12", "40x500x26", "60x1000x52")

# name: the share of the most sets to make at the least cost, or None for the most sets
CASES = {"most sets": None, "cost, 98%": 0.98, "cost, 80%": 0.8}

PEERS: dict[str, dict[str, str]] = {
    "IPX": {"solver": "ipx", "run_crossover": "off"},
    "simplex": {"solver": "simplex"},
}

# The periods of the 20 × 200 plant whose growth is shown.
GROWTH = (52, 104, 365)

_MAKERS, _HOLDING_COST = 4, 0.02

# Our solves are short, so the least time of several is taken.
_REPEATS = 3


class Plant(NamedTuple):
    machine: Ints  # per rate
    product: Ints
    rate: Floats
    cost: Floats  # of a unit
    time: Floats  # machines × periods
    orders: Floats  # products × periods


def seasonal_plant(m: int, n: int, periods: int, seed: int = 0) -> Plant:
    """Orders swing by half around the capacity, and three in ten are missing."""
    rng = np.random.default_rng(seed)
    machine = rng.random((n, m)).argsort(axis=1)[:, :_MAKERS].ravel()
    product = np.repeat(np.arange(n), _MAKERS)
    rate = rng.uniform(20, 60, n)[product] * rng.uniform(1, 2, m)[machine]
    rate *= rng.uniform(0.9, 1.1, len(rate))
    hours = rng.choice([32.0, 40.0, 48.0], (m, periods), p=[0.2, 0.6, 0.2])
    season = 1 + 0.5 * np.sin(2.4 * np.pi * np.arange(periods) / periods - 1.5)
    orders = rng.lognormal(0, 0.7, (n, 1)) * rng.uniform(0, 2, (n, periods)) * season
    orders *= rng.random((n, periods)) < 0.7
    work = orders.sum(axis=1) / rate.reshape(n, _MAKERS).mean(axis=1)
    cost = rng.uniform(1, 2, len(rate))
    return Plant(machine, product, rate, cost, hours, orders * hours.sum() / work.sum())


@click.command()
@click.argument("sizes", nargs=-1, metavar="[MxNxPERIODS]...")
@click.option("--seed", default=0, help="The seed of the plants.")
@click.option("--cap", default=300.0, help="The most seconds for a peer's solve; 0 skips them.")
def main(sizes: tuple[str, ...], seed: int, cap: float) -> None:
    """Print Markdown tables. The second peer is stopped once it is slower than the first."""
    os.environ["BRONFELD_COMPILE"] = "always"
    _ours(seasonal_plant(10, 50, 6), 0.5)  # loads the kernels
    print_head("seconds", "Bronfeld", *PEERS, "speed-up")
    for size in sizes or SIZES:
        m, n, periods = map(int, size.split("x"))
        plant = seasonal_plant(m, n, periods, seed)
        mu = _ours(plant, None)
        for case, share in CASES.items():
            cells = _compared(plant, share and share * mu, cap)
            print_row([f"{m} × {n:,} × {periods}, {case}", *cells])
    if not sizes:
        _print_growth(seed)


def _compared(plant: Plant, sets: float | None, cap: float) -> list[str]:
    ours, objective = min(_timed(partial(_ours, plant, sets)) for _ in range(_REPEATS))
    cells, finished = [f"{ours:.3g}"], list[float]()
    for name, options in PEERS.items() if cap else ():
        start = time.monotonic()  # HiGHS's limit is by the clock
        seconds, own = _timed(partial(_highs, plant, sets, cap, options))
        cells.append(f"over {seconds:.3g}" if math.isnan(own) else f"{seconds:.3g}")
        if abs(own / objective - 1) > 1e-5:
            raise click.ClickException(f"{name} has {own}, not {objective}")
        if not math.isnan(own):
            cap, finished = 1.2 * (time.monotonic() - start), [*finished, seconds]
    return [*cells, f"{min(finished) / ours:.1f}×"] if finished else cells


def _print_growth(seed: int) -> None:
    print_head("20 × 200, seconds (peak MB)", *CASES)
    for periods in GROWTH:
        plant, cells = seasonal_plant(20, 200, periods, seed), []
        mu = _ours(plant, None)
        for share in CASES.values():
            run = partial(_ours, plant, share and share * mu)
            cells.append(f"{_timed(run)[0]:.3g} ({_peak_bytes(run) / 1e6:.0f})")
        print_row([f"{periods} periods", *cells])


def _timed(run: Callable[[], float]) -> tuple[float, float]:
    start = time.process_time()
    objective = run()
    return time.process_time() - start, objective


def _peak_bytes(run: Callable[[], float]) -> int:
    """Kernels allocate nothing, so Python sees all the memory of a solve."""
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _ours(plant: Plant, sets: float | None) -> float:
    machine, product, rate, cost, hours, orders = plant
    holding = np.full(len(orders), _HOLDING_COST)
    plan = Plan.from_pairs(machine, product, rate, hours, orders, cost=cost, holding_cost=holding)
    solution = solve(plan) if sets is None else solve(plan, goal="cost", sets=sets)
    if solution.status != "optimal" or solution.highs_ran or solution.sets_asked:
        raise click.ClickException(f"not proved by our own engine: {solution}")
    return solution.objective


def _highs(plant: Plant, sets: float | None, cap: float, options: dict[str, str]) -> float:
    """NaN if it is stopped. IPX may end a little short of its tolerances, which counts as done."""
    highs = loaded_highs(_stock_balances(plant, sets), time_limit=cap, **options)
    highs.run()
    is_stopped = "limit" in highs.modelStatusToString(highs.getModelStatus())
    return math.nan if is_stopped else abs(highs.getInfo().objective_function_value)


def _stock_balances(plant: Plant, sets: float | None) -> Model:
    """The textbook model: a column for each rate and period, each stock that is carried, and μ."""
    (n, periods), balances = plant.orders.shape, plant.orders.size
    pair, period = np.divmod(np.arange(len(plant.rate) * periods), periods)
    balance, load = plant.product[pair] * periods, balances + plant.machine[pair] * periods
    carried = np.arange(balances).reshape(n, periods)[:, :-1].ravel()
    row = np.append(np.c_[balance + period, load + period], np.c_[carried, carried + 1])
    value = np.append(np.c_[plant.rate[pair], np.ones(len(pair))], np.tile([-1, 1], len(carried)))
    cost = np.append((plant.cost * plant.rate)[pair], np.full(len(carried), _HOLDING_COST))
    start = np.arange(0, len(row) + 1, 2)
    if sets is None:
        ordered = np.flatnonzero(plant.orders)
        row, value = np.append(row, ordered), np.append(value, -plant.orders.ravel()[ordered])
        cost, start = np.append(0 * cost, -1.0), np.append(start, len(row))
    lower = np.append((sets or 0.0) * plant.orders, np.full(plant.time.size, -np.inf))
    upper = np.append(np.full(balances, np.inf), plant.time)
    columns = cost, np.full(len(cost), np.inf), np.zeros(len(cost), dtype=bool)
    matrix = start.astype(np.int32), row.astype(np.int32), value
    return Model({}, {}, *columns, lower, upper, np.ones(len(lower)), *matrix)


if __name__ == "__main__":
    main()

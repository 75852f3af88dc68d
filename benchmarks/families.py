"""Seeded benchmark plans. `python -m benchmarks.families CASE FOLDER` writes one as CSV.

The assortment is within 20 % of what the plant makes when every machine splits its time evenly,
so the whole plant binds. With a random assortment one scarce product would decide μ.
"""

import math
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints


class Arrays(NamedTuple):
    """The arguments of `Plan.from_pairs`."""

    machine: Ints
    product: Ints
    rate: Floats
    time: Floats
    assortment: Floats


# name: (kind of rates, pattern, machines, products)
CASES = {
    "dense-300": ("uniform", "dense", 300, 300),
    "dense-1000": ("uniform", "dense", 1000, 1000),
    "similar-1000": ("similar", "dense", 1000, 1000),
    "wide-50x10000": ("similar", "dense", 50, 10000),
    "tall-10000x50": ("similar", "dense", 10000, 50),
    "sparse-5000": ("uniform", "sparse", 5000, 5000),
    "sparse-similar-5000": ("similar", "sparse", 5000, 5000),
    "equal-5000": ("equal", "sparse", 5000, 5000),
    "speeds-5000": ("speeds", "sparse", 5000, 5000),
    "spread-5000": ("spread", "sparse", 5000, 5000),
    "banded-5000": ("similar", "banded", 5000, 5000),
    "grid-4900": ("equal", "grid", 4900, 4900),
    "groups-1000x10000": ("near", "groups", 1000, 10000),
    "sparse-20000": ("uniform", "sparse", 20000, 20000),
}

_CROSS_LINKS = 0.005  # the share of a tool group's rates that lead out of it


def make(rates: str, pattern: str, m: int, n: int, seed: int = 0, degree: int = 8) -> Arrays:
    """An m × n plan. Unless dense or a grid, about `degree` machines can make each product."""
    rng = np.random.default_rng(seed)
    i, j = np.divmod(_cells(rng, pattern, m, n, degree), n)
    if rates == "uniform":
        rate = rng.uniform(1, 100, len(i))
    elif rates == "similar":  # hardly any comparative advantage
        rate = rng.uniform(1, 10, m)[i] * rng.uniform(1, 10, n)[j] * rng.uniform(0.9, 1.1, len(i))
    elif rates == "equal":  # all ties, like the paper's example
        rate = rng.choice([1.44, 1.52], n)[j]
    elif rates == "near":  # like tools, whose speeds differ by a hair
        rate = rng.uniform(1, 100, n)[j] * rng.uniform(0.99, 1.01, len(i))
    elif rates == "speeds":  # a machine's speed times a product's: only rounding parts them
        rate = (rng.uniform(1, 2, m)[i] * rng.uniform(10, 100, n)[j]).round(2)
    else:  # "spread" over six orders of magnitude
        rate = 10 ** rng.uniform(-3, 3, len(i))
    rate = rate.round(6)
    time = rng.uniform(16, 80, m).round()
    even = np.bincount(j, rate * (time / np.bincount(i))[i], n)
    return Arrays(i, j, rate, time, (even * rng.uniform(0.8, 1.2, n)).round(6))


def _cells(rng: np.random.Generator, pattern: str, m: int, n: int, degree: int) -> Ints:
    if pattern == "dense":
        return np.arange(m * n)
    if pattern == "grid":  # a site serves itself and the four sites around it; m and n are equal
        site, side = np.arange(n), math.isqrt(n)
        other = site + np.array([[0], [1], [-1], [side], [-side]])
        near = (other // side == site // side) | (other % side == site % side)
        return np.unique((site * n + other)[near & (other >= 0) & (other < n)])
    columns = np.repeat(np.arange(n), degree)
    if pattern == "sparse":
        rows = rng.integers(0, m, len(columns))
        own = rng.integers(0, n, m)
    elif pattern == "groups":  # a product stays in one group of tools, but for a few cross-links
        groups = max(1, m // (degree + 2))
        first = columns * groups // n * m // groups
        size = (columns * groups // n + 1) * m // groups - first
        crosses = rng.random(len(columns)) < _CROSS_LINKS
        rows = np.where(crosses, rng.integers(0, m, len(columns)), first + rng.integers(0, size))
        own = (2 * np.arange(m) + 1) * n // (2 * m)
    else:  # "banded": a machine makes only products near its own place in the line
        rows = (columns * m // n + rng.integers(-15, 16, len(columns))) % m
        own = np.arange(m) * n // m
    return np.unique(np.concatenate((rows * n + columns, np.arange(m) * n + own)))


def write(plan: Arrays, folder: Path) -> None:
    """Write rates.csv (as a list), time.csv and assortment.csv."""
    folder.mkdir(parents=True, exist_ok=True)
    cells = zip(plan.machine.tolist(), plan.product.tolist(), plan.rate.tolist(), strict=True)
    tables = {
        "rates": ["machine,product,rate", *(f"M{i},P{j},{a}" for i, j, a in cells)],
        "time": ["machine,time", *(f"M{i},{t}" for i, t in enumerate(plan.time.tolist()))],
        "assortment": [
            "product,assortment",
            *(f"P{j},{b}" for j, b in enumerate(plan.assortment.tolist())),
        ],
    }
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        write(make(*CASES[sys.argv[1]]), Path(sys.argv[2]))
    else:
        print("\n".join(CASES))

"""Compiling ahead, by solving a small plan in every way that has kernels of its own.

A kernel is compiled for the arrays that it is given, which only a solve can show. A test fails if
some kernel is not reached from here.
"""

from typing import Any

import numpy as np

from bronfeld_cli.engine.runtime import library
from bronfeld_cli.horizon.solve import solve
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.trace import Progress, Trace

# The number of machines, and the options of `solve`. With `build_ahead`, the plan has periods.
SCENES: list[tuple[int, dict[str, Any]]] = [
    (400, {}),
    (6, {"method": "paper", "epsilon": 0.1}),
    (40, {"goal": "time", "sets": 1.9}),
    (6, {"time_step": 8}),
    (6, {"setup": 1, "max_machines": 1}),
    (6, {"goal": "time", "sets": 1.9, "build_ahead": 1}),
]

_CHOICES = 4  # the machines that can make each product
_SEASON = (0.5, 1.0, 1.5)  # the orders of each period, against the mean


def compile_all() -> library.Library:
    """Put every kernel in the cache. The library returned says what was kept, and where."""
    with library.eager() as compiled:
        for machines, options in SCENES:
            rehearse(machines, options)
    return compiled


def rehearse(machines: int, options: dict[str, Any]) -> Trace:
    """Solve a seeded plan, up to where HiGHS would take over."""
    rng, products = np.random.default_rng(0), 3 * machines
    product = np.repeat(np.arange(products), _CHOICES)
    machine = (product // 3 + np.arange(len(product)) % _CHOICES) % machines
    rate, time = rng.uniform(9, 10, len(product)), rng.uniform(40, 80, machines)
    orders = rng.uniform(80, 120, products)
    if "build_ahead" in options:
        orders = np.outer(orders, _SEASON)
    plan = Plan.from_pairs(machine, product, rate, time, orders)
    trace, stages = Trace(), set()

    def note(progress: Progress) -> None:
        stages.add(progress.stage)

    solve(plan, trace=trace, progress=note, stop=lambda: "highs" in stages, **options)
    return trace

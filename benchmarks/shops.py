"""Seeded plant-like plans with set-ups and unsplit jobs, and generalised assignment problems."""

import numpy as np

from bronfeld_cli import Plan
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.given import Given

# The order book takes about this share of the time, set-ups included.
_LOAD = 0.9


def presses(machines: int = 40, moulds: int = 300, seed: int = 0) -> Plan:
    """Each mould fits three of eight press sizes. A larger press is slower and dearer."""
    rng = np.random.default_rng(seed)
    size = np.arange(machines) * 8 // machines
    above = size[:, None] - rng.integers(-1, 8, moulds)
    fits = (above >= 0) & (above < 3)
    pace = rng.uniform(0.85, 1.15, (machines, 1)) * rng.uniform(0.95, 1.05, fits.shape)
    rate = rng.uniform(60, 600, moulds) * pace * 0.95**above * fits
    setup = rng.uniform(0.5, 3, moulds) * (1 + size[:, None] / 7)
    hours, time = rng.lognormal(0, 0.8, moulds), rng.choice([80.0, 120.0, 168.0], machines)
    hours *= max(_LOAD * time.sum() - setup.mean() * moulds, 0.3 * time.sum()) / hours.sum()
    orders = np.ceil(hours * rate.sum(axis=0) / fits.sum(axis=0))
    hourly = (20 + 10 * size) * rng.uniform(0.9, 1.1, machines)
    by_machine = Given(hourly.round(), machine=np.arange(machines))
    return Plan(rate, time, orders).with_columns(setup=_by_pair(setup.round(1)), cost=by_machine)


def jobs(machines: int = 20, count: int = 200, seed: int = 0) -> Plan:
    """Unsplit jobs, on machines that differ in speed and in what they can do. Speed costs money."""
    rng = np.random.default_rng(seed)
    speed, shape = rng.uniform(0.6, 1.6, (machines, 1)), (machines, count)
    hours = rng.lognormal(2, 0.6, count) / speed * rng.uniform(0.8, 1.25, shape)
    able = rng.random(shape) < 0.6
    able[rng.integers(0, machines, count), np.arange(count)] = True
    shortest = np.where(able, hours * speed, np.inf).min(axis=0)
    time = np.full(machines, round(shortest.sum() / speed.sum() / _LOAD))
    hourly = Given((40 * speed[:, 0] ** 1.5).round(), machine=np.arange(machines))
    plan = Plan(able / hours.round(2), time, np.ones(count)).with_columns(cost=hourly)
    return plan.with_rules(max_machines=1)


def assignment(kind: str, machines: int, count: int, seed: int = 0) -> Plan:
    """Types A to D follow Chu and Beasley (1997), and E follows Laguna et al. (1995)."""
    rng, shape = np.random.default_rng(seed), (machines, count)
    hours, cost = rng.integers(5, 26, shape), rng.integers(10, 51, shape)
    if kind == "D":
        hours = rng.integers(1, 101, shape)
        cost = 111 - hours + rng.integers(-10, 11, shape)
    if kind == "E":
        hours = (1 - 10 * np.log(1 - rng.random(shape))).astype(int)
        cost = (1000 / hours - 10 * rng.random(shape)).astype(int).clip(1)
    time = 0.8 * hours.sum(axis=1) / machines
    if kind in "AB":
        cheapest = cost.argmin(axis=0)
        busiest = np.bincount(cheapest, hours[cheapest, np.arange(count)]).max()
        time[:] = (0.6 * 15 * count / machines + 0.4 * busiest) * (0.7 if kind == "B" else 1)
    if kind == "E":
        time = np.maximum(time, hours.max(axis=1))
    plan = Plan(1 / hours, np.floor(time), np.ones(count))
    return plan.with_columns(cost=_by_pair(cost.astype(float))).with_rules(max_machines=1)


def _by_pair(grid: Floats) -> Given:
    machine, product = np.indices(grid.shape).reshape(2, -1)
    return Given(grid.ravel(), machine=machine, product=product)

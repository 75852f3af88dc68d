"""Seeded small plans of every awkward kind, and the published ones."""

from pathlib import Path

import numpy as np

from bronfeld_cli import Plan, read_plan

SAMPLES = Path(__file__).parents[2] / "samples"
PAPER_MU = 160 * 1.52 / 225
KINDS = ("uniform", "ties", "equal", "spread", "row", "column", "islands", "twins", "zeros")


def paper_plan():
    return read_plan(SAMPLES / "bronfeld.csv")


def lathes():
    return read_plan(SAMPLES / "kantorovich-lathes.csv")


def random_plan(kind, seed, largest=9):
    rng = np.random.default_rng([KINDS.index(kind), seed])
    m, n = rng.integers(2, largest + 1, 2)
    m, n = 1 if kind == "row" else m, 1 if kind == "column" else n
    time, assortment = rng.uniform(1, 10, m), rng.uniform(1, 10, n)
    rates = rng.uniform(1, 10, (m, n))
    if kind in ("ties", "equal", "twins"):
        time, assortment = rng.integers(1, 4, m), rng.integers(1, 4, n)
        rates = np.ones((m, n)) if kind == "equal" else rng.integers(1, 4, (m, n))
    if kind == "spread":
        rates = 10 ** rng.uniform(-6, 6, (m, n))
        time, assortment = 10 ** rng.uniform(-2, 2, m), 10 ** rng.uniform(-3, 3, n)
    able = rng.random((m, n)) < rng.choice([0.15, 0.4, 1.0])
    if kind == "islands":
        able &= (np.arange(m) % 2)[:, None] == np.arange(n) % 2
        able[np.arange(n) % 2, np.arange(n)] = True
    else:
        able[rng.integers(0, m, n), np.arange(n)] = True
    rates = rates * able
    if kind == "twins":  # two like plants, one of which could help the other
        rates = np.kron(np.eye(2), rates)
        rates[0, n + rng.integers(n)] = rng.choice([0, 0.5, 1])
        time, assortment = np.tile(time, 2), np.tile(assortment, 2)
    if kind == "zeros":
        time[rng.random(m) < 0.25] = 0
        assortment[1:][rng.random(n - 1) < 0.25] = 0
        rates[rng.random(m) < 0.1] = 0
    return Plan(rates, time, assortment)


def grid(plan):
    rates = np.zeros((len(plan.time), len(plan.assortment)))
    rates[plan.machine, plan.product] = plan.rate
    return rates

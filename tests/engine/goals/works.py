"""Seeded works with awkward numbers, and a check of an answer's prices in exact arithmetic.

The check reads the numbers that the plan was built from, and shares no code with the engine.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bronfeld_cli import Plan

KINDS = ("uniform", "ties", "equal", "near", "spread", "zeros")
FEATURES = ("operations", "stock", "limits", "max_time", "sales")


@dataclass
class Works:
    """Grids are machines × needs. Without a feature its numbers are 0, or inf for `most`."""

    product: np.ndarray  # of each need
    rate: np.ndarray
    cost: np.ndarray  # per unit
    time: np.ndarray
    assortment: np.ndarray
    price: np.ndarray
    stock: np.ndarray
    least: np.ndarray
    most: np.ndarray  # NaN if none is stated
    max_time: np.ndarray
    available: np.ndarray
    per_hour: np.ndarray  # limits × machines

    def plan(self):
        i, j = np.nonzero(np.ones_like(self.rate))
        has_operations = len(self.product) > len(self.assortment)
        plan = Plan.from_pairs(
            i,
            self.product[j],
            self.rate[i, j],
            self.time,
            self.assortment,
            operation=[f"step {k}" for k in j] if has_operations else None,
            cost=self.cost[i, j],
        )
        columns = {"price": self.price, "stock": self.stock, "min": self.least, "max": self.most}
        columns |= {"max_time": self.max_time, "penalty": self.price}
        columns = {role: dict(zip(plan.products, x, strict=True)) for role, x in columns.items()}
        if len(self.available):
            columns["limits"] = {f"L{k}": x for k, x in enumerate(self.available)}
            columns["usage"] = [
                {"limit": f"L{k}", "machine": plan.machines[i], "per_hour": x}
                for (k, i), x in np.ndenumerate(self.per_hour)
            ]
        return plan.with_columns(**columns)


def random_works(kind, seed, features=None, largest=7):
    rng = np.random.default_rng([KINDS.index(kind), seed])
    if features is None:
        features = [feature for feature in FEATURES if rng.random() < 0.3]
    m, products = rng.integers(2, largest + 1, 2)
    steps = rng.integers(1, 3 if "operations" in features else 2, products)
    product = np.repeat(np.arange(products), steps)
    n = len(product)

    def numbers(*shape, orders=2):
        if kind == "spread":
            return 10 ** rng.uniform(-orders, orders, shape)
        if kind in ("ties", "equal", "zeros"):
            return rng.integers(1, 4, shape).astype(float)
        return rng.uniform(1, 10, shape)

    def some(values, feature, share=0.5):
        return values * (rng.random(values.shape) < share) * (feature in features)

    rate, cost = numbers(m, n, orders=5), numbers(m, n, orders=4)
    if kind in ("equal", "near"):
        rate = np.ones((m, n)) * numbers(n) * (1 + (kind == "near") * 1e-7 * numbers(m, n))
    able = rng.random((m, n)) < rng.choice([0.2, 0.5, 1.0])
    able[rng.integers(0, m, n), np.arange(n)] = True
    time, assortment = numbers(m) * 4, numbers(products, orders=3)
    if kind == "zeros":
        for values in (cost, time, assortment[1:], able):
            values *= rng.random(values.shape) > 0.2
    least = some(assortment / 4, "sales", 0.3)
    most = np.where(some(least + 1, "sales") > 0, least + 2 * numbers(products, orders=3), np.nan)
    available = numbers(2 * ("limits" in features)) * m * rng.choice([0, 1, 1, 1, 5, 5, 5, 5])
    return Works(
        product,
        rate * able,
        cost,
        time,
        assortment,
        numbers(products, orders=4) * 2 * steps,
        some(assortment * numbers(products) / 2, "stock"),
        least,
        most,
        some(numbers(products) * 2, "max_time"),
        available,
        some(numbers(len(available), m), "limits", 0.7),
    )


def exact(values):
    values = np.asarray(values, dtype=float)
    return np.array(list(map(Fraction, values.ravel().tolist())), object).reshape(values.shape)


def assert_proved(works, solution):
    """The allocation can be run and has its figure, and the prices bound all others at that."""
    assert solution.status == "optimal"
    value, bound, turnover = figures(works, solution)
    assert abs(value - Fraction(solution.objective)) <= turnover / 10**12
    assert (bound - value if solution.goal in ("sets", "profit") else value - bound) <= max(
        abs(value) / 10**9, turnover / 10**12
    )


def figures(works, solution):
    """The objective, its bound, and the size of the sums in the objective."""
    goal, own = solution.goal, works.product
    rate, time, stock = exact(works.rate), exact(works.time), exact(works.stock)
    assortment, max_time = exact(works.assortment), exact(works.max_time)[own]
    x, slack = np.zeros(rate.shape), 1 + Fraction(1, 10**11)
    x[solution.runs.machine, solution.runs.need] = solution.runs.time
    x = exact(x)
    used, made = x.sum(axis=1), (x * rate).sum(axis=0)
    assert (x >= 0).all() and not x[rate == 0].any() and (used <= time * slack).all()
    assert (x.sum(axis=0) <= max_time * slack)[max_time > 0].all()
    assert (exact(works.per_hour) @ used <= exact(works.available) * slack).all()

    sets = min(((made + stock[own])[j] / assortment[p] for j, p in enumerate(own) if assortment[p]))
    assert abs(sets - Fraction(solution.mu)) <= sets / 10**12
    assert sets >= solution.aim.sets * (1 - 1e-10) or goal == "shortage"
    least = most = assortment * (sets if goal == "sets" else min(sets, Fraction(solution.aim.sets)))
    if goal == "profit":
        least = np.maximum(least, exact(works.least))
        stated = exact(np.nan_to_num(works.most))
        most = np.where(np.isnan(works.most), np.maximum(assortment, least), stated)
    if goal == "shortage":
        least, most = 0 * assortment, assortment * Fraction(solution.aim.sets)
    rounding = ((most + stock) / 10**10)[own]
    least, most = np.maximum(least - stock, 0), np.maximum(most - stock, 0)
    assert (least[own] - rounding <= made).all() and (made <= most[own] + rounding).all()

    charge = exact(works.cost) * rate if goal in ("cost", "profit") else 0 * rate + (goal == "time")
    turnover = (charge * x).sum()
    is_first = np.diff(own, prepend=-1) > 0
    assert (abs(made - made[is_first][own]) <= rounding).all()
    if goal == "profit":
        earned = exact(works.price)[own] * is_first * rate
        charge, turnover = charge - earned, turnover + (earned * x).sum() or earned.max()
    need, of_limits, of_max_time = exact(solution.need_prices), exact([]), 0 * max_time
    if solution.limit_prices is not None:
        of_limits, of_max_time = exact(solution.limit_prices), exact(solution.max_time_prices)
    assert (of_limits >= 0).all() and (of_max_time >= 0).all()
    assert not of_max_time[max_time == 0].any() and (goal == "profit" or (need >= 0).all())
    gain = (
        need * rate - charge - of_max_time - (of_limits @ exact(works.per_hour) + 0 * time)[:, None]
    )
    of_time = (np.maximum(gain * (rate > 0), 0).max(axis=1) * time).sum()
    shared = (of_limits * exact(works.available)).sum() + (of_max_time * max_time).sum()
    price = np.array([need[own == p].sum() for p in range(len(assortment))], object)
    worth = np.minimum(price * least, price * most).sum()
    if goal == "sets":
        return sets, (of_time + shared + (price * stock).sum()) / (price * assortment).sum(), sets
    if goal == "level":
        peak = max(used[time > 0] / time[time > 0], default=0)
        return peak, (worth - shared) / of_time if of_time else 0, peak
    if goal == "shortage":
        penalty, short = exact(works.price), most - np.minimum.reduceat(made, is_first.nonzero()[0])
        assert (price <= penalty * slack).all()
        value = (penalty * short)[short > rounding[is_first]].sum()
        return value, (price * most).sum() - of_time - shared, (penalty * most).sum()
    sign = -1 if goal == "profit" else 1
    return sign * (charge * x).sum(), sign * (worth - of_time - shared), turnover

"""Judges that share no code with the engine: exact arithmetic, HiGHS, and brute force."""

import itertools
from collections import defaultdict
from fractions import Fraction

import highspy
import numpy as np

from tests.engine.plans import grid


def rates_of(plan):
    pairs = zip(plan.machine.tolist(), plan.product.tolist(), strict=True)
    return dict(zip(pairs, map(Fraction, plan.rate.tolist()), strict=True))


def times_of(solution):
    machine, product, time = (column.tolist() for column in solution.runs)
    return dict(zip(zip(machine, product, strict=True), time, strict=True))


def assert_feasible(solution):
    """The allocation keeps to the machines' time and makes the μ that it claims."""
    plan, rate = solution.plan, rates_of(solution.plan)
    used, made = defaultdict(Fraction), defaultdict(Fraction)
    for (i, j), time in times_of(solution).items():
        assert time > 0
        used[i] += Fraction(time)
        made[j] += Fraction(time) * rate[i, j]
    assert all(used[i] <= Fraction(plan.time[i]) * Fraction(1 + 1e-11) for i in used)
    mu = min(made[j] / Fraction(b) for j, b in enumerate(plan.assortment.tolist()) if b)
    assert abs(mu - Fraction(solution.mu)) <= mu / 10**12
    return mu


def priced_bound(solution):
    """Kantorovich's bound from the product prices alone."""
    plan, prices = solution.plan, list(map(Fraction, solution.product_prices.tolist()))
    assert min(prices) >= 0
    best = defaultdict(Fraction)
    for (i, j), rate in rates_of(plan).items():
        best[i] = max(best[i], prices[j] * rate)
    worth = sum(p * Fraction(b) for p, b in zip(prices, plan.assortment.tolist(), strict=True))
    assert abs(worth - 1) < 1e-12
    return sum(price * Fraction(plan.time[i]) for i, price in best.items()) / worth


def assert_proved(solution):
    assert solution.status == "optimal"
    assert priced_bound(solution) <= assert_feasible(solution) * Fraction(1 + 1e-9)


def highs_mu(plan, floors=None, on=None, least=0.0):
    """The continuous optimum, or None if there is none.

    The products in `floors` need only that many sets. With `on`, just those pairs run, each for
    at least its machine's `least`.
    """
    highs, rates, floors = highspy.Highs(), grid(plan), floors or {}
    highs.silent()
    mu, least = highs.addVariable(), np.broadcast_to(least, plan.time.shape)
    pairs = list(zip(*np.nonzero(rates), strict=True)) if on is None else on
    x = {(i, j): highs.addVariable(lb=least[i]) for i, j in pairs}
    for i, time in enumerate(plan.time):
        highs.addConstr(sum((x[k] for k in x if k[0] == i), 0 * mu) <= time)
    for j, amount in enumerate(plan.assortment):
        made = sum((rates[k] * x[k] for k in x if k[1] == j), 0 * mu)
        highs.addConstr(made >= amount * floors.get(j, mu))
    highs.maximize(mu)
    return highs.val(mu) if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def highs_levels(plan):
    """The lexicographic max-min by repeated LPs: a product is settled once it cannot rise alone."""
    levels, needed = {}, np.flatnonzero(plan.assortment).tolist()
    while len(levels) < len(needed):
        floors = {j: level * (1 - 1e-10) for j, level in levels.items()}
        level = highs_mu(plan, floors)
        for j in needed:
            others = {k: floors.get(k, level * (1 - 1e-10)) for k in needed if k != j}
            if j not in levels and highs_mu(plan, others) <= level * (1 + 1e-6) + 1e-9:
                levels[j] = level
    return levels


def brute_force_steps(plan):
    """The best μ when every machine works in steps, by trying every allocation."""
    rates, outputs = grid(plan), np.zeros((1, len(plan.assortment)))
    for i, (step, least, cap) in enumerate(zip(*plan.rules[:3], strict=True)):
        most = int(Fraction(str(plan.time[i])) / Fraction(str(step)))
        counts = np.array(list(itertools.product(range(most + 1), repeat=rates.shape[1])))
        allowed = (counts.sum(axis=1) <= most) & ((counts > 0).sum(axis=1) <= (cap or np.inf))
        allowed &= ((counts == 0) | (counts * step >= least - 1e-9)).all(axis=1)
        made = counts[allowed] * step * rates[i]
        outputs = np.unique((outputs[:, None] + made).reshape(-1, rates.shape[1]), axis=0)
    needed = plan.assortment > 0
    return (outputs[:, needed] / plan.assortment[needed]).min(axis=1).max()


def brute_force_runs(plan):
    """The best μ without steps, by an LP for every choice of the pairs that run."""
    choices = []
    for i, row in enumerate(grid(plan)):
        own = [(i, j) for j in np.flatnonzero(row)]
        sizes = range(int(plan.rules.max_products[i] or len(own)) + 1)
        choices.append([on for size in sizes for on in itertools.combinations(own, size)])
    supports = (list(itertools.chain(*on)) for on in itertools.product(*choices))
    needed = set(np.flatnonzero(plan.assortment))
    covering = [on for on in supports if {j for _, j in on} >= needed]
    return max((highs_mu(plan, on=on, least=plan.rules.min_run) or 0 for on in covering), default=0)

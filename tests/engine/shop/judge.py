"""Small random shops as plain grids, and a model of them that shares no code with the product."""

import itertools
from dataclasses import dataclass

import highspy
import numpy as np

from bronfeld_cli import Plan
from bronfeld_cli.model.given import Given

RULES = ("time_step", "min_run", "max_products", "setup", "max_machines")
COMBINATIONS = [c for size in range(1, 6) for c in itertools.combinations(RULES, size)]
GOALS = ("sets", "cost", "time", "profit", "level", "extra_time", "shortage")


@dataclass
class Shop:
    """Grids are machines × needs. `owner` is the product of each need. 0 is "no rule"."""

    rate: np.ndarray
    time: np.ndarray
    owner: np.ndarray
    assortment: np.ndarray
    stock: np.ndarray
    time_step: np.ndarray
    min_run: np.ndarray
    max_products: np.ndarray
    setup: np.ndarray
    max_machines: np.ndarray
    max_time: np.ndarray
    cost: np.ndarray
    hourly: np.ndarray
    price: np.ndarray
    least: np.ndarray
    most: np.ndarray
    crew: float
    resin: float
    penalty: np.ndarray

    def plan(self):
        i, k = np.indices(self.rate.shape).reshape(2, -1)
        steps = [f"op{x}" for x in k] if len(self.owner) > len(self.assortment) else None
        plan = Plan.from_pairs(
            i, self.owner[k], self.rate.ravel(), self.time, self.assortment, operation=steps
        )
        machines, products = np.arange(len(self.time)), np.arange(len(self.assortment))
        by_machine = {name: getattr(self, name) for name in RULES[:3]} | {"time_cost": self.hourly}
        by_product = {x: getattr(self, x) for x in ("stock", "max_machines", "max_time", "price")}
        by_product |= {"min": self.least, "max": self.most, "penalty": self.penalty}
        plan = plan.with_columns(
            setup=Given(self.setup.ravel(), machine=i, need=k),
            cost=Given(self.cost.ravel(), machine=i, need=k),
            **{name: Given(x, machine=machines) for name, x in by_machine.items()},
            **{name: Given(x, product=products) for name, x in by_product.items()},
        )
        usage = [
            {"limit": "crew", "per_hour": 1},
            {"limit": "resin", "machine": "M1", "per_unit": 1},
        ]
        limits = {"crew": self.crew, "resin": self.resin}
        return plan.with_columns(limits=limits, usage=usage) if self.crew else plan


def random_shop(seed, rules):
    """Up to 5 machines and 5 needs. Operations, stock and limits each come now and then."""
    rng = np.random.default_rng(seed)
    m, needs = rng.integers(2, 6, 2)
    owner = np.arange(needs)
    if rng.random() < 0.3:
        owner = np.cumsum(np.append(0, rng.random(needs - 1) < 0.5))
    n, shape = owner[-1] + 1, (m, needs)
    rate = rng.integers(1, 9, shape) if rng.random() < 0.5 else 10 ** rng.uniform(-1, 1.5, shape)
    time = rng.integers(0 if rng.random() < 0.1 else 8, 41, m) / 2
    assortment = rng.integers(1, 20, n) * np.append(1.0, rng.random(n - 1) < 0.9)

    def rule(name, choices, size):
        values = rng.choice(choices, size) * (rng.random(size) < rng.choice([0.7, 1]))
        values.flat[0] = choices[0]
        return values * float(name in rules)

    def sometimes(values):
        return values * (rng.random(len(values)) < 0.6) * float(rng.random() < 0.3)

    able = rng.random(shape) < 0.8
    able[0, 0] = True
    least = sometimes(rng.integers(1, 9, n))
    return Shop(
        rate=rate * able * 1.0,
        time=time,
        owner=owner,
        assortment=assortment,
        stock=sometimes(rng.integers(1, 15, n)),
        time_step=rule("time_step", [2, 0.5, 1, 0.3], m),
        min_run=rule("min_run", [3, 1.5, 4], m),
        max_products=rule("max_products", [2, 1, 3], m),
        setup=rule("setup", [1, 0.25, 2.5], shape),
        max_machines=rule("max_machines", [1, 1, 2], n),
        max_time=sometimes(rng.integers(4, 20, n)),
        cost=rng.integers(0, 6, shape) * 1.0,
        hourly=rng.integers(0, 4, m) * 1.0,
        price=rng.integers(2, 14, n) * 1.0,
        least=least,
        most=least + assortment + rng.integers(0, 60, n),
        crew=(rng.random() < 0.3) * (1 + round(time.sum() * rng.uniform(0.5, 0.9))),
        resin=float(rng.integers(5, 60)),
        penalty=rng.integers(0, 6, n) * 1.0,
    )


def optimum(shop, goal, sets):
    """The best objective, or None if the goal cannot be met."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 1e-9)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    (m, needs), zero = shop.rate.shape, 0 * highs.addVariable(ub=0)
    busy, on, made = (np.full((m, needs), zero, dtype=object) for _ in range(3))
    for i, k in zip(*np.nonzero(shop.rate), strict=True):
        step, longest = shop.time_step[i], 600 if goal == "extra_time" else shop.time[i]
        run = highs.addIntegral() * step if step else highs.addVariable() * 1.0
        on[i, k] = highs.addBinary() * 1.0
        highs.addConstr(run <= longest * on[i, k])
        highs.addConstr(run >= shop.min_run[i] * on[i, k])
        busy[i, k], made[i, k] = run + shop.setup[i, k] * on[i, k], run * shop.rate[i, k]

    peak, mu = highs.addVariable(ub=1), highs.addVariable()
    extra = [highs.addVariable(ub=np.inf if goal == "extra_time" else 0) for _ in range(m)]
    sold = [highs.addVariable() for _ in shop.assortment]
    short = [highs.addVariable(ub=np.inf if goal == "shortage" else 0) for _ in shop.assortment]
    for i in range(m):
        highs.addConstr(busy[i].sum() <= shop.time[i] * peak + extra[i])
        highs.addConstr(on[i].sum() <= (shop.max_products[i] or needs))
    for k, j in enumerate(shop.owner):
        output, stock = made[:, k].sum(), shop.stock[j]
        wanted = shop.assortment[j] * (mu if goal == "sets" else sets)
        highs.addConstr(output + stock + short[j] >= wanted)
        highs.addConstr(on[:, k].sum() <= (shop.max_machines[j] or m))
        highs.addConstr(busy[:, k].sum() <= (shop.max_time[j] or 1e6))
        highs.addConstr(sold[j] <= output)
        if goal == "profit":
            highs.addConstr(output + stock >= shop.least[j])
            highs.addConstr(output <= max(shop.most[j] - stock, 0))
    if shop.crew:
        highs.addConstr(busy.sum() <= shop.crew)
        highs.addConstr(made[0].sum() <= shop.resin)

    cost = (made * shop.cost).sum() + (busy * shop.hourly[:, None]).sum()
    income = sum(amount * price for amount, price in zip(sold, shop.price, strict=True))
    losses = {"sets": -mu, "cost": cost, "time": busy.sum(), "profit": cost - income}
    losses["shortage"] = sum(x * penalty for x, penalty in zip(short, shop.penalty, strict=True))
    highs.minimize((losses | {"level": peak, "extra_time": sum(extra)})[goal] + zero)
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() * (-1 if goal in ("sets", "profit") else 1)

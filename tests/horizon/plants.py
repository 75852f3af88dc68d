"""Seeded plants with periods, and a model of them that shares no code with ours.

The product keeps stock balances. This model lists every way from a period's output to an order.
"""

from dataclasses import dataclass

import highspy
import numpy as np
import pandas as pd

from bronfeld_cli import Plan

FEATURES = ("operations", "stock", "limits", "max_time", "overtime", "holding", "sales", "own")


@dataclass
class Plant:
    """Grids are machines × needs, or periods × owners. A feature that is absent is all 0."""

    product: np.ndarray  # of each need
    rate: np.ndarray
    cost: np.ndarray  # per unit
    profit: np.ndarray | None  # per unit, in place of cost and price
    time: np.ndarray
    overtime: np.ndarray
    overtime_cost: np.ndarray
    orders: np.ndarray
    price: np.ndarray
    stock: np.ndarray
    holding: np.ndarray
    penalty: np.ndarray
    least: np.ndarray
    most: np.ndarray  # NaN where none is stated
    max_time: np.ndarray
    crew: np.ndarray  # per period; empty without a limit
    per_hour: np.ndarray  # of the crew, per machine

    def plan(self):
        (periods, m), n = self.time.shape, len(self.price)
        machines, products = [f"M{i}" for i in range(m)], [f"P{j}" for j in range(n)]
        i, k = np.nonzero(np.ones_like(self.rate))
        rates = {"machine": np.take(machines, i), "product": np.take(products, self.product[k])}
        if len(self.product) > n:
            rates["operation"] = [f"step {x}" for x in k]
        rates["rate"] = self.rate[i, k]
        money = {"cost": self.cost} if self.profit is None else {"profit": self.profit}
        rates |= {name: grid[i, k] for name, grid in money.items()}
        time = [
            {"machine": machines[i], "period": t + 1, "time": x, "overtime": self.overtime[t, i]}
            for (t, i), x in np.ndenumerate(self.time)
        ]
        orders = pd.DataFrame(self.orders.T, products, range(1, periods + 1))
        by_product = {"price": self.price, "stock": self.stock, "holding_cost": self.holding}
        by_product |= {"penalty": self.penalty, "min": self.least, "max": self.most}
        by_product["max_time"] = self.max_time
        columns = {role: dict(zip(products, x, strict=True)) for role, x in by_product.items()}
        columns["overtime_cost"] = dict(zip(machines, self.overtime_cost, strict=True))
        if len(self.crew):
            columns["limits"] = [
                {"limit": "crew", "period": t + 1, "available": x} for t, x in enumerate(self.crew)
            ]
            columns["usage"] = [
                {"limit": "crew", "machine": name, "per_hour": x}
                for name, x in zip(machines, self.per_hour, strict=True)
            ]
        return Plan(pd.DataFrame(rates), pd.DataFrame(time), orders, **columns)


def random_plant(seed, features=None, periods=None):
    rng = np.random.default_rng(seed)
    has = {x: rng.random() < 0.4 if features is None else x in features for x in FEATURES}
    m, n, periods = rng.integers(1, 4), rng.integers(1, 4), periods or rng.integers(2, 6)
    product = np.repeat(np.arange(n), rng.integers(1, 3 if has["operations"] else 2, n))
    shape = m, len(product)

    def some(feature, low, high, size, share=0.7):
        return rng.integers(low, high, size) * (rng.random(size) < share) * float(has[feature])

    rate = rng.integers(1, 9, shape) * (rng.random(shape) < 0.6) / 1.0
    rate[rng.integers(m, size=shape[1]), np.arange(shape[1])] += 1
    orders = rng.integers(0, 25, (periods, n)) * (rng.random((periods, n)) < 0.75) / 1.0
    orders[-1, 0] += 1
    least = some("sales", 1, 4, n, 0.4)
    return Plant(
        product=product,
        rate=rate,
        cost=rng.integers(0, 5, shape) / 1.0,
        profit=rng.integers(0, 6, shape) / 1.0 if has["own"] else None,
        time=rng.integers(4, 16, (periods, m)) * (rng.random((periods, m)) < 0.92) / 1.0,
        overtime=some("overtime", 1, 6, (periods, m)),
        overtime_cost=some("overtime", 1, 9, m),
        orders=orders,
        price=rng.integers(2, 12, n) / 1.0,
        stock=some("stock", 1, 40, n),
        holding=some("holding", 1, 9, n) / 4,
        penalty=rng.integers(1, 4, n) / 1.0,
        least=least,
        most=np.where(some("sales", 1, 2, n, 0.4) > 0, 25 + rng.integers(0, 9, n), np.nan),
        max_time=some("max_time", 3, 12, n),
        crew=rng.integers(5, 30, periods * has["limits"]) / 1.0,
        per_hour=rng.integers(0, 3, m) / 1.0,
    )


def optimum(plant, goal="sets", sets=1.0, build_ahead=None, extra=False, **rules):
    """None if there is no plan. With `extra`, the least further time that makes the sets."""
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 1e-9)
    new, require, total = highs.addVariable, highs.addConstr, highs.qsum
    periods, n = plant.orders.shape
    ahead = periods if build_ahead is None else build_ahead
    mu, peak, nothing = new(), new(ub=1), new(ub=0)
    made, money, hours, bought = _plant(highs, plant, goal, peak, nothing, extra, **rules)

    shortage = []
    for j in range(n):
        ways = {
            (t, s): new()
            for t in range(periods)
            for s in range(periods)
            if t <= s <= t + ahead or (s < t and goal == "shortage")
        }
        of_stock, left = [new() for _ in range(periods)], new()
        require(total([*of_stock, left]) == plant.stock[j])
        held = [left * periods, *(x * s for s, x in enumerate(of_stock))]
        held += [x * (s - t) for (t, s), x in ways.items() if s > t]
        for t in range(periods):
            sent = total([x for way, x in ways.items() if way[0] == t])
            for k in np.flatnonzero(plant.product == j):
                require(made[t][k] >= sent if rules else made[t][k] == sent)
            held.append((made[t][k] - sent) * (periods - t))  # of a product with one operation
        money.append(total(held) * plant.holding[j])
        most = np.fmax(plant.orders[:, j] * max(sets, 1), plant.least[j])
        most = most if np.isnan(plant.most[j]) else np.full(periods, plant.most[j])
        for s, order in enumerate(plant.orders[:, j]):
            own = {way[0]: x for way, x in ways.items() if way[1] == s}
            served = total([*own.values(), of_stock[s]])
            if goal == "profit":
                require(served >= max(sets * order, plant.least[j]))
                require(served <= most[s])
                money.append(total(own.values()) * -plant.price[j] * (plant.profit is None))
            elif goal == "shortage":
                require(served <= sets * order)
                late = [x * (t - s) for t, x in own.items() if t > s]
                owed = total([*late, (sets * order - served) * (periods - s)])
                shortage.append(owed * plant.penalty[j])
            else:
                require(served == (mu * order if goal == "sets" else sets * order))
        if goal == "profit":
            require(total(of_stock) == min(plant.stock[j], most.sum()))

    losses = {"sets": [-1 * mu], "time": hours, "level": [1 * peak], "shortage": shortage}
    highs.minimize(total([nothing, *(bought if extra else losses.get(goal, money))]))
    if highs.getModelStatus().name != "kOptimal":
        return None
    return highs.getObjectiveValue() * (-1 if goal in ("sets", "profit") and not extra else 1)


def _plant(
    highs, plant, goal, peak, nothing, extra, time_step=0, min_run=0, setup=0, max_products=0
):
    """The output by period and need, and the terms of the cost, the time and the extra time."""
    new, require, total = highs.addVariable, highs.addConstr, highs.qsum
    is_net = goal == "profit" and plant.profit is not None
    by_unit = -plant.profit if is_net else plant.cost
    made, money, hours, bought = [], [], [], []
    for t, (time, overtime) in enumerate(zip(plant.time, plant.overtime, strict=True)):
        running, taken, on = {}, {}, {}
        for pair in zip(*np.nonzero(plant.rate), strict=True):
            running[pair] = highs.addIntegral() * time_step if time_step else 1 * new()
            taken[pair] = running[pair]
            if min_run or setup or max_products:
                on[pair] = highs.addBinary()
                require(running[pair] <= 300 * on[pair])
                require(running[pair] >= min_run * on[pair])
                taken[pair] = running[pair] + setup * on[pair]
            money.append(running[pair] * (plant.rate[pair] * by_unit[pair]))
        hours += taken.values()

        def along(terms, axis, place):
            return total([nothing, *(x for pair, x in terms.items() if pair[axis] == place)])

        for i in range(len(time)):
            over, more = new(ub=overtime[i]), new(ub=np.inf if extra else 0)
            require(along(taken, 0, i) <= time[i] + over + more)
            require(along(taken, 0, i) <= peak * (time[i] + overtime[i]) + more)
            money.append(over * plant.overtime_cost[i])
            bought.append(1 * more)
            if max_products:
                require(along(on, 0, i) <= max_products)
        for k, most in enumerate(plant.max_time[plant.product]):
            require(along(taken, 1, k) <= (most or 1e6))
        if len(plant.crew):
            require(total([x * plant.per_hour[i] for (i, _), x in taken.items()]) <= plant.crew[t])
        output = {pair: x * plant.rate[pair] for pair, x in running.items()}
        made.append([along(output, 1, k) for k in range(len(plant.product))])
    return made, money, hours, bought

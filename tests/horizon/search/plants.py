"""Small seeded plants with periods, and a model of them that shares no code with the search."""

from typing import NamedTuple

import highspy
import numpy as np

from bronfeld_cli import Plan, solve


class Plant(NamedTuple):
    rate: np.ndarray  # machines × products
    cost: np.ndarray
    time: np.ndarray  # machines × periods
    orders: np.ndarray  # products × periods
    ahead: int
    columns: dict[str, np.ndarray]

    @property
    def plan(self):
        i, j = np.nonzero(self.rate)
        plan = Plan.from_pairs(i, j, self.rate[i, j], self.time, self.orders, cost=self.cost[i, j])
        names = {"overtime": plan.machines, "overtime_cost": plan.machines}
        return plan.with_columns(
            **{
                role: dict(zip(names.get(role, plan.products), values, strict=True))
                for role, values in self.columns.items()
            }
        )

    def solved(self, **options):
        """The solution, which our own engine must have found, with no surplus."""
        solution = solve(self.plan, build_ahead=self.ahead, **options)
        balances = solution.balances
        assert not solution.highs_ran
        assert (balances.made.sum(axis=0) <= balances.delivered.sum(axis=0) * (1 + 1e-9)).all()
        return solution


def random_plant(seed, size=1):
    """Odd seeds have small whole numbers, which tie. Each feature is there half the time."""
    rng = np.random.default_rng(seed)
    m, n, periods = rng.integers([1, 1, 2], [5 * size, 6 * size, 8 * size])

    def drawn(*shape, gaps=0.0):
        values = rng.integers(1, 4, shape) if seed % 2 else rng.lognormal(0.5, 0.8, shape)
        return values * (rng.random(shape) >= gaps) * 1.0

    rate, orders = drawn(m, n, gaps=0.4), drawn(n, periods, gaps=0.3)
    rate[rng.integers(m, size=n), np.arange(n)], orders[0, -1] = drawn(n), 2.0
    time = drawn(m, periods, gaps=rng.choice([0, 0, 0.2])) * rng.choice([0.5, 1, 2]) * n / m
    features = {
        "stock": 2 * drawn(n, gaps=0.3),
        "holding_cost": drawn(n, gaps=0.2) / 4,
        "penalty": drawn(n, gaps=0.1),
        "overtime": drawn(m, gaps=0.3) / 2,
        "overtime_cost": drawn(m, gaps=0.2),
        "min": drawn(n, gaps=0.7) / 4,
        "max": np.where(rng.random(n) < 0.5, np.nan, orders.max() + drawn(n)),
    }
    columns = {role: values for role, values in features.items() if rng.random() < 0.5}
    columns["price"] = 2 * drawn(n)
    ahead = int(rng.choice([0, 1, 2, periods, periods]))
    return Plant(rate, drawn(m, n), time, orders, ahead, columns)


def optimum(plant, goal, sets=0.0):
    """By stock balances, or None if the goal cannot be met."""
    (m, n), periods, highs = plant.rate.shape, plant.time.shape[1], highspy.Highs()
    highs.silent()
    own = {"penalty": np.ones(n), "max": np.full(n, np.nan)} | plant.columns
    own = {role: np.zeros(max(m, n)) for role in _ROLES} | own
    is_money, level = goal in ("cost", "profit"), highs.addVariable()
    x = {(i, j): highs.addVariables(periods) for i, j in zip(*np.nonzero(plant.rate), strict=True)}
    loss = {"sets": -1, "level": 1}.get(goal, 0) * level
    for i, t in np.ndindex(m, periods):
        used = sum((x[i, j][t] for j in range(n) if (i, j) in x), 0 * level)
        over = highs.addVariable(0, own["overtime"][i])
        highs.addConstr(used <= plant.time[i, t] + over)
        if goal == "level":
            highs.addConstr(used <= (plant.time[i, t] + own["overtime"][i]) * level)
        loss += (goal == "time") * used + is_money * own["overtime_cost"][i] * over
    for j in range(n):
        of_output, of_stock = highs.addVariables(periods), highs.addVariables(periods)
        carried, opening, owed, sellable = 0 * level, own["stock"][j] + 0 * level, 0 * level, 0.0
        for t, order in enumerate(plant.orders[j].tolist()):
            for i in np.flatnonzero(plant.rate[:, j]):
                carried += plant.rate[i, j] * x[i, j][t]
                loss += is_money * plant.cost[i, j] * plant.rate[i, j] * x[i, j][t]
            carried, opening = carried - of_output[t], opening - of_stock[t]
            delivered = of_output[t] + of_stock[t]
            highs.addConstrs(carried >= 0, opening >= 0)
            highs.addConstr(carried <= sum(of_output[t + 1 : t + 1 + plant.ahead], 0 * level))
            loss += is_money * own["holding_cost"][j] * (carried + opening)
            if goal == "shortage":
                owed = owed + sets * order - delivered
                highs.addConstr(owed >= 0)
                loss += own["penalty"][j] * owed
            elif goal == "profit":
                least = max(sets * order, own["min"][j])
                most = max(order if np.isnan(own["max"][j]) else own["max"][j], least)
                highs.addConstrs(delivered >= least, delivered <= most)
                loss, sellable = loss - own["price"][j] * delivered, sellable + most
            else:
                highs.addConstr(delivered == order * (level if goal == "sets" else sets))
        loss += own["price"][j] * min(own["stock"][j], sellable)
    highs.minimize(loss)
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return highs.getObjectiveValue() * (-1 if goal in ("sets", "profit") else 1)


_ROLES = "stock", "holding_cost", "overtime", "overtime_cost", "min"

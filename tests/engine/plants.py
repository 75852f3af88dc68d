"""Seeded small plants with every kind of column, and a model of them that shares no code with ours.

A plant is plain dicts by name. `plan()` hands those to `Plan`, and `best()` to HiGHS.
"""

from dataclasses import dataclass, field

import highspy
import numpy as np
import pandas as pd

from bronfeld_cli import Plan


@dataclass
class Plant:
    rate: dict  # by (machine, product, operation)
    time: dict
    assortment: dict
    columns: dict = field(default_factory=dict)
    rules: dict = field(default_factory=dict)

    def plan(self):
        rows = [(*key, rate) for key, rate in self.rate.items()]
        rates = pd.DataFrame(rows, columns=["machine", "product", "operation", "rate"])
        if not rates.operation.any():
            rates = rates.drop(columns="operation")
        return Plan(rates, self.time, self.assortment, **self.columns).with_rules(**self.rules)

    def value(self, role, *key, default=0):
        return self.columns.get(role, {}).get(key if len(key) > 1 else key[0], default)

    def best(self, goal="sets", sets=0):
        """The optimum, or None if there is none."""
        highs, rules = highspy.Highs(), self.rules
        highs.silent()
        for option, value in {"mip_rel_gap": 0, "mip_feasibility_tolerance": 1e-9}.items():
            highs.setOptionValue(option, value)
        mu, peak = highs.addVariable(), highs.addVariable(ub=1)
        step, least = rules.get("time_step"), rules.get("min_run", 0)
        on = {k: highs.addBinary() if rules else 0 * mu for k in self.rate}
        run = {k: highs.addIntegral() * step if step else highs.addVariable() for k in self.rate}
        busy = {k: run[k] + on[k] * self.value("setup", *k[:2], default=0) for k in run}
        made = {k: run[k] * rate for k, rate in self.rate.items()}

        def total(terms, machine=None, product=None, operation=None):
            wanted = machine, product, operation
            fitting = [
                k for k in terms if all(w in (None, x) for w, x in zip(wanted, k, strict=True))
            ]
            return sum((terms[k] for k in fitting), 0 * mu)

        for k in run if rules else ():
            highs.addConstr(run[k] <= self.time[k[0]] * on[k])
            highs.addConstr(run[k] >= least * on[k])
        for machine, time in self.time.items():
            highs.addConstr(total(busy, machine) <= time * peak)
            highs.addConstr(total(on, machine) <= rules.get("max_products", 99))
        cost, earned, shortage, first = 0 * mu, 0 * mu, 0 * mu, {}
        for product, amount in self.assortment.items():
            operations = list(dict.fromkeys(k[2] for k in run if k[1] == product))
            stock, done = self.value("stock", product), highs.addVariable()
            first[product] = total(made, None, product, operations[0])
            short = highs.addVariable(ub=np.inf if goal == "shortage" else 0)
            highs.addConstr(done + stock + short >= amount * (mu if goal == "sets" else sets))
            shortage += short * self.value("penalty", product, default=1)
            for operation in operations:
                output = total(made, None, product, operation)
                highs.addConstr(output >= done)
                highs.addConstr(
                    total(on, None, product, operation) <= rules.get("max_machines", 99)
                )
                held = total(busy, None, product, operation)
                highs.addConstr(held <= self.value("max_time", product, default=1e4))
                if goal == "profit":
                    most = self.value("max", product, default=amount * max(sets, 1))
                    capped = output if product in self.columns.get("max", {}) else done
                    highs.addConstr(capped <= max(most - stock, 0))
            cost += first[product] * self.value("cost", product)
            earned += done * self.value("price", product)
        for machine in self.time:
            cost += total(busy, machine) * self.value("time_cost", machine)
        for name, available in self.columns.get("limits", {}).items():
            used = 0 * mu
            for row in (row for row in self.columns["usage"] if row["limit"] == name):
                used += total(busy, row.get("machine")) * row.get("per_hour", 0)
                used += first[row["product"]] * row["per_unit"] if "per_unit" in row else 0
            highs.addConstr(used <= available)
        aims = {"sets": -mu, "time": total(busy), "cost": cost, "level": peak}
        aims["shortage"] = shortage
        highs.minimize(aims.get(goal, cost - earned))
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return highs.getObjectiveValue() * (-1 if goal in ("sets", "profit") else 1)


def random_plant(seed, *features, largest=4):
    """`features` are operations, stock, money, limits, max_time, and the names of rules."""
    rng = np.random.default_rng(seed)

    def some(names, low, high, share=1.0):
        return {name: int(rng.integers(low, high + 1)) for name in names if rng.random() < share}

    machines = [f"M{i}" for i in range(rng.integers(2, largest + 1))]
    products = [f"P{j}" for j in range(rng.integers(1, largest + 1))]
    rate = {}
    for product in products:
        steps = rng.integers(1, 4)
        for operation in ["turn", "mill", "grind"][:steps] if "operations" in features else [""]:
            able = rng.choice(machines, rng.integers(1, len(machines) + 1), replace=False)
            rate |= some([(str(machine), product, operation) for machine in able], 1, 9)
    working = [machine for machine in machines if any(key[0] == machine for key in rate)]
    columns = {}
    if "stock" in features:
        columns["stock"] = some(products, 1, 40, 0.7)
    if "money" in features:
        columns |= {"cost": some(products, 0, 5), "time_cost": some(working, 0, 20)}
        columns |= {"price": some(products, 3, 20), "max": some(products, 30, 60, 0.5)}
    if "limits" in features:
        columns["limits"] = some(["Crew", "Resin"], 20, 90)
        columns["usage"] = [
            {"limit": "Crew", "per_hour": 1},
            {"limit": "Crew", "machine": working[0], "per_hour": 0.5},
            {"limit": "Resin", "product": products[0], "per_unit": 2},
        ]
    if "max_time" in features:
        columns["max_time"] = some(products, 5, 15, 0.7)
    settings = {"time_step": 2, "min_run": 3, "max_products": 3, "max_machines": 1}
    rules = {name: value for name, value in settings.items() if name in features}
    if "setup" in features:
        columns["setup"] = {key[:2]: int(rng.integers(0, 6)) / 2 for key in rate}
        rules["setup"] = 0
    time, assortment = some(working, 20, 40), some(products, 2, 12)
    if "money" in features:
        columns["penalty"] = some(products, 0, 6, 0.7)
    return Plant(rate, time, assortment, columns, rules)

"""All the prices that prove an optimum, found from one optimal allocation.

Runs join machines and products into trees. Along a run u_i = λ_j a_ij, which fixes a tree's prices
up to one factor. That factor is 0 if the tree has idle time. Every other pair asks for
u_i ≥ λ_j a_ij, so that one tree's factor forces a least factor on another. With one tight tree the
prices are unique. With several there is a tie, and the chains of forcing give each price's range.
"""

import numpy as np

from bronfeld_cli.engine.subplans import useful_part
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats, Ints, sorted_set
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import OPTIMAL_GAP

# Following all chains of forcing takes the cube of the number of tight trees.
_MOST_TREES = 600


class Parts:
    """The trees of an optimal allocation that makes no surplus. Nodes put the machines first.

    `order` lists the nodes depth first. `tree` numbers the tight trees, and is -1 elsewhere. In
    `price`, each tight tree's part of one set is worth 1. A factor of 1 on tree b forces at least
    `forced[a, b]` on tree a; `forced` is None if there are too many tight trees.
    """

    def __init__(self, plan: Plan, runs: Allocation) -> None:
        self.m, self.mu = len(plan.time), runs.sets(plan)
        rate = runs.rates(plan)
        real = runs.time > OPTIMAL_GAP * np.minimum(
            plan.time[runs.machine], self.mu * plan.demand[runs.need] / rate
        )
        self.pair = plan.find_pairs(runs.machine[real], runs.need[real])
        root = self._grow(plan, runs.machine[real], runs.need[real], rate[real])

        useful = useful_part(plan)
        machine, product = useful.machine, self.m + useful.need
        loose = np.concatenate((runs.used(plan) <= plan.time * (1 - OPTIMAL_GAP), plan.demand == 0))
        loose = np.bincount(root, loose, len(root)) > 0
        while True:
            loose = _spread(loose, root[machine], root[product])
            tight = np.flatnonzero(~loose & (root == np.arange(len(root))))
            self.trees, number = len(tight), np.full(len(root), -1)
            number[tight] = np.arange(len(tight))
            self.tree: Ints = number[root]
            # A full tree that is not the best use of its own machines is loose as well.
            wasteful = self._force(machine, product, useful.rate)
            if not wasteful.any():
                break
            loose[tight[wasteful]] = True

    def price_ranges(self) -> tuple[Floats, Floats]:
        """The least and the greatest price of each node that has time or is needed."""
        if self.forced is None:
            unknown = np.where(self.tree < 0, 0.0, np.nan)
            return unknown, unknown
        with np.errstate(divide="ignore"):
            least = 1 / (1 / self.forced).sum(axis=1)
        most = 1 / self.forced.sum(axis=0)
        least, most = (self.price * np.append(factor, 0.0)[self.tree] for factor in (least, most))
        return least, most

    def break_even(self, machine: Ints, product: Ints) -> Floats:
        """The rate above which a pair breaks every set of best prices, and so raises μ."""
        giver, receiver = self.tree[machine], self.tree[self.m + product]
        ratio = self.price[machine] / self.price[self.m + product]
        if self.forced is None:
            return np.where(receiver < 0, np.inf, np.where(giver == receiver, ratio, 0.0))
        pays = (giver >= 0) & np.append(self.forced.all(axis=1), False)[receiver]
        rates = np.full(len(ratio), np.inf)
        rates[pays] = ratio[pays] / self.forced[receiver[pays], giver[pays]]
        return rates

    def _grow(self, plan: Plan, machine: Ints, product: Ints, rate: Floats) -> Ints:
        """Set `order`, `parent` and `price`, and return each node's root."""
        m, nodes = self.m, self.m + len(plan.demand)
        links: list[list[tuple[int, float]]] = [[] for _ in range(nodes)]
        for i, j, a in zip(machine.tolist(), (m + product).tolist(), rate.tolist(), strict=True):
            links[i].append((j, 1 / a))
            links[j].append((i, a))
        order, parent, root, price = [], [-1] * nodes, [-1] * nodes, [1.0] * nodes
        for top in range(nodes):
            stack = [top] * (root[top] < 0)
            while stack:
                order.append(v := stack.pop())
                root[v] = top
                for w, ratio in links[v]:
                    if w != top and parent[w] < 0:
                        parent[w], price[w] = v, min(max(price[v] * ratio, 1e-150), 1e150)
                        stack.append(w)
        self.order, self.parent, roots = np.array(order), np.array(parent), np.array(root)
        worth = np.bincount(roots[m:], price[m:] * plan.demand, nodes)
        self.price: Floats = price / np.where(worth > 0, worth, 1.0)[roots]
        return roots

    def _force(self, machine: Ints, product: Ints, rate: Floats) -> Flags:
        """Set `forced`, and mark the trees that force more on themselves than they have."""
        among = self.tree[product] >= 0
        machine, product = machine[among], product[among]
        giver, receiver = self.tree[machine], self.tree[product]
        factor = rate[among] * self.price[product] / self.price[machine]
        self.forced: Floats | None = None
        if self.trees > _MOST_TREES:
            wasteful = (giver == receiver) & (factor > 1 + OPTIMAL_GAP)
            return np.bincount(giver[wasteful], minlength=self.trees) > 0
        self.forced = forced = np.eye(self.trees)
        np.maximum.at(forced, (giver, receiver), factor)
        for k in range(self.trees):  # Floyd and Warshall's closure
            if forced[k, k] > 1 + OPTIMAL_GAP:
                return np.equal(np.arange(self.trees), k)
            forced[k, k] = 1.0
            np.maximum(forced, np.outer(forced[:, k], forced[k]), out=forced)
        return np.zeros(self.trees, dtype=bool)


def _spread(loose: Flags, giver: Ints, receiver: Ints) -> Flags:
    """Also mark every tree that a marked one can help, directly or through others."""
    across = (giver != receiver) & ~loose[receiver]
    giver, receiver = np.divmod(
        sorted_set(giver[across] * len(loose) + receiver[across]), len(loose)
    )
    start = np.searchsorted(giver, np.arange(len(loose) + 1)).tolist()
    marked, helped, stack = loose.tolist(), receiver.tolist(), np.flatnonzero(loose).tolist()
    while stack:
        tree = stack.pop()
        for other in helped[start[tree] : start[tree + 1]]:
            if not marked[other]:
                marked[other] = True
                stack.append(other)
    return np.array(marked)

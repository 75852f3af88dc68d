"""The smooth bound behind the estimated prices, and Newton's method on it."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.goals.program import Program
from bronfeld_cli.model.arrays import Flags, Floats, Ints, least_of_each, sums

_NEWTON_STEPS, _GRADIENT_STEPS = 8, 20

# Newton's method ends once the loads are off by less than this share of the time.
_GOOD = 0.003

# A step moves a price by about this many spreads at most. Each full step doubles that.
_FIRST_STRIDE = 3.0


class _Shares(NamedTuple):
    bound: float
    share: Floats  # per pair, of its need
    amount: Floats  # per need
    steady: Floats  # per need: the part of the amount that a higher cost would not put off


class Split(NamedTuple):
    """Some pairs, with the cost and the time that a unit takes on each."""

    pair: Ints
    machine: Ints
    need: Ints
    cost: Floats
    hours: Floats
    time: Floats  # per machine
    least: Floats  # per need
    optional: Floats  # per need: what may be made beyond that
    dearest: float  # no machine's price can be higher

    @classmethod
    def of(cls, program: Program, optional: Floats) -> "Split":
        plan, least = program.plan, program.least
        pair = np.flatnonzero(~program.barred & (least + optional > 0)[plan.need])
        machine, need = (places[pair].astype(np.intp) for places in (program.machine, plan.need))
        hours = 1 / plan.rate[pair]
        cost = program.cost[pair] * hours
        return cls(pair, machine, need, cost, hours, plan.time, least, optional, program.overtime)

    def cut(self, kept: Ints) -> "Split":
        return self._replace(**{name: getattr(self, name)[kept] for name in self._fields[:5]})

    def cheapest(self, price: Floats) -> tuple[Floats, Floats]:
        """What a unit costs on each pair, and the least for each need."""
        cost = self.cost + price.take(self.machine) * self.hours
        least = least_of_each(self.need, cost, len(self.least))
        return cost, np.where(least < np.inf, least, 0.0)

    def bound(self, price: Floats, least: Floats) -> float:
        """The bound with no spread, given each need's least cost at these prices."""
        worth = least * (self.least + self.optional * (least < 0))
        return float(worth.sum() - (price * self.time).sum())

    def settled(self, price: Floats, spread: Floats) -> tuple[Floats, Floats, float]:
        """Better prices, the spread in each machine's price, and how far the loads are off."""
        m, sharp, stride = len(price), 1 / spread.take(self.need), _FIRST_STRIDE
        now = self._shares(price, spread, sharp)
        weight = now.share + 1e-9
        doubt = sums(self.machine, weight * sharp * self.hours, m)
        np.divide(sums(self.machine, weight, m), doubt, out=doubt, where=doubt > 0)
        for _ in range(_NEWTON_STEPS):
            load = now.share * self.hours
            time = load * now.amount.take(self.need)
            over = sums(self.machine, time, m) - self.time
            moves = (doubt > 0) & np.where(over > 0, price < self.dearest, price > 0)
            over *= moves
            if (error := np.abs(over).sum() / (self.time[moves].sum() or 1.0)) < _GOOD:
                break
            own = sums(self.machine, time * self.hours * sharp, m) + ~moves
            own += (np.abs(over) / stride + 1e-3 * self.time) / np.where(moves, doubt, 1.0)
            step = self._newton(over, moves, own, load, now.steady / spread)
            for length in (1.0, 0.3, 0.1):
                moved = (price + length * step).clip(0.0, self.dearest)
                if (then := self._shares(moved, spread, sharp)).bound > now.bound:
                    price, now, stride = moved, then, stride * (2.0 if length == 1 else length)
                    break
            else:
                break
        return price, doubt, float(error)

    def _shares(self, price: Floats, spread: Floats, sharp: Floats) -> _Shares:
        cost, least = self.cheapest(price)
        share = np.exp((least.take(self.need) - cost) * sharp)
        total = np.maximum(sums(self.need, share, len(least)), 1.0)
        share /= total.take(self.need)
        gain = np.log(total) - least / spread
        soft = np.logaddexp(0.0, gain)
        worth, part = self.least * gain + self.optional * soft, np.exp(gain - soft)
        bound = float(-(spread * worth).sum() - (price * self.time).sum())
        made = self.optional * part
        return _Shares(bound, share, self.least + made, self.least + made * part)

    def _newton(self, over: Floats, moves: Flags, own: Floats, load: Floats, tie: Floats) -> Floats:
        """Conjugate gradients. A machine's load answers to its `own` price, less through `tie`."""
        machine, need, m = self.machine, self.need, len(over)
        diagonal = np.maximum(own - sums(machine, load * load * tie.take(need), m), 1e-9 * own)
        step, left = np.zeros(m), over.copy()
        direction = left / diagonal
        size = first = (left * direction).sum()
        for _ in range(_GRADIENT_STEPS):
            by_need = sums(need, load * direction.take(machine), len(tie)) * tie
            answer = (own * direction - sums(machine, load * by_need.take(need), m)) * moves
            if not (curve := (direction * answer).sum()) > 0:
                break
            step += size / curve * direction
            left -= size / curve * answer
            last, size = size, (left * left / diagonal).sum()
            if size < first / 100:
                break
            direction = left / diagonal + size / last * direction
        return step

"""The bound that a price for each order proves, from the plan's own numbers.

Any prices give a true bound. A unit is worth the best order that it can reach, less what the wait
costs, and a machine's time is worth the best that it can make. The orders cannot be met for less
than they are worth, beyond what all the time, the limits and the stock are worth.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.horizon.question import Prices, Question
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.errors import CheckError
from bronfeld_cli.model.tolerances import TIE


class Proof(NamedTuple):
    """No plan has an objective beyond `bound`. Prices are in its unit, on the unrolled plan."""

    bound: float
    turnover: float  # the size of the sums behind the bound, which tells its rounding
    order: Floats  # by period; without an order, what a unit made then is worth
    need: Floats
    machine: Floats
    limit: Floats
    max_time: Floats

    def scaled(self, bound: float, factor: float) -> "Proof":
        return Proof(bound, abs(bound), *(factor * prices for prices in self[2:]))


def proof_of(question: Question, prices: Prices) -> Proof:
    """What the prices prove for the question's goal, with no discrete rule in force."""
    if not all(each is None or np.isfinite(each).all() for each in prices):
        raise CheckError("the prices prove no bound")
    plan, kind, charges = question.unrolled, question.goal.kind, question.charges
    least = question.assortment if kind.counts_sets else question.least
    most = least if kind.counts_sets else question.most
    is_level = np.abs(prices.order - question.earned) <= TIE * question.earned
    is_endless = np.isinf(most) & (prices.order < question.earned)
    order = np.where(is_level | is_endless, question.earned, prices.order)
    reachable = np.where(most > 0, order, -np.inf)
    worth = _unit_worth(question, reachable)
    need = _shared_out(question, worth, prices.need)
    limit = np.zeros(len(plan.limits.names)) if prices.limit is None else prices.limit.clip(0)
    max_time = np.zeros(len(need)) if prices.max_time is None else prices.max_time.clip(0)
    max_time[plan.rules.max_time == 0] = 0.0
    machine = _machine_prices(question, need, limit, max_time)

    paid = np.minimum(machine, np.tile(charges.overtime, question.periods))
    time = float((machine * plan.time - paid * plan.overtime).sum())
    periods = np.arange(question.periods)[:, None]
    unused = -question.periods * charges.holding
    of_stock = np.maximum((reachable - periods * charges.holding).max(axis=0), unused)
    besides = (of_stock * question.stock).sum() + (limit * plan.limits.available).sum()
    besides += (max_time * plan.rules.max_time).sum()
    net = order - question.earned
    orders = float((net * np.where(net < 0, most, least)).sum())

    bound = question.goal.sign * (question.offset + orders - time - besides) + 0.0
    turnover = question.offset + abs(orders) + time + abs(besides)
    proof = Proof(bound, turnover, np.where(most > 0, order, worth), need, machine, limit, max_time)
    if kind.counts_sets:
        if not orders > 0:
            return proof._replace(bound=np.inf)
        return proof.scaled(float(time + besides) / orders, 1 / orders)
    if kind.lowers_peak:
        peak = max(float(orders - besides) / time, 0.0) if time > 0 else 0.0
        proof = proof.scaled(peak, 1 / time if peak > 0 else 0.0)
        return proof._replace(machine=proof.machine * peak)  # as only that share may be used
    return proof


def _unit_worth(question: Question, order: Floats) -> Floats:
    """By period: the most that a unit made then can bring, or 0."""
    charges, periods = question.charges, np.arange(question.periods)[:, None]
    waiting = periods * charges.holding
    worth = _window_max(order - waiting, question.build_ahead + 1) + waiting
    if question.goal.kind.may_fall_short:
        late = periods * charges.backlog
        worth = np.maximum(worth, np.maximum.accumulate(order + late) - late)
    return worth.clip(0)


def _window_max(values: Floats, length: int) -> Floats:
    """For each row, the greatest of so many rows from it on. The window doubles at each step."""
    values, covered = values.copy(), 1
    while covered < length:
        step = min(covered, length - covered)
        values[:-step] = np.maximum(values[:-step], values[step:])
        covered += step
    return values


def _shared_out(question: Question, worth: Floats, given: Floats | None) -> Floats:
    """A price for each need, such that a product's operations add up to its worth."""
    needs = question.unrolled.needs
    if given is None:
        return worth.ravel()[needs.product] * needs.is_first
    given = given.clip(0)
    total = needs.total(given)[needs.product]
    share = np.divide(given, total, out=needs.is_first / 1.0, where=total > 0)
    return worth.ravel()[needs.product] * share


def _machine_prices(question: Question, need: Floats, limit: Floats, max_time: Floats) -> Floats:
    """What the best use of each machine's time gains, or 0."""
    plan = question.unrolled
    worth = need[plan.need] * plan.rate
    gain = worth - np.tile(question.charges.running, question.periods)
    if plan.has_shared_limits:
        draw = plan.limits.draw(plan)
        gain -= np.bincount(draw.pair, limit[draw.limit] * draw.running, len(gain))
        gain -= max_time[plan.need]
    gain[gain <= TIE * worth] = 0.0  # the rounding of that difference
    prices, has_pairs = np.zeros(len(plan.time)), np.diff(plan.start) > 0
    prices[has_pairs] = np.maximum.reduceat(gain, plan.start[:-1][has_pairs])
    return prices

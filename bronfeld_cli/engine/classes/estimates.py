"""The paper's estimates s_ij = a_ij d_i, their classes, and what the bounds P and Q need.

Everything here is in sets: a rate is divided by its product's assortment.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, Rates, indices
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan

CLASSES = "ABCD"
A, B, C, D = range(4)

# A supply that has fallen to this share of its last sum has lost digits, and is added up afresh.
_CANCELLED = 1e-3


class Estimates(NamedTuple):
    """The state between fixings. An estimate is positive while its machine and product are open."""

    time: Floats  # d_i; the machine is open while it is positive
    need: Floats  # r_j; likewise
    rate: Floats  # per pair
    machine: Indices  # per pair
    column_start: Indices  # product j has the pairs column[column_start[j]:column_start[j + 1]]
    column: Indices
    fastest: Floats  # per machine: its greatest rate on an open product
    choices: Indices  # per machine: its open products
    supply: Floats  # per product: Σ_i s_ij
    summed: Floats  # per product: the supply when it was last added up afresh
    rivals: Indices  # per product: its open machines

    @classmethod
    def of(cls, plan: Plan) -> "Estimates":
        """Room for the estimates of a plan in which every pair's product is needed."""
        m, n = len(plan.time), len(plan.demand)
        counts = np.bincount(plan.need, minlength=n)
        return cls(
            time=np.zeros(m),
            need=np.zeros(n),
            rate=plan.rate / plan.demand[plan.need],
            machine=plan.machine.view(np.uint32),
            column_start=np.concatenate(([0], counts.cumsum())).astype(np.uint32),
            column=np.argsort(plan.need, kind="stable").astype(np.uint32),
            fastest=np.zeros(m),
            choices=indices(m),
            supply=np.zeros(n),
            summed=np.zeros(n),
            rivals=indices(n),
        )

    def p(self) -> float:
        """Formula (17)."""
        return float((self.time * self.fastest).sum() - self.need.sum())

    def q(self) -> float:
        """The least of formula (18) over the unfinished products."""
        return float((self.supply - self.need).min(where=self.need > 0, initial=np.inf))


@kernel
def measure(state: Estimates, rates: Rates) -> None:
    """Derive everything from `time` and `need`."""
    for i in range(len(state.time)):
        _measure_row(state, rates, i)
    for j in range(len(state.need)):
        _measure_column(state, j)


@kernel
def spend(state: Estimates, rates: Rates, pair: int, time_left: float, need_left: float) -> None:
    """Bring the state up to date after a fixing, touching only its row and its column."""
    i, j = state.machine[pair], rates.product[pair]
    spent = state.time[i] - time_left
    state.time[i], state.need[j] = time_left, need_left
    for k in range(rates.start[i], rates.start[i + 1]):
        other = rates.product[k]
        if state.need[other] > 0:
            state.supply[other] -= state.rate[k] * spent
            if time_left == 0:
                state.rivals[other] -= 1
            if state.supply[other] < _CANCELLED * state.summed[other]:
                _measure_column(state, other)
    if time_left == 0:
        _measure_row(state, rates, i)
    if need_left == 0:
        _measure_column(state, j)
        for place in range(state.column_start[j], state.column_start[j + 1]):
            rival = state.machine[state.column[place]]
            if state.time[rival] > 0:
                state.choices[rival] -= 1
                if state.rate[state.column[place]] == state.fastest[rival]:
                    _measure_row(state, rates, rival)


@kernel
def _measure_row(state: Estimates, rates: Rates, i: int) -> None:
    fastest, choices = 0.0, 0
    if state.time[i] > 0:
        for k in range(rates.start[i], rates.start[i + 1]):
            if state.need[rates.product[k]] > 0:
                fastest, choices = max(fastest, state.rate[k]), choices + 1
    state.fastest[i], state.choices[i] = fastest, choices


@kernel
def _measure_column(state: Estimates, j: int) -> None:
    supply, rivals = 0.0, 0
    if state.need[j] > 0:
        for place in range(state.column_start[j], state.column_start[j + 1]):
            k = state.column[place]
            if state.time[state.machine[k]] > 0:
                supply, rivals = supply + state.rate[k] * state.time[state.machine[k]], rivals + 1
    state.supply[j], state.summed[j], state.rivals[j] = supply, supply, rivals


@kernel
def classify(state: Estimates, rates: Rates, pair: int) -> int:
    """The first class that a positive estimate belongs to."""
    if state.rivals[rates.product[pair]] == 1:
        return A
    if state.choices[state.machine[pair]] == 1:
        return B
    return C if _is_class_c(state, rates, pair) else D


@kernel
def _is_class_c(state: Estimates, rates: Rates, pair: int) -> bool:
    """Formulas (12) and (13), against every rival in the column."""
    j = rates.product[pair]
    for place in range(state.column_start[j], state.column_start[j + 1]):
        other = state.column[place]
        is_rival = other != pair and state.time[state.machine[other]] > 0
        if is_rival and not _beats(state, rates, pair, other):
            return False
    return True


@kernel
def _beats(state: Estimates, rates: Rates, pair: int, other: int) -> bool:
    """Whether pair's machine is no worse here, no better anywhere else, and not just equal."""
    own, rival = state.machine[pair], state.machine[other]
    mine, theirs = state.rate[pair] * state.time[own], state.rate[other] * state.time[rival]
    if mine < theirs:
        return False
    strict = mine > theirs or state.choices[rival] > state.choices[own]
    place, last = rates.start[rival] - 1, rates.start[rival + 1] - 1
    for k in range(rates.start[own], rates.start[own + 1]):
        j = rates.product[k]
        if j != rates.product[pair] and state.need[j] > 0:
            while place < last and (place < rates.start[rival] or rates.product[place] < j):
                place += 1
            mine, theirs = state.rate[k] * state.time[own], state.rate[place] * state.time[rival]
            if rates.product[place] != j or mine > theirs:
                return False
            strict = strict or mine < theirs
    return strict


@kernel
def first_choice(state: Estimates, rates: Rates) -> int:
    """The paper's next fixing: a member of the first class that has one, or -1."""
    for j in range(len(state.need)):
        if state.rivals[j] == 1:
            return _largest_in_column(state, j)
    for i in range(len(state.time)):
        if state.choices[i] == 1:
            k = rates.start[i + 1] - 1
            while state.need[rates.product[k]] == 0:
                k -= 1
            return k
    # A member of class C is the largest in its column, though it may share that place.
    for j in range(len(state.need)):
        if state.rivals[j]:
            top = _estimate(state, _largest_in_column(state, j))
            for place in range(state.column_start[j], state.column_start[j + 1]):
                k = state.column[place]
                if _estimate(state, k) == top and _is_class_c(state, rates, k):
                    return k
    return next_largest(state, rates, -1)


@kernel
def next_largest(state: Estimates, rates: Rates, after: int) -> int:
    """The pair that follows `after` (or the first, for -1) by falling estimate (14), or -1."""
    ceiling = np.inf if after < 0 else _estimate(state, after)
    best, chosen = 0.0, -1
    for k in range(len(state.rate)):
        estimate = _estimate(state, k)
        later = estimate < ceiling or (estimate == ceiling and k > after)
        if estimate > best and later and state.need[rates.product[k]] > 0:
            best, chosen = estimate, k
    return chosen


@kernel
def _largest_in_column(state: Estimates, j: int) -> int:
    best, chosen = 0.0, -1
    for place in range(state.column_start[j], state.column_start[j + 1]):
        if _estimate(state, state.column[place]) > best:
            best, chosen = _estimate(state, state.column[place]), state.column[place]
    return chosen


@kernel
def _estimate(state: Estimates, pair: int) -> float:
    return state.rate[pair] * state.time[state.machine[pair]]

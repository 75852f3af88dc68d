"""Guessing the prices by scaling rows and columns in turn.

Let every machine split its time in proportion to (λ_j a_ij)^p. Raising the prices of products that
lag, and lowering the others, evens out the sets made. As the power p grows the split tends to the
best allocation, and λ to the prices that prove it.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, Rates, Shortlist, indices
from bronfeld_cli.model.arrays import Floats

# Factors are kept within this range, so that no product of a few of them overflows.
TINY, HUGE = 1e-50, 1e50
_NEARLY_ZERO = 1e-300

# With more pairs than this to a machine, a loop for each machine beats loops over all the pairs.
_LONG_ROWS = 6


class Split(NamedTuple):
    """A split of time: shortlisted pair k gets `row[i] * share[k] * column[j]`."""

    start: Indices  # machine i has the shortlisted pairs start[i]:start[i + 1]
    share: Floats
    row: Floats
    best: Floats  # per machine: its greatest λ_j a_ij
    load: Floats  # per machine: Σ_j share · column
    column: Floats
    first_column: Floats  # as `sharpen` left it
    price: Floats
    output: Floats  # per product

    @classmethod
    def with_room(cls, m: int, n: int, pairs: int) -> "Split":
        return cls(indices(m + 1), np.zeros(pairs), *np.ones((3, m)), *np.ones((4, n)))


class Pace(NamedTuple):
    """How hard to scale, and when to stop."""

    boost: float  # overshoot every correction by about this power, so that changes spread sooner
    good: float  # an error small enough
    reach: float  # a move so large that pairs outside the shortlist may have come to matter


@kernel
def even_out(rates: Rates, split: Split, rounds: int) -> None:
    """First prices: scale until the mean λ_j a_ij is alike in every row and every column."""
    price, total, count = split.price, split.output, split.column
    for _ in range(rounds):
        for j in range(len(price)):
            total[j] = count[j] = TINY
        for i in range(len(rates.time)):
            worth = _NEARLY_ZERO
            for k in range(rates.start[i], rates.start[i + 1]):
                worth += rates.rate[k] * price[rates.product[k]]
            scale = (rates.start[i + 1] - rates.start[i]) / worth
            for k in range(rates.start[i], rates.start[i + 1]):
                total[rates.product[k]] += rates.rate[k] * scale
                count[rates.product[k]] += 1.0
        for j in range(len(price)):
            price[j] = min(max(count[j] / total[j], TINY), HUGE)


@kernel
def sharpen(rates: Rates, shortlist: Shortlist, split: Split, squarings: int, cut: float) -> None:
    """Start a split at the power 2^squarings, over the pairs within `cut` of their machine's best.

    Each price is first raised until its product is some machine's best, so that none is left out.
    The product's column factor takes the rise back.
    """
    price, closest = split.price, split.column
    for j in range(len(price)):
        closest[j] = TINY
    for i in range(len(rates.time)):
        best = _NEARLY_ZERO
        for k in range(rates.start[i], rates.start[i + 1]):
            worth = rates.rate[k] * price[rates.product[k]]
            best = worth if worth > best else best
        split.best[i], inverse = best, 1.0 / best
        for k in range(rates.start[i], rates.start[i + 1]):
            j = rates.product[k]
            share = rates.rate[k] * price[j] * inverse
            closest[j] = share if share > closest[j] else closest[j]
    for j in range(len(price)):
        price[j] /= closest[j]
    size = 0
    for i in range(len(rates.time)):
        inverse = 1.0 / split.best[i]
        for k in range(rates.start[i], rates.start[i + 1]):
            # Written whether or not it is kept: a branch here would be mispredicted.
            share = rates.rate[k] * price[rates.product[k]] * inverse
            shortlist.pair[size], shortlist.machine[size], split.share[size] = k, i, share
            size += share > cut
        split.start[i + 1] = size
    shortlist.size[0] = size
    for k in range(size):
        pair = shortlist.pair[k]
        shortlist.product[k], shortlist.rate[k] = rates.product[pair], rates.rate[pair]
    for _ in range(squarings):
        for k in range(size):
            split.share[k] *= split.share[k]
        for j in range(len(price)):
            closest[j] = max(closest[j] * closest[j], TINY)
    for j in range(len(price)):
        split.first_column[j] = closest[j]


@kernel
def scale(
    rates: Rates, shortlist: Shortlist, split: Split, pace: Pace, first: int, end: int
) -> tuple[int, float, float]:
    """Scale rows, then columns, in the rounds from `first` up to `end`, or until `pace` says stop.

    Returns the next round, the products' mean error, and the furthest move of a column factor.
    """
    column, output, assortment = split.column, split.output, rates.assortment
    sets = error = moved = 1.0
    for turn in range(first, end):
        boost = pace.boost if turn > 2 else 0.0
        for j in range(len(output)):
            output[j] = 0.0
        if shortlist.size[0] > _LONG_ROWS * len(split.row):
            _scale_long_rows(rates, shortlist, split, boost)
        else:
            _scale_short_rows(rates, shortlist, split, boost)
        if turn % 8 == 2 or turn == first or turn == end - 1:
            sets, error, moved = _survey(rates, split)
        for j in range(len(output)):
            column[j] = _corrected(column[j], sets * assortment[j], output[j], boost)
        if error < pace.good or moved > pace.reach:
            return turn + 1, error, moved
    return end, error, moved


@kernel
def _scale_short_rows(rates: Rates, shortlist: Shortlist, split: Split, boost: float) -> None:
    """Correct the row factors, and add up the output that they give."""
    row, load, share, size = split.row, split.load, split.share, shortlist.size[0]
    machine, product = shortlist.machine, shortlist.product
    for i in range(len(row)):
        load[i] = 0.0
    for k in range(size):
        load[machine[k]] += share[k] * split.column[product[k]]
    for i in range(len(row)):
        row[i] = _corrected(row[i], rates.time[i], load[i], boost)
    for k in range(size):
        split.output[product[k]] += share[k] * shortlist.rate[k] * row[machine[k]]


@kernel
def _scale_long_rows(rates: Rates, shortlist: Shortlist, split: Split, boost: float) -> None:
    """The same sums, a machine at a time."""
    start, share, product = split.start, split.share, shortlist.product
    for i in range(len(split.row)):
        load = 0.0
        for k in range(start[i], start[i + 1]):
            load += share[k] * split.column[product[k]]
        row = _corrected(split.row[i], rates.time[i], load, boost)
        split.load[i], split.row[i] = load, row
        for k in range(start[i], start[i + 1]):
            split.output[product[k]] += share[k] * shortlist.rate[k] * row


@kernel
def _corrected(factor: float, wanted: float, unit: float, boost: float) -> float:
    """The factor wanted / unit, overshot by a rational form of (wanted / got)^boost."""
    got = factor * unit
    total, lag = wanted + got + _NEARLY_ZERO, boost * (wanted - got)
    corrected = wanted * (total + lag) / (unit * (total - lag) + _NEARLY_ZERO)
    corrected = corrected if corrected > TINY else TINY
    return corrected if corrected < HUGE else HUGE


@kernel
def _survey(rates: Rates, split: Split) -> tuple[float, float, float]:
    """The sets made on average by worth, the products' mean error, and the furthest move."""
    made = wanted = worked = offered = _NEARLY_ZERO
    for i in range(len(split.row)):
        worked += split.best[i] * split.row[i] * split.load[i]
        offered += split.best[i] * rates.time[i]
    for j in range(len(split.price)):
        made += split.price[j] * split.output[j] * split.column[j]
        wanted += split.price[j] * rates.assortment[j]
    sets = made / wanted * (offered / worked)
    error, least, most = 0.0, 1.0, 1.0
    for j in range(len(split.price)):
        if rates.assortment[j] > 0:
            got, need = split.output[j] * split.column[j], sets * rates.assortment[j]
            error += abs(got - need) / (got + need + _NEARLY_ZERO)
            least = min(least, split.column[j] / split.first_column[j])
            most = max(most, split.column[j])
    return sets, 2 * error / len(split.price), max(most, 1 / least)

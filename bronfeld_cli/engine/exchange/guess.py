"""Nearly right prices, from scaling at ever sharper powers. The exchanges only have to finish.

Nothing here affects the answer, only how soon it comes. The constants were tuned on the plans of
benchmarks/families.py, over several seeds and shapes.
"""

import math
from time import monotonic
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.bounds import priced_bound
from bronfeld_cli.engine.exchange import scaling
from bronfeld_cli.engine.exchange.ties import Ties, ties_of
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.scatter import scattered
from bronfeld_cli.engine.structures import Indices, Rates, Shortlist
from bronfeld_cli.model.allocation import Allocation, sets_in
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan

# A shortlist with more pairs per node than this is dense: scaling settles in a few rounds.
_DENSE = 8

# Sharpening stops once about this many pairs are in doubt: they lie within a factor e of each
# other in share. The exchanges needed are a small multiple of it.
_DOUBT = 150

# The stages of sharpening, and the squarings in all: beyond those, shares are mostly rounding.
_MOST_STAGES, _MOST_SQUARINGS = 20, 46

# Below this error, prices are steady: they will not bring back a pair that they have left out.
_STEADY = 3e-3

# Above this error, some parts cannot be evened out. Trees are then small, and exchanges cheap.
_UNEVEN = 0.1

# Pairs count as tied if the power times their spread is below the first of these. The power then
# leaps to where it is the second, and that counts as one stage.
_TIED, _PARTED = 0.25, 4.0

# Exact ties are parted by slowing each pair by up to this share, in the guess alone.
_BLUR = 1e-6

# Pairs scaled between looks at the clock.
_SLICE = 10_000_000

_SURVEY_SECONDS = 0.5


class Guess(NamedTuple):
    """Guessed prices, the pairs that they favour, and a feasible split of time among those."""

    prices: Floats
    machine_prices: Floats
    shortlist: Shortlist
    time: Floats  # per shortlisted pair

    def rough_plan(self, plan: Plan) -> tuple[Allocation, float]:
        """The split as an allocation, less the crumbs that every pair gets, and its sets."""
        _, _, machine, product, rate = self.shortlist.leading(len(self.time))
        made, n = self.time * rate, len(plan.demand)
        keep = np.flatnonzero(made > 1e-4 * np.bincount(product, made, n).take(product))
        runs = Allocation(
            machine[keep].view(np.int32), product[keep].view(np.int32), self.time[keep]
        )
        return runs, sets_in(plan, np.bincount(runs.need, made[keep], n).astype(float))


def guess_prices(plan: Plan, context: SolveContext) -> Guess:
    """Sharpen the prices until few pairs are in doubt, or time runs out."""
    scaler = _Scaler(plan, context)
    squarings = max(0, int(math.log2(len(plan.rate) / scaler.nodes)))
    before: tuple[int, Floats] | None = None
    while True:
        rounds = scaler.settle(squarings)
        if scaler.is_sharp(squarings) or (context.time_left < 0 and not scaler.is_dense):
            return scaler.finish(squarings)
        if before is None and scaler.error > _UNEVEN:
            scaler.settle(squarings)  # some prices have far to go, and go fastest at a low power
        scaler.survey()
        if ties := scaler.ties(squarings):
            if ties.are_exact and scaler.settled:  # scaling is easy here, and so are exchanges
                return scaler.finish(squarings)
            before, squarings = None, scaler.part(ties, squarings)
            continue
        leap = 1 if not scaler.settled or rounds > 11 else 2 if rounds > 3 else 3
        logs = np.log(scaler.split.price)
        if before is not None:
            # Log prices move nearly in step with 1 / power, so their last move foretells the next.
            move = (logs - before[1]) * (1 - 0.5**leap) / (2 ** (squarings - before[0]) - 1)
            limit = 8 / 2**squarings
            scaler.split.price[:] *= np.exp(
                (move - np.partition(move, len(move) // 2)[len(move) // 2]).clip(-limit, limit)
            )
        before, squarings = (squarings, logs), squarings + leap


class _Scaler:
    """The split of a plan's time, as the power rises."""

    def __init__(self, plan: Plan, context: SolveContext) -> None:
        m, n, pairs = len(plan.time), len(plan.demand), len(plan.rate)
        self.plan, self.context, self.nodes, self.size = plan, context, m + n, pairs
        self._bounds, self._surveyed = (0.0, math.inf), monotonic()
        self.rates, self.shortlist = Rates.of(plan), Shortlist.with_room(pairs + 1)
        self.split = scaling.Split.with_room(m, n, pairs + 1)
        self.width = 0.0  # a shortlisted pair has at least e^−width of its machine's best share
        self.origin: Indices | None = None  # the plan's pair behind each of `rates`, once narrowed
        self.error, self.settled = math.inf, False
        self.skipped: int | None = None  # the squarings that ties have spared, once they have
        self.tied: Floats | None = None  # the prices at which they tie, if they do exactly
        context.call(scaling.even_out, self.rates, self.split, 2)

    @property
    def is_dense(self) -> bool:
        return self.size > _DENSE * self.nodes

    @property
    def is_thin(self) -> bool:
        return self.size < 1.5 * self.nodes + _DOUBT

    def settle(self, squarings: int) -> int:
        """Scale at the power 2^squarings, and return the rounds used."""
        if self.error < _STEADY and 2 * self.size < len(self.rates.rate):
            self._narrow()
        # The nearer the shortlist is to a forest, the more its faint pairs hold it together, and
        # the more rounds a change needs to cross it.
        self.width = min(40.0, max(7.0, 30 / max(self.size / self.nodes - 0.6, 0.1)))
        rounds = 16 if _UNEVEN < self.error < math.inf else 4 * 2 ** (self._stage(squarings) / 2)
        rounds = int(min(rounds, max(32, 0.2 * math.sqrt(self.nodes))))
        boost, good = (0.4, _STEADY) if self.is_dense else (rounds / (rounds + 6), 6e-4)
        used = 0
        while True:
            self._sharpen(squarings, self.width)
            used += self._scale(
                scaling.Pace(boost, good, math.exp(1.5 * self.width)), rounds - used
            )
            self._absorb(squarings)
            self.settled = self.error < good
            if self.settled or rounds - used < 3 or self.context.time_left < 0:
                return used
            self.width = min(2 * self.width, 100.0)

    def is_sharp(self, squarings: int) -> bool:
        """Whether a higher power would cost more than the exchanges that it saves."""
        stage = self._stage(squarings)
        if stage >= _MOST_STAGES or squarings >= _MOST_SQUARINGS:
            return True
        if stage >= 3 and self.error > _UNEVEN:
            return True
        if self.tied is not None:
            return self.size < 2 * self.nodes or stage >= 10  # any forest has the right prices
        faint = np.count_nonzero(self.split.share[: self.size] < math.exp(-self.width / 2))
        return (self.is_thin or stage >= 10) and bool(faint < _DOUBT * self.width / 2)

    def ties(self, squarings: int) -> Ties | None:
        """The prices at which the shortlisted pairs all but tie, the first time there are any."""
        if self.skipped is not None or self.is_thin or self.error > _UNEVEN:
            return None
        ties = ties_of(self.shortlist, self.split, _TIED / 2**squarings, self.context)
        self.tied = ties.prices if ties and ties.are_exact else None
        return ties

    def part(self, ties: Ties, squarings: int) -> int:
        """Leap to the squarings that part the ties. Those between would only magnify errors."""
        if self.size < len(self.rates.rate):
            self._narrow()
        if ties.are_exact:
            rate = self.rates.rate * (1 - _BLUR * scattered(len(self.rates.rate)))
            self.rates = self.rates._replace(rate=rate)
        spread = _BLUR / 3 if ties.are_exact else ties.spread  # two blurs differ so much
        leap, price = max(1, int(math.log2(_PARTED / spread)) - squarings), self.split.price
        price[:] = ties.prices * (price / ties.prices) ** 0.5**leap  # the split stays as it is
        self.skipped = leap - 1
        return squarings + leap

    def finish(self, squarings: int) -> Guess:
        """The last split, on a shortlist with some margin for the errors in the prices."""
        split, shortlist = self.split, self.shortlist
        prices = split.price.copy()
        self._sharpen(squarings, self.width * (4 if self.size < 1.2 * self.nodes else 1))
        time = self._time()
        self.split = split = split._replace(share=time)  # frees the shares, the largest array here
        if self.origin is not None:
            shortlist.pair[: self.size] = self.origin.take(shortlist.pair[: self.size])
        if self.tied is not None:
            prices = self.tied
            shortlist.rate[: self.size] = self.plan.rate.take(shortlist.pair[: self.size])
        return Guess(prices, split.best.copy(), shortlist.resized(self.size), time)

    def survey(self) -> None:
        """Work out the bounds that progress shows, if it is long since they were."""
        if not self.context.is_watched or monotonic() < self._surveyed + _SURVEY_SECONDS:
            return
        plan, shortlist = self.plan, self.shortlist.leading(self.size)
        output = np.bincount(shortlist.product, self._time() * shortlist.rate, len(plan.demand))
        lower = sets_in(plan, output.astype(float))
        upper = priced_bound(plan, self.split.price * (plan.demand > 0)).mu
        self._bounds = max(lower, self._bounds[0]), min(upper, self._bounds[1])
        self._surveyed = monotonic()

    def _stage(self, squarings: int) -> int:
        return squarings - (self.skipped or 0)

    def _time(self) -> Floats:
        """The time of each shortlisted pair."""
        split, (_, _, machine, product, _) = self.split, self.shortlist.leading(self.size)
        time: Floats = split.share[: self.size] * split.column.take(product)
        load = np.bincount(machine, time, len(split.row))
        time *= np.divide(self.rates.time, load, out=load, where=load > 0).take(machine)
        return time

    def _sharpen(self, squarings: int, width: float) -> None:
        cut = math.exp(-width / 2**squarings)
        self.context.call(scaling.sharpen, self.rates, self.shortlist, self.split, squarings, cut)
        self.size = int(self.shortlist.size[0])

    def _scale(self, pace: scaling.Pace, rounds: int) -> int:
        arguments = self.rates, self.shortlist, self.split, pace
        done = 0
        while True:
            end = min(rounds, done + max(8, _SLICE // self.size))
            done, self.error, moved = self.context.call(scaling.scale, *arguments, done, end)
            self.context.report("pricing", *self._bounds)
            finished = done == rounds or self.error < pace.good or moved > pace.reach
            if finished or self.context.time_left < 0:
                return done

    def _absorb(self, squarings: int) -> None:
        """Move the column factors into the prices, and keep those within range."""
        price = self.split.price
        price *= self.split.column ** (0.5**squarings)
        price /= price.max(where=self.rates.assortment > 0, initial=0.0)
        price.clip(scaling.TINY**2, 1.0, out=price)

    def _narrow(self) -> None:
        """Forget the pairs outside the shortlist."""
        _, pair, machine, product, rate = map(np.array, self.shortlist.leading(self.size))
        self.origin = pair if self.origin is None else self.origin.take(pair)
        start = np.searchsorted(machine, np.arange(len(self.rates.start), dtype=np.uint32))
        self.rates = self.rates._replace(start=start.astype(np.uint32), product=product, rate=rate)

"""A program's optimum: by our own exchanges where they apply, and else by HiGHS.

Both work on a shortlist of pairs, which grows until the prices prove the answer for all pairs.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.goals.network import is_network, solved_network
from bronfeld_cli.engine.goals.polish import mended_proof, mended_times
from bronfeld_cli.engine.goals.program import Prices, Program, Proof
from bronfeld_cli.engine.goals.shortlist import Shortlist
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.scatter import scattered
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.tolerances import DUST, SPENT, SUMMED
from bronfeld_cli.model.trace import Phase

# Each round lists up to this many more pairs for every need and every machine.
_PER_ROUND = 3

# The shares of the exchanges' perturbation of time that an answer may use, tried in turn.
_PERTURBATIONS = (0.0, 0.004, 0.05, 1.0)


class Optimum(NamedTuple):
    """The best allocation that was found, and the best proof."""

    runs: Allocation
    proof: Proof


def sift(
    program: Program,
    first: Allocation,
    hint: Prices | None,
    context: SolveContext,
    phase: Phase,
    epsilon: float = 0.0,
) -> Optimum:
    """Improve on `first`, which must keep to the program. `hint` prices what is scarce."""
    program.settle_for(first)
    hint = hint or program.no_prices()
    state = _Sifting(program, first, hint, context, phase, epsilon)
    near = state.by_exchanges(hint) if not state.is_done and is_network(program) else hint
    if not state.is_done:
        state.by_highs(near)
    if not state.is_done and hint.need.any():
        state.by_highs(near, along=hint)
    if not state.is_recorded:
        state.begin("The first plan, cut back to what the goal requires.")
        state.end()
    return Optimum(state.runs, state.proof)


class _Sifting:
    """The best runs and the best proof so far. `gross` adds up the runs' costs without signs."""

    def __init__(
        self,
        program: Program,
        first: Allocation,
        hint: Prices,
        context: SolveContext,
        phase: Phase,
        epsilon: float,
    ) -> None:
        self.program, self.context, self.phase, self.epsilon = program, context, phase, epsilon
        plan, self.supply = program.plan, program.supply()
        self.first = plan.find_pairs(first.machine, first.need)
        self.runs, self.value, self.gross = first, np.inf, 0.0
        self.is_recorded = False
        self._keep(self.first, first.time)
        start = (
            hint if program.goal.kind.counts_sets or program.peaked.all() else program.no_prices()
        )
        self.proof = mended_proof(program, start, self.supply)

    @property
    def is_proved(self) -> bool:
        near = DUST * abs(self.value) + SPENT / 10 * self.gross
        return self.value - self.proof.lower_bound <= max(near, self.epsilon)

    @property
    def is_done(self) -> bool:
        return self.is_proved or self.context.time_left <= 0

    def by_exchanges(self, hint: Prices) -> Prices:
        network = solved_network(self.program, self.runs, self.supply, hint.machine, self.context)
        self._offer_prices(network.prices)
        for share in _PERTURBATIONS:
            self._offer_times(*network.times(share))
            if self.is_proved:
                break
        self.begin(f"Our own exchanges, with costs: {network.exchanges:,} of them.")
        self.end()
        return network.prices

    def by_highs(self, hint: Prices, along: Prices | None = None) -> None:
        """`along` are the prices that show how nearly the program cannot be met."""
        program, plan = self.program, self.program.plan
        start = self.proof.prices
        size, worth = program.least, abs(self.value)
        if program.goal.kind.counts_sets:
            size, worth = -self.proof.lower_bound * plan.demand, -self.proof.lower_bound
        elif program.goal.kind.chooses_output:
            size = np.minimum(program.most, self.supply)
            worth = float(np.abs(start.need * size).sum())
        shortlist = Shortlist(program, size, worth, start, along, self.context)
        marked = self._nearest(start) | self._nearest(hint)
        marked[self.first] = True
        shortlist.extend(marked)
        while True:
            origin = f"HiGHS on {len(shortlist.pair):,} of the {len(plan.rate):,} pairs."
            self.begin(origin, by_highs=True)
            solved = shortlist.lp.solve()
            prices = shortlist.prices
            self._offer_times(shortlist.pair, shortlist.time)
            self._offer_prices(prices)
            self.end()
            if self.is_done:
                return
            has_grown = solved and shortlist.extend(self._entering(prices, shortlist.listed))
            if not (has_grown or shortlist.lp.refine()):
                return

    def begin(self, origin: str, by_highs: bool = False) -> None:
        goal = self.program.goal
        sets = -self.proof.lower_bound if goal.kind.counts_sets else goal.sets
        self.context.begin(self.phase, sets, origin, by_highs)

    def end(self) -> None:
        goal, bracket = self.program.goal, self.context.bracket
        if goal.kind.counts_sets:
            bracket.made(-self.value)
            bracket.bounded(-self.proof.lower_bound)
        else:
            lower_bound = min(self.proof.lower_bound, self.value)
            value = None if bracket.is_relaxed else goal.sign * self.value + 0.0
            bracket.pursued(value, goal.sign * lower_bound + 0.0)
        self.is_recorded = True
        self.context.assigned(self.runs)
        self.context.end("feasible", self.runs)

    def _offer_times(self, pair: Ints, time: Floats) -> None:
        mended = mended_times(self.program, pair[time > 0], time[time > 0])
        if mended is not None:
            self._keep(pair[time > 0], mended)

    def _offer_prices(self, prices: Prices) -> None:
        proof = mended_proof(self.program, prices, self.supply)
        if proof.lower_bound > self.proof.lower_bound:
            self.proof = proof

    def _keep(self, pair: Ints, time: Floats) -> None:
        program = self.program
        if (value := program.value(pair, time)) < self.value:
            self.runs, self.value = Allocation.of_pairs(program.plan, pair, time), value
            self.gross = float(np.abs(program.cost[pair] * time).sum())

    def _gains(self, prices: Prices) -> Floats:
        """What a unit of each pair's time would gain, as a share of the amounts that it nets."""
        program, plan = self.program, self.program.plan
        worth = prices.need.take(plan.need) * plan.rate
        cost, own = program.charged(prices.shared), prices.machine.take(program.machine)
        cost = np.where(program.barred | (program.most == 0).take(plan.need), 1e200, cost)
        gain: Floats = (worth - cost - own) / (np.abs(worth) + np.abs(cost) + own + 1e-300)
        return gain

    def _nearest(self, prices: Prices) -> Flags:
        return self._best(np.arange(len(self.program.cost)), 2 + self._gains(prices))

    def _entering(self, prices: Prices, listed: Flags) -> Flags:
        gain = self._gains(prices)
        pair = np.flatnonzero((gain > SUMMED) & ~listed)
        return self._best(pair, gain[pair])

    def _best(self, pair: Ints, gain: Floats) -> Flags:
        """The pairs that gain most for their need or their machine. Ties fall as if by chance."""
        program, plan = self.program, self.program.plan
        marked = np.zeros(len(plan.rate), dtype=bool)
        gain = gain * (1 + 1e-9 * scattered(len(pair)))
        for owner, count in (plan.need, len(plan.demand)), (program.machine, len(plan.time)):
            left, own = gain.copy(), owner[pair]
            for _ in range(_PER_ROUND):
                best = np.full(count, 1e-300)
                np.maximum.at(best, own, left)
                chosen = left == best.take(own)
                marked[pair[chosen]], left[chosen] = True, 0.0
        return marked

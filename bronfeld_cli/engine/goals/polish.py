"""From nearly right times and prices to an allocation that can be run, and prices that prove."""

import numpy as np

from bronfeld_cli.engine.goals.program import ROUNDING, Prices, Program, Proof, greatest_by_machine
from bronfeld_cli.model.allocation import sets_in
from bronfeld_cli.model.arrays import Floats, Ints, sums
from bronfeld_cli.model.tolerances import OVERLOAD, SPENT


def mended_times(program: Program, pair: Ints, time: Floats) -> Floats | None:
    """Times that keep to every capacity and make no surplus, or None if they make too little."""
    plan, shared = program.plan, program.shared
    need, rate, machine = plan.need[pair], plan.rate[pair], program.machine[pair]
    time = _evened(program, need, rate, np.maximum(time, 0.0), program.least)

    capacity = np.where(program.peaked | program.goal.kind.buys_time, np.inf, plan.time)
    # The most sets keep strictly to the capacities, so that another goal can be met at those sets.
    forgiven = 1.0 if program.goal.kind.counts_sets else 1 + OVERLOAD / 2
    fits = _share_that_fits(sums(machine, time, len(capacity)), capacity * forgiven)[machine]
    if len(shared.capacity):
        every, cut = np.zeros(len(plan.rate)), np.ones(len(plan.rate))
        every[pair] = time
        np.minimum.at(
            cut,
            shared.pair,
            _share_that_fits(shared.used(every), shared.capacity * forgiven)[shared.row],
        )
        fits = np.minimum(fits, cut[pair])
    if (fits < 1).any():
        time = _evened(program, need, rate, time * fits, 0.0)
    output = sums(need, time * rate, len(plan.demand))
    return time if (output >= program.least * (1 - SPENT)).all() else None


def _evened(
    program: Program, need: Ints, rate: Floats, time: Floats, least: Floats | float
) -> Floats:
    """Each need's runs without their dust, stretched or shrunk to make just what counts."""
    plan, n = program.plan, len(program.least)
    output = sums(need, time * rate, n)
    if program.goal.kind.counts_sets:
        wanted = sets_in(plan, output) * plan.demand
        wanted = np.where(wanted > plan.stock * (1 + SPENT), wanted - plan.stock, 0.0)
    else:
        wanted = plan.needs.least(output)[plan.needs.product].clip(least, program.most)
    time = np.where(time * rate > SPENT * output[need], time, 0.0)
    output = sums(need, time * rate, n)
    return time * np.divide(wanted, output, out=np.zeros(n), where=output > 0)[need]


def _share_that_fits(used: Floats, capacity: Floats) -> Floats:
    return np.divide(capacity, used, out=np.ones(len(capacity)), where=used > capacity)


def mended_proof(program: Program, prices: Prices, supply: Floats) -> Proof:
    """The proof from the prices of the capacities, with each need at the least that it then costs.

    A pair that gains can be put right by its machine's price or by its need's. The bound suffers
    less by the first if the machine cannot make as much as the need may take.
    """
    plan, (given, machine, shared) = program.plan, prices
    need = program.need_prices(machine, shared)
    if program.goal.kind.chooses_output and (need < given).any():
        made = plan.time.take(program.machine) * plan.rate
        gain = given.take(plan.need) * plan.rate - program.charged(shared)
        gain[program.barred | (made >= program.most.take(plan.need))] = 0.0
        need = program.need_prices(np.maximum(machine, greatest_by_machine(plan, gain)), shared)
    need = np.where(np.isinf(need), np.where(program.most > 0, given, 0.0), need)
    if program.goal.kind.counts_sets:
        need = np.where(plan.demand > 0, np.minimum(need, given), 0.0)
    elif program.goal.kind.chooses_output:
        need = _sales_priced(program, need, supply)
    else:
        need[plan.stock > program.goal.sets * plan.demand] = 0.0
    return program.proof(need, shared)


def _sales_priced(program: Program, need: Floats, supply: Floats) -> Floats:
    """A product that cannot reach its `max` earns nothing more: its scarcest operation does."""
    needs = program.plan.needs
    scarcest = np.lexsort((supply, needs.product))[needs.first]
    total = needs.total(need)
    raised = (total < 0) & (supply < program.most)[scarcest]
    rounding = ROUNDING * (needs.total(np.abs(need)) - np.abs(need[scarcest]))
    need[scarcest[raised]] += (rounding - total)[raised]
    return need

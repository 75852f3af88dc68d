"""Making ejection chains while any pays, and then changing the weights so that others do.

Overfilled resources grow heavier until all runs fit, and then all grow lighter. The search thus
swings about the edge of what can be run, where the best plans are. Yagiura, Ibaraki and Glover
did this for the generalised assignment problem.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.shop.ejection.chains import NO_LINK, WORK, Guide, Tree, find_chain
from bronfeld_cli.engine.shop.ejection.loads import (
    Choices,
    Loads,
    at_least,
    at_most,
    may_shorten,
    recount,
    set_units,
)
from bronfeld_cli.engine.structures import NO_PAIR, Indices, Log, indices
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import SUMMED

# The places in `Sweep.state`.
NEXT, WAITING, CHAINS, CALM, EASES, SEED = range(6)

# Weights change at most this many times faster than their pace.
_MOST_HASTE = 10

# What a weight has above its base stays between these multiples of the usual.
_LEAST_WEIGHT, _MOST_WEIGHT = 0.03, 1e6

_MULTIPLIER, _MODULUS = 16807, 2**31 - 1  # of Park and Miller's generator


class Sweep(NamedTuple):
    """The needs are visited in a ring. One `is_due` if its machines or their weights changed."""

    state: Indices
    is_due: Indices
    usual_weight: Floats  # per resource
    base_weight: Floats  # the price: any less, and every run would crowd into the resource

    @classmethod
    def of(cls, needs: int, weight: Floats, base: Floats) -> "Sweep":
        sweep = cls(np.zeros(6, dtype=np.int64), indices(needs), weight, base)
        sweep.state[SEED] = 1
        sweep.wake()
        return sweep

    def wake(self) -> None:
        """Make every need due."""
        self.is_due[:], self.state[WAITING] = 1, len(self.is_due)


class Pace(NamedTuple):
    """The shares by which weights change when no chain pays."""

    rise: float  # of an overfilled resource
    fade: float  # of the others meanwhile
    fall: float  # of all that are not overfilled, once the runs have fitted or grown too dear


@kernel
def descend(
    choices: Choices,
    loads: Loads,
    tree: Tree,
    guide: Guide,
    sweep: Sweep,
    pace: Pace,
    log: Log,
    bar: float,
    until: int,
) -> bool:
    """True once all runs fit and cost less than `bar`. False at the work `until`, or a used log."""
    state = sweep.state
    while tree.state[WORK] < until and not log.size[0]:
        is_calm, j = state[WAITING] == 0, state[NEXT]
        if not is_calm:
            state[NEXT] = (j + 1) % len(sweep.is_due)
            if not sweep.is_due[j]:
                continue
            sweep.is_due[j], state[WAITING] = 0, state[WAITING] - 1
            if not _find_chain_from(choices, loads, tree, guide, j):
                continue
            _make_chain(choices, loads, tree, sweep, log)
        if is_calm or _all_fit(loads):
            cost = recount(choices, loads)
            tree.state[WORK] += len(sweep.is_due) + len(loads.capacity)
            # Runs that are too dear already would gain nothing by being made to fit.
            if cost >= bar:
                state[EASES] = 1
            elif _all_fit(loads):
                state[EASES] = 1
                return True
        if is_calm:
            _reweigh(choices, loads, sweep, pace)
    return False


@kernel
def _find_chain_from(choices: Choices, loads: Loads, tree: Tree, guide: Guide, j: int) -> bool:
    """Try to shed a surplus, to move a whole run, to move what overfills, or to fill idle time."""
    low, high = choices.start[j], choices.start[j + 1]
    surplus = loads.made[j] - loads.wanted[j]
    for run in range(low, high):
        units = loads.units[run]
        if units == 0:
            continue
        shed = surplus / choices.rate[run] if surplus > SUMMED * loads.wanted[j] else 0.0
        lean, may_split = at_least(choices, run, units - shed), may_shorten(choices, loads, run)
        fitted = at_most(choices, run, units - _overfill(choices, loads, run)) if may_split else 0.0
        for kept, is_tried in ((lean, lean > 0), (0.0, True), (fitted, fitted > 0)):
            is_cut = is_tried and kept < units * (1 - SUMMED)
            if is_cut and find_chain(choices, loads, tree, guide, run, kept, NO_PAIR):
                return True
        for to in range(low, high if may_split else low):
            tree.state[WORK] += 1
            had = loads.units[to]
            idle = loads.left[choices.machine[to]] - (0.0 if had > 0 else choices.setup[to])
            moved = (at_most(choices, to, had + idle) - had) * choices.rate[to] / choices.rate[run]
            if to != run and SUMMED * units < moved < units:
                kept = at_least(choices, run, units - moved)
                if kept < units and find_chain(choices, loads, tree, guide, run, kept, to):
                    return True
    return False


@kernel
def _overfill(choices: Choices, loads: Loads, run: int) -> float:
    """The units that a run would have to give up for all its resources to fit."""
    units = -loads.left[choices.machine[run]]
    for k in range(choices.use_start[run], choices.use_start[run + 1]):
        if choices.use[k] > 0:
            units = max(units, -loads.left[choices.resource[k]] / choices.use[k])
    return units


@kernel
def _make_chain(choices: Choices, loads: Loads, tree: Tree, sweep: Sweep, log: Log) -> None:
    end = link = len(tree.change) - 1
    is_seen = False  # a change to what goes unsold is no exchange
    while link != NO_LINK:
        cut = NO_PAIR if link == end else link // 2
        for run, units in ((tree.gainer[link], tree.gained[link]), (cut, tree.kept[link])):
            if run != NO_PAIR:
                set_units(choices, loads, log, run, units)
                _make_due(choices, loads, sweep, choices.machine[run], True)
                is_seen = is_seen or choices.is_counted[run] > 0
        link = tree.source[link]
    sweep.state[CHAINS], sweep.state[CALM] = sweep.state[CHAINS] + (1 if is_seen else 0), 0


@kernel
def _make_due(choices: Choices, loads: Loads, sweep: Sweep, i: int, is_all: bool) -> None:
    """The needs on a machine: all, or those whose runs are in an overfilled resource."""
    run = loads.first_run[i]
    while run != NO_PAIR:
        j, is_due = choices.need[run], is_all or _is_over(loads, i)
        for k in range(choices.use_start[run], choices.use_start[run + 1]):
            is_due = is_due or _is_over(loads, choices.resource[k])
        if is_due and not sweep.is_due[j]:
            sweep.is_due[j], sweep.state[WAITING] = 1, sweep.state[WAITING] + 1
        run = loads.next_run[run]


@kernel
def _reweigh(choices: Choices, loads: Loads, sweep: Sweep, pace: Pace) -> None:
    """Weights change the faster, the longer that has brought no chain."""
    state = sweep.state
    state[CALM] = min(state[CALM] + 1, _MOST_HASTE)
    fall = pace.fall if state[EASES] else pace.fade
    for resource in range(len(loads.capacity)):
        # The change varies, or two resources could hand an overfill back and forth for ever.
        share, base = state[CALM] * 2 * _random(state), sweep.base_weight[resource]
        weight, usual = loads.weight[resource] - base, sweep.usual_weight[resource] - base
        if _is_over(loads, resource):
            weight *= 1 + share * pace.rise
        else:
            weight /= 1 + share * fall
        loads.weight[resource] = base + min(
            max(weight, usual * _LEAST_WEIGHT), usual * _MOST_WEIGHT
        )
    for i in range(len(loads.first_run)):
        _make_due(choices, loads, sweep, i, state[EASES] > 0)
    state[EASES] = 0


@kernel
def _random(state: Indices) -> float:
    """The next number between 0 and 1. They look random, and are the same in every solve."""
    state[SEED] = state[SEED] * _MULTIPLIER % _MODULUS
    return state[SEED] / _MODULUS


@kernel
def _is_over(loads: Loads, resource: int) -> bool:
    return loads.left[resource] < -SUMMED * loads.capacity[resource]


@kernel
def _all_fit(loads: Loads) -> bool:
    resource = 0
    while resource < len(loads.capacity) and not _is_over(loads, resource):
        resource += 1
    return resource == len(loads.capacity)

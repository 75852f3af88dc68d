"""Runs that cover every need and may overfill some resources, and what a change costs.

A *resource* is anything that runs use up. The first are the machines, in their own units of time
as in `Grain`. Caps on products, `max_time` and shared limits are *further* resources. An overfilled
resource pays a penalty in proportion to its weight.
"""

from math import ceil, floor
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import NO_PAIR, Indices, Log, indices, note
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import SPENT, SUMMED


class Choices(NamedTuple):
    """The pairs that may run. Need j owns `start[j]:start[j + 1]`, the best priced first.

    Pair p uses the further resources `resource[use_start[p]:use_start[p + 1]]`.
    """

    start: Indices
    machine: Indices
    need: Indices
    rate: Floats  # per unit of time, like `cost`
    setup: Floats
    cost: Floats
    run_cost: Floats  # once for each run, like `setup`
    is_counted: Indices  # whether `max_machines` counts its run
    use_start: Indices
    resource: Indices
    use: Floats
    run_use: Floats
    whole: Indices  # per machine, like `least`
    least: Floats
    max_machines: Floats  # per need


class Loads(NamedTuple):
    """Machine i's runs are chained from `first_run[i]`."""

    units: Floats  # per pair
    next_run: Indices
    first_run: Indices
    wanted: Floats  # per need
    made: Floats
    counted: Indices
    capacity: Floats  # per resource
    left: Floats  # below 0 if it is overfilled
    weight: Floats
    toll: Floats  # any overfill is penalised as if it were this much greater

    @classmethod
    def of(
        cls,
        choices: Choices,
        units: Floats,
        wanted: Floats,
        capacity: Floats,
        weight: Floats,
        toll: Floats,
    ) -> "Loads":
        """They are ready once `cover` has run."""
        chained = np.zeros(len(units), np.int32), np.zeros(len(choices.least), np.int32)
        per_need = wanted.copy(), np.zeros(len(wanted)), indices(len(wanted))
        return cls(
            units, *chained, *per_need, capacity.copy(), capacity.copy(), weight.copy(), toll
        )


@kernel
def penalty(loads: Loads, resource: int, left: float) -> float:
    """What a resource costs with so much left."""
    if left >= -SUMMED * loads.capacity[resource]:
        return 0.0
    return loads.weight[resource] * (loads.toll[resource] - left)


@kernel
def charge(choices: Choices, loads: Loads, pair: int, before: float, after: float) -> float:
    """Book a change of a run's units, and return the change in costs and penalties."""
    more, i = after - before, choices.machine[pair]
    runs = (1.0 if after > 0 else 0.0) - (1.0 if before > 0 else 0.0)
    change = more * choices.cost[pair] + runs * choices.run_cost[pair]
    change -= penalty(loads, i, loads.left[i])
    loads.left[i] -= more + runs * choices.setup[pair]
    change += penalty(loads, i, loads.left[i])
    for k in range(choices.use_start[pair], choices.use_start[pair + 1]):
        resource = choices.resource[k]
        change -= penalty(loads, resource, loads.left[resource])
        loads.left[resource] -= more * choices.use[k] + runs * choices.run_use[k]
        change += penalty(loads, resource, loads.left[resource])
    return change


@kernel
def set_units(choices: Choices, loads: Loads, log: Log, pair: int, units: float) -> None:
    """Start, change or drop a run."""
    i, j, before = choices.machine[pair], choices.need[pair], loads.units[pair]
    if before == 0 and units > 0:
        loads.next_run[pair], loads.first_run[i] = loads.first_run[i], pair
        loads.counted[j] += choices.is_counted[pair]
    elif before > 0 and units == 0:
        run = loads.first_run[i]
        if run == pair:
            loads.first_run[i] = loads.next_run[pair]
        else:
            while loads.next_run[run] != pair:
                run = loads.next_run[run]
            loads.next_run[run] = loads.next_run[pair]
        loads.counted[j] -= choices.is_counted[pair]
    charge(choices, loads, pair, before, units)
    loads.units[pair] = units
    loads.made[j] += (units - before) * choices.rate[pair]
    note(log, pair, units)


@kernel
def at_least(choices: Choices, pair: int, units: float) -> float:
    """The shortest run within the rules that has so many units."""
    i = choices.machine[pair]
    return max(float(ceil(units * (1 - SPENT))) if choices.whole[i] else units, choices.least[i])


@kernel
def at_most(choices: Choices, pair: int, units: float) -> float:
    """The longest run within the rules that has no more units; 0 if there is none."""
    i = choices.machine[pair]
    units = float(floor(units * (1 + SPENT))) if choices.whole[i] else units
    return units if units > 0 and units >= choices.least[i] else 0.0


@kernel
def may_shorten(choices: Choices, loads: Loads, run: int) -> bool:
    """Whether the rest of a run's need could go anywhere else."""
    j = choices.need[run]
    may_go_unsold = not choices.is_counted[choices.start[j + 1] - 1]
    return choices.max_machines[j] > 1 or may_go_unsold


@kernel
def recount(choices: Choices, loads: Loads) -> float:
    """Work out what is left afresh, which sheds rounding, and return the cost without penalties."""
    for resource in range(len(loads.capacity)):
        loads.left[resource] = loads.capacity[resource]
    cost = 0.0
    for i in range(len(loads.first_run)):
        run = loads.first_run[i]
        while run != NO_PAIR:
            charge(choices, loads, run, 0.0, loads.units[run])
            cost += loads.units[run] * choices.cost[run] + choices.run_cost[run]
            run = loads.next_run[run]
    return cost


@kernel
def cover(choices: Choices, loads: Loads) -> None:
    """Scale each need's runs to what is wanted, within the rules, and work out all else afresh."""
    for i in range(len(loads.first_run)):
        loads.first_run[i] = NO_PAIR
    for j in range(len(loads.wanted)):
        low, high, made = choices.start[j], choices.start[j + 1], 0.0
        for run in range(low, high):
            made += loads.units[run] * choices.rate[run]
        if made == 0 and low < high:
            loads.units[low], made = 1.0, choices.rate[low]
        loads.made[j], loads.counted[j], wanted = 0.0, 0, loads.wanted[j]
        for run in range(low, high):
            had, i = loads.units[run], choices.machine[run]
            lacking, loads.units[run] = wanted - loads.made[j], 0.0
            if had > 0 and lacking > SUMMED * wanted:
                # What rounding gave to the runs before comes off those that follow.
                units = at_least(choices, run, had * lacking / max(made, had * choices.rate[run]))
                loads.units[run], made = units, made - had * choices.rate[run]
                loads.next_run[run], loads.first_run[i] = loads.first_run[i], run
                loads.made[j] += units * choices.rate[run]
                loads.counted[j] += choices.is_counted[run]
    recount(choices, loads)

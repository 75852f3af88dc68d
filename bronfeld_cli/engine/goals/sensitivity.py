"""`--sensitivity` under a goal or shared limits: the prices, and what follows from them at once."""

from dataclasses import replace

import numpy as np

from bronfeld_cli.engine.goals.program import Program
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.model.arrays import Columns, Floats
from bronfeld_cli.model.solution import Sensitivity, Solution, need_columns

_NO_PAIRS: Columns = {"machine": [], "product": [], "rate": np.zeros(0), "break_even": np.zeros(0)}


def with_priced_sensitivity(solution: Solution, with_pairs: bool = True) -> Solution:
    """The solution must have prices. At a tie, they lie between the true gain and loss."""
    if solution.status != "optimal":
        warning = "there is no sensitivity without a proved optimum"
        return replace(solution, warnings=(*solution.warnings, warning))
    return replace(solution, sensitivity=_sensitivity(solution, with_pairs))


def _sensitivity(solution: Solution, with_pairs: bool) -> Sensitivity:
    plan, machines, prices = solution.plan, solution.machine_columns, solution.product_prices
    assert prices is not None
    kind = solution.aim.kind
    # Time that is idle can go, and more of it is of no use. Under `level` idle time is the goal.
    is_spare = (machines["idle"] > 0) & (not kind.lowers_peak)  # type: ignore[operator]
    per_set = solution.objective if kind.counts_sets else 1.0 if kind.sells else solution.aim.sets
    unknown = np.full(len(prices), np.nan)
    return Sensitivity(
        machines={
            "name": machines["name"],
            "available": plan.time,
            "gain": machines["price"],
            "up_to": np.where(is_spare, np.inf, np.nan),
            "loss": machines["price"],
            "down_to": np.where(is_spare, machines["used"], np.nan),
            "one_sided": np.zeros(len(plan.time), dtype=bool),
        },
        products={
            "name": list(plan.products),
            "assortment": plan.assortment,
            "loss": prices * per_set,
            "up_to": unknown,
            "gain": prices * per_set,
            "down_to": unknown,
            "one_sided": np.zeros(len(prices), dtype=bool),
        },
        pairs=_unused_pairs(solution) if with_pairs else _NO_PAIRS,
        exact=False,
    )


def _unused_pairs(solution: Solution) -> Columns:
    """What a pair loses is a straight line in its rate, and it breaks even where that meets 0."""
    plan, runs = solution.plan, solution.runs
    loss, at_twice = (_losses(solution, plan.rate * times) for times in (1, 2))
    unused = np.isfinite(loss)
    unused[plan.find_pairs(runs.machine, runs.need)] = False
    loss, fall, rate = loss[unused], loss[unused] - at_twice[unused], plan.rate[unused]
    more = np.divide(np.maximum(loss, 0.0), fall, out=np.full(len(rate), np.inf), where=fall > 0)
    return {
        "machine": np.array(plan.machines, dtype=object)[plan.machine[unused]].tolist(),
        **need_columns(plan, plan.need[unused]),
        "rate": rate,
        "break_even": rate * (1 + more),
    }


def _losses(solution: Solution, rate: Floats) -> Floats:
    """What a unit of each pair's time would lose at the solution's prices, with these rates."""
    plan, need, machine = solution.plan, solution.need_prices, solution.machine_prices
    assert need is not None and machine is not None
    program, shared = Program(replaced(plan, rate=rate), solution.aim), np.zeros(0)
    if solution.limit_prices is not None and solution.max_time_prices is not None:
        shared = np.append(solution.max_time_prices[program.shared.timed], solution.limit_prices)
    if solution.aim.kind.lowers_peak and solution.objective > 0:
        machine = machine / solution.objective
    if solution.aim.kind.may_fall_short:
        need = need - program.earned
    losses: Floats = program.charged(shared) + machine[plan.machine] - need[plan.need] * rate
    return losses

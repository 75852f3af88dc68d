"""Shop-floor rules, beside general solvers: `python -m benchmarks.rules`."""

import json
import math
import multiprocessing
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import click
import numpy as np

from benchmarks import shops
from benchmarks.families import make
from benchmarks.measure import print_head, print_row
from benchmarks.solvers import for_ortools, loaded_highs
from bronfeld_cli import Plan, solve
from bronfeld_cli.cli.rehearsal import compile_all
from bronfeld_cli.engine.goals.continuous import without_discrete_rules
from bronfeld_cli.engine.highs.blocks import Builder, Model
from bronfeld_cli.engine.highs.model import build_model
from bronfeld_cli.engine.options import flag
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.tolerances import DUST
from bronfeld_cli.model.trace import Iteration, TraceSink

PEERS = {"HiGHS": "highs", "SCIP": "scip", "CP-SAT": "sat"}

_UNIFORM = (("dense", 50), ("dense", 300), ("sparse", 1000))
_RULES: tuple[tuple[str, dict[str, Any]], ...] = (
    ("fine", {"time_step": 1}),
    ("coarse", {"time_step": 8}),
    ("fine", {"min_run": 8}),
    ("coarse", {"min_run": 20}),
    ("fine", {"max_products": 2}),
)
_ASSIGNMENTS = (
    *(("B", 10, 200), ("C", 10, 100), ("C", 20, 200), ("D", 5, 100), ("D", 10, 200)),
    *(("D", 20, 200), ("D", 40, 400), ("E", 10, 100), ("E", 20, 200), ("E", 30, 900)),
)


class Case(NamedTuple):
    kind: str  # its row in the summary
    title: str
    plan: Callable[[], Plan]
    goal: str = "sets"
    rules: dict[str, Any] | None = None
    peers: tuple[str, ...] = tuple(PEERS)

    def built(self) -> Plan:
        return self.plan().with_rules(**self.rules or {})

    def __str__(self) -> str:
        options = [f"{flag(name)} {value}" for name, value in (self.rules or {}).items()]
        options += [f"--goal {self.goal}"] * (self.goal != "sets")
        return self.title + f", `{' '.join(options)}`" * bool(options)


def cases(seed: int) -> Iterator[Case]:
    presses, jobs = partial(shops.presses, seed=seed), partial(shops.jobs, seed=seed)
    for goal in ("sets", "cost"):
        for rules in (None, {"max_machines": 1}, {"max_machines": 2}):
            yield Case(f"presses, {goal}", "presses", presses, goal, rules)
        for setup in (None, {"setup": 0.5}):
            yield Case(f"jobs, {goal}", "jobs", jobs, goal, setup)
    for recipe, m, n in _ASSIGNMENTS:
        plan = partial(shops.assignment, recipe, m, n, seed)
        yield Case("assignment, cost", f"type {recipe}, {m} × {n}", plan, "cost")
    for pattern, side in _UNIFORM:
        for grain, rule in _RULES:
            plan = partial(_uniform, pattern, side, seed)
            yield Case(
                f"square, {grain} rules", f"{pattern} {side:,}", plan, "sets", rule, ("HiGHS",)
            )


class Figures(NamedTuple):
    gap: float
    lead: float  # NaN if no peer found a plan
    delay: float  # of our first plan


class FirstPlan(TraceSink):
    """The first plan under the rules that met what its iteration asked, and when it came."""

    verbose = False

    def __init__(self) -> None:
        self.objective, self.delay, self._start = math.nan, math.nan, time.perf_counter()

    def end(self, iteration: Iteration) -> None:
        figure = iteration.lower if iteration.objective is None else iteration.objective
        is_plan = iteration.phase in ("rules", "highs") and iteration.outcome == "feasible"
        if is_plan and figure and math.isnan(self.delay):
            self.objective, self.delay = figure, time.perf_counter() - self._start


@click.command()
@click.option("--seconds", default=10.0, help="The time limit of each solve.")
@click.option("--seed", default=0, help="The seed of the plans.")
@click.option("--only", default="", help="Run only the cases whose title or kind has this text.")
@click.option("--keep", type=Path, help="Keep the peers' results in this file, and reuse them.")
def main(seconds: float, seed: int, only: str, keep: Path | None) -> None:
    """Print Markdown tables. The lead is over the best peer, and the gap is to our own bound."""
    compile_all()
    kept = json.loads(keep.read_text()) if keep and keep.exists() else {}
    peers: tuple[str, ...] = ()
    kinds: dict[str, list[Figures]] = {}
    for case in (case for case in cases(seed) if only in f"{case} {case.kind}"):
        if peers != (peers := case.peers):
            print_head("plan", "ours", "s", "gap", *peers, "our lead", "first plan", "after, s")
        if (key := f"{case}, seed {seed}, {seconds:g} s") not in kept:
            kept[key] = peer_results(case, seconds)
            if keep:
                keep.write_text(json.dumps(kept))
        cells, figures = _compared(case, seconds, kept[key])
        print_row([case, *cells])
        kinds.setdefault(case.kind, []).append(figures)
    _print_summary(kinds)


def _print_summary(kinds: dict[str, list[Figures]]) -> None:
    print_head("plans", "cases", "gap", "our lead", "no peer has a plan", "first plan within, s")
    for kind, figures in kinds.items():
        gaps, leads, delays = np.array(figures).T
        beaten = leads[~np.isnan(leads)]
        lead = f"{beaten.min():+.2%} to {beaten.max():+.2%}" if len(beaten) else ""
        gap = f"{gaps.min():.2%} to {gaps.max():.2%}"
        print_row([kind, len(gaps), gap, lead, len(leads) - len(beaten), f"{delays.max():.2f}"])


def peer_results(case: Case, seconds: float) -> list[float | None]:
    """Each runs in a new process, since highspy and OR-Tools cannot share one."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        return [pool.apply(_peer, (case, PEERS[name], seconds)) for name in case.peers]


def _compared(case: Case, seconds: float, theirs: list[float | None]) -> tuple[list[str], Figures]:
    plan, sign = case.built(), Goal.of(case.goal, None).sign
    first, start = FirstPlan(), time.perf_counter()
    solution = solve(plan, goal=case.goal, time_limit=seconds, trace=first)
    took = time.perf_counter() - start
    ours = solution.objective if solution.sets_asked is None else math.nan
    theirs = [figure if figure and figure > DUST else None for figure in theirs]
    best = sign * min((sign * figure for figure in theirs if figure), default=math.nan)
    gap, lead = abs(1 - solution.objective_bound / ours), round(sign * (1 - ours / best), 4) + 0.0
    cells = [
        *(f"{ours:.6g}", f"{took:.1f}", f"{gap:.2%}"),
        *(f"{figure:.6g}" if figure else "none" for figure in theirs),
        "" if math.isnan(lead) else f"{lead:+.2%}",
        *(f"{abs(1 - first.objective / ours):.1%}", f"{first.delay:.2f}"),
    ]
    return cells, Figures(gap, lead, first.delay)


def _uniform(pattern: str, side: int, seed: int) -> Plan:
    return Plan.from_pairs(*make("uniform", pattern, side, side, seed))


def _peer(case: Case, name: str, seconds: float) -> float | None:
    """The objective of the best plan that a solver finds. Building the model is not timed."""
    plan, goal = case.built(), Goal.of(case.goal, None)
    has_setups = "setup" in plan.discrete_rules
    if (plan.rules.max_machines == 1).all() and not (goal.name == "sets" and has_setups):
        loss = _minimised(_assignment_model(plan, goal), name, seconds)
        return 1 / loss if loss and goal.name == "sets" else loss
    model = build_model(plan, goal, solve(without_discrete_rules(plan)).objective_bound)
    loss = _minimised(model, name, seconds)
    return loss and goal.sign * loss


def _assignment_model(plan: Plan, goal: Goal) -> Model:
    """Unsplit jobs as a modeller would write them: one 0 or 1 per pair. It suits the peers best."""
    model, setup = Builder(), plan.pairs.column("setup")
    pairs, machines = np.arange(len(plan.rate)), np.arange(len(plan.time))
    hours, cost = (plan.demand[plan.need] / plan.rate).round(9), np.zeros(len(pairs))
    if goal.name == "cost":
        running, setting_up, _ = goal.charges(plan)
        cost = (running * hours + setting_up * setup).round(9)
    on = model.add_columns("on", "pair", pairs, cost, 1.0, True)
    model.add_rows("job", "need", np.arange(len(plan.demand)), (plan.need, on, 1), lower=1, upper=1)
    load = plan.machine, on, hours + setup
    if goal.name == "cost":
        model.add_rows("time", "machine", machines, load, upper=plan.time)
    else:  # the highest load is 1 / μ
        peak = model.add_columns("peak", "", machines[:1], 1.0, 10.0)
        model.add_rows("time", "machine", machines, load, (machines, peak, -plan.time), upper=0)
    return model.model()


def _minimised(model: Model, name: str, seconds: float) -> float | None:
    if name == "highs":
        highs = loaded_highs(model, time_limit=seconds, mip_rel_gap=0.0)
        highs.run()
        loss = float(highs.getInfo().objective_function_value)
        return loss if math.isfinite(loss) else None

    from ortools.linear_solver.python import model_builder_helper as tools

    given, solver = for_ortools(model), tools.ModelSolverHelper(name)
    # CP-SAT takes continuous columns in steps, and needs eight workers for its full portfolio.
    own = {"sat": "num_workers: 8 mip_var_scaling: 1e4", "scip": "limits/gap = 0"}
    solver.set_solver_specific_parameters(own[name])
    solver.set_time_limit_in_seconds(seconds)
    solver.solve(given)
    return float(solver.objective_value()) if solver.has_solution() else None


if __name__ == "__main__":
    main()

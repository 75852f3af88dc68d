"""Shop-floor rules, beside HiGHS alone on the plain model: `python -m benchmarks.rules`."""

import time
from typing import Any

import click

from benchmarks.families import make
from benchmarks.measure import print_head, print_row
from benchmarks.solvers import loaded_highs
from bronfeld_cli import Plan, solve
from bronfeld_cli.engine.highs.model import build_model
from bronfeld_cli.engine.options import flag
from bronfeld_cli.trace import Iteration, TraceSink

PLANS = (("dense", 50), ("dense", 300), ("sparse", 1000))
RULES: tuple[dict[str, Any], ...] = (
    {"time_step": 1},
    {"time_step": 8},
    {"min_run": 8},
    {"min_run": 20},
    {"max_products": 2},
)


class _FirstPlan(TraceSink):
    """The first plan under the rules that met its μ, and its delay after the continuous solve."""

    verbose = False
    mu = delay = _solved = 0.0

    def end(self, iteration: Iteration) -> None:
        if iteration.phase == "search":
            self._solved = time.perf_counter()
        elif iteration.outcome == "feasible" and not self.mu:
            self.mu, self.delay = iteration.lower, time.perf_counter() - self._solved


@click.command()
@click.option("--seconds", default=10.0, help="The time limit of each solve.")
@click.option("--seed", default=0, help="The seed of the plans.")
def main(seconds: float, seed: int) -> None:
    """Print a Markdown table. Gaps are against the best bound that either side proved."""
    warm_up = Plan.from_pairs(*make("uniform", "sparse", 700, 700))
    solve(warm_up, time_step=1, time_limit=2, trace=_FirstPlan())
    titles = "our μ", "gap", "s", "HiGHS's μ", "gap", "s", "first plan's gap", "after, s"
    print_head("plan and rule", *titles)
    for pattern, side in PLANS:
        for rule in RULES:
            plan = Plan.from_pairs(*make("uniform", pattern, side, side, seed)).with_rules(**rule)
            ((name, value),) = rule.items()
            title = f"{pattern} {side:,}, `{flag(name)} {value}`"
            print_row([title, *_compare(plan, seconds)])


def _compare(plan: Plan, seconds: float) -> list[str]:
    first, start = _FirstPlan(), time.perf_counter()
    ours = solve(plan, time_limit=seconds, trace=first)
    middle = time.perf_counter()
    highs = loaded_highs(build_model(plan), time_limit=seconds, mip_rel_gap=0.0)
    highs.run()
    end, info = time.perf_counter(), highs.getInfo()
    theirs, bound = max(0.0, -info.objective_function_value), ours.objective_bound
    bound = min(bound, -info.mip_dual_bound)
    return [
        *(f"{ours.objective:.5f}", f"{1 - ours.objective / bound:.2%}", f"{middle - start:.1f}"),
        *(f"{theirs:.5f}", f"{1 - theirs / bound:.2%}", f"{end - middle:.1f}"),
        *(f"{1 - first.mu / bound:.2%}", f"{first.delay:.2f}"),
    ]


if __name__ == "__main__":
    main()

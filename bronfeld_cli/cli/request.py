"""What a command was asked to do with a plan: how to read it, change it and solve it."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bronfeld_cli.cli import messages
from bronfeld_cli.cli.exits import Exit, gravest
from bronfeld_cli.cli.reading_options import inputs_of
from bronfeld_cli.cli.signals import stopping_on_ctrl_c
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.trace import Progress, TraceSink

if TYPE_CHECKING:
    from bronfeld_cli.model.goal import Goal
    from bronfeld_cli.model.plan import Plan
    from bronfeld_cli.model.solution import Solution

DEFAULT_PLANS = ("plan.xlsx", "plan.csv")

Settings = Sequence[tuple[str, float]]


def default_plan() -> str | None:
    """The plan in the current folder that is used when none is named."""
    return next(filter(os.path.exists, DEFAULT_PLANS), None)


def required_plan() -> str:
    if (path := default_plan()) is None:
        raise InputError(
            f"there is no {' or '.join(DEFAULT_PLANS)} here; name a plan, "
            "or start one with `bronfeld example -o plan.xlsx`"
        )
    return path


@dataclass(frozen=True)
class Request:
    """Each dict is one bundle of `options`."""

    reading: dict[str, Any]
    what_if: dict[str, Settings]
    rules: dict[str, Any]
    aim: dict[str, Any]
    solving: dict[str, Any] = field(default_factory=dict)
    require: float | None = None
    has_summary: bool = False  # whether the user will see the lines on how the plan was read

    def __post_init__(self) -> None:
        _ = self.goal  # a goal that cannot be is refused once, and before any reading

    @property
    def goal(self) -> "Goal":
        from bronfeld_cli.model.goal import Goal

        return Goal.of(self.aim["goal"], self.aim["sets"])

    def inputs(self, path: str) -> list[Path]:
        return inputs_of(path, self.reading)

    def load(
        self, path: str, note: Callable[[str], None] = messages.note
    ) -> tuple["Plan", list[str]]:
        """The plan with its rules and the what-if changes made, and those changes in words."""
        from bronfeld_cli.cli.what_if import changed
        from bronfeld_cli.model.read_as import read_as
        from bronfeld_cli.reading import read_plan

        plan = read_plan(path, **self.reading)
        unseen = () if self.has_summary else read_as(plan, self.goal.name)
        for notice in (*plan.notices, *(text for text in unseen if text.startswith("Not used"))):
            note(notice)
        self._check_against(plan)
        plan = plan.with_rules(**self.rules)
        if not any(self.what_if.values()):
            return plan, []
        return changed(plan, **self.what_if)

    def solve(
        self,
        plan: "Plan",
        trace: TraceSink | None = None,
        progress: Callable[[Progress], None] | None = messages.show_progress,
    ) -> "Solution":
        """A search under rules may go on long after its last gain, so Ctrl-C keeps its plan."""
        from bronfeld_cli.horizon.solve import solve

        asked = {**self.aim, **self.solving, "trace": trace, "progress": progress}
        if not plan.discrete_rules:
            return solve(plan, **asked)
        with stopping_on_ctrl_c(messages.offer_stop) as pressed:
            solution = solve(plan, **asked, stop=pressed)
        return replace(solution, interrupted=pressed())

    def verdict(self, solution: "Solution", mu: float | None = None) -> tuple[Exit, list[str]]:
        """The exit code and the warnings. `mu`, if given, is judged in place of the solution's."""
        from bronfeld_cli.model.solution import meets
        from bronfeld_cli.writing.figures import number, percent

        code, warnings = Exit.DONE, list(solution.warnings)
        if solution.interrupted or solution.status == "limit":
            code = Exit.INTERRUPTED if solution.interrupted else Exit.LIMIT
            ended = "was interrupted" if solution.interrupted else "stopped at a limit"
            gap = f", with a gap of {percent(solution.gap)}" if solution.gap else ""
            warnings.append(f"the search {ended}{gap}")
        is_met = solution.sets_asked is None  # if not, the solution's first warning says why
        mu = solution.mu if mu is None else mu
        if self.require is not None and mu is not None and not meets(mu, self.require):
            is_met = False
            made, required = number(mu, "typed"), number(self.require, "typed")
            has_goal, most = not solution.aim.kind.counts_sets, solution.most_sets or math.inf
            could = has_goal and most >= self.require
            advice = "; under a goal, --sets says how many to make" if could else ""
            warnings.append(f"μ = {made} is below the required {required}{advice}")
        return gravest([code, Exit.DONE if is_met else Exit.NOT_MET]), warnings

    def _check_against(self, plan: "Plan") -> None:
        """Only profit can do without an assortment, and then there are no sets."""
        if plan.has_assortment:
            return
        if not self.goal.kind.sells:
            raise InputError(plan.source.no_assortment)
        if self.require is not None:
            raise InputError("--require counts sets, and this plan has no assortment; drop it")
        if self.what_if["set_assortment"]:
            raise InputError(
                "--set-assortment changes the assortment, and this plan has none; "
                "to bound a product, give the plan a `min` or `max` for it"
            )

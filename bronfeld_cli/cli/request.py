"""What a command was asked to do with a plan: how to read it, change it and solve it."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bronfeld_cli.cli import messages
from bronfeld_cli.cli.exits import Exit
from bronfeld_cli.errors import InputError
from bronfeld_cli.trace import Progress, TraceSink

if TYPE_CHECKING:
    from bronfeld_cli.arrays import Floats
    from bronfeld_cli.plan import Plan
    from bronfeld_cli.solution import Solution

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
    solving: dict[str, Any] = field(default_factory=dict)
    require: float | None = None

    def inputs(self, path: str) -> list[Path]:
        from bronfeld_cli.reading import input_files

        return input_files(path, self.reading["time"], self.reading["assortment"])

    def load(
        self, path: str, note: Callable[[str], None] = messages.note
    ) -> tuple["Plan", list[str]]:
        """The plan with the what-if changes made, and those changes in words."""
        from bronfeld_cli.reading import read_plan

        plan = read_plan(path, **self.reading)
        for notice in plan.notices:
            note(notice)
        if not any(self.what_if.values()):
            return plan, []
        time = _matched(self.what_if["set_time"], plan.machines, "machine")
        assortment = _matched(self.what_if["set_assortment"], plan.products, "product")
        changes = [
            *_in_words("time", time, plan.machines, plan.time),
            *_in_words("assortment", assortment, plan.products, plan.assortment),
        ]
        return plan.with_changes(time=time, assortment=assortment), changes

    def solve(
        self,
        plan: "Plan",
        trace: TraceSink | None = None,
        progress: Callable[[Progress], None] = messages.show_progress,
    ) -> "Solution":
        from bronfeld_cli.engine.solve import solve

        return solve(plan, **self.solving, **self.rules, trace=trace, progress=progress)

    def verdict(self, solution: "Solution", mu: float | None = None) -> tuple[Exit, list[str]]:
        """The exit code and the warnings. `mu`, if given, is judged in place of the solution's."""
        from bronfeld_cli.review import meets
        from bronfeld_cli.writing.figures import number, percent

        code, warnings = Exit.DONE, list(solution.warnings)
        if solution.status == "limit":
            code = Exit.LIMIT
            warnings.append(f"the search stopped at a limit, with a gap of {percent(solution.gap)}")
        mu = solution.mu if mu is None else mu
        if self.require is not None and not meets(mu, self.require):
            code = Exit.NOT_MET
            made, required = number(mu, "typed"), number(self.require, "typed")
            warnings.append(f"μ = {made} is below the required {required}")
        return code, warnings


def _matched(settings: Settings, names: tuple[str, ...], what: str) -> dict[str, float]:
    """The settings under the plan's own spelling of each name. The last for a name holds."""
    return {_plan_name(name, names, what): value for name, value in settings}


def _plan_name(name: str, names: tuple[str, ...], what: str) -> str:
    from bronfeld_cli.names import fold, nearest

    if name in names:
        return name
    wanted = fold(name)
    alike = [other for other in names if fold(other) == wanted]
    if len(alike) == 1:
        return alike[0]
    flag = "--set-time" if what == "machine" else "--set-assortment"
    close = nearest(name, names)
    hint = f"did you mean {close!r}?" if close else f"use a name such as {names[0]!r}"
    raise InputError(f"{flag}: the plan has no {what} named {name!r}; {hint}")


def _in_words(
    what: str, changes: dict[str, float], names: tuple[str, ...], before: "Floats"
) -> list[str]:
    return [
        f"{what} of {name} is {value:.15g}, not {before[names.index(name)]:.15g}"
        for name, value in changes.items()
    ]

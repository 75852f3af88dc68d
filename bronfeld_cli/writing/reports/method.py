"""Which part of the solver did what."""

from bronfeld_cli.solution import Solution
from bronfeld_cli.trace import Phase
from bronfeld_cli.writing.figures import counted
from bronfeld_cli.writing.report import Fact
from bronfeld_cli.writing.reports.terms import Terms

PHASES: dict[Phase, str] = {
    "search": "Search on μ",
    "rules": "Search under the shop-floor rules",
    "highs": "Closing the gap with HiGHS",
    "spare": "Settling the spare time",
    "limits": "Keeping the shared limits",
    "goal": "Pursuing the goal",
    "level": "Levelling the machines that are left",
}
_DEEDS: dict[Phase, str] = {
    "search": "our search on μ gave a first plan and a bound",
    "rules": "our search under the rules looked for plans that keep them",
    "level": "the loads were levelled, from the peak down",
}


def method_facts(solution: Solution) -> list[Fact]:
    """The method, and a line for each part where the search on μ was not all."""
    method = Fact("Method", solution.method, counted(solution.iterations, "iteration"))
    phases = list(dict.fromkeys(row.phase for row in solution.bounds))
    if set(phases) <= {"search", "spare"} and not solution.highs_ran:
        return [method]
    linear = _linear_deed(solution, phases)
    closed = "closed" if solution.status == "optimal" else "worked on"
    deeds = {**_DEEDS, "limits": linear, "goal": linear, "highs": f"HiGHS {closed} the gap"}
    lines = list(dict.fromkeys(deeds[phase] for phase in phases if phase in deeds))
    if not solution.highs_ran:
        lines.append("HiGHS did not run")
    elif not {"limits", "goal", "highs"} & set(phases):
        lines.append("HiGHS took part")
    return [method, *(Fact("", line) for line in lines)]


def _linear_deed(solution: Solution, phases: list[Phase]) -> str:
    """What the continuous models gave. A solution says if HiGHS ran, and only its trace where."""
    words = Terms.of(solution.plan, solution.goal).words
    aims = ["the most sets within the limits"] * ("limits" in phases)
    # Where sets are short, the search on μ has already settled the peak load.
    if "goal" in phases and (solution.goal != "level" or solution.sets_asked is None):
        free = " without the rules" if solution.plan.discrete_rules else ""
        aims.append(f"the {words.best} {words.name.lower()}{free}")
    if solution.sets_asked is not None:
        aims.append("what is short" if solution.extra_time is None else "the extra time")
    if not solution.highs_ran:
        solver = "our own engine"
    elif "highs" in phases:
        solver = "a linear model"
    else:
        solver = "HiGHS" if len(aims) == 1 else "our engine and HiGHS"
    verb = "found" if solution.status == "optimal" else "sought"
    return f"{solver} {verb} {', and '.join(aims)}"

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
    "highs": "HiGHS {closed} the gap",
    "limits": "{solver} {found} the most sets within the limits",
    "goal": "{solver} {found} the {aim}",
    "level": "the loads were levelled, from the peak down",
}
# These hand a shortlist of pairs to HiGHS, unless the first plan's own prices prove it.
_SHORTLISTED: set[Phase] = {"limits", "goal"}


def method_facts(solution: Solution) -> list[Fact]:
    """The method, and a line for each part where the search on μ was not all."""
    method = Fact("Method", solution.method, counted(solution.iterations, "iteration"))
    phases = list(dict.fromkeys(row.phase for row in solution.bounds))
    if set(phases) <= {"search", "spare"} and not solution.highs_ran:
        return [method]
    candidates = set(phases) & {*_SHORTLISTED, "highs"}
    is_named = solution.highs_ran and len(candidates) == 1
    is_proved = solution.status == "optimal"
    details = {
        "solver": "HiGHS" if is_named else "a linear model",
        "found": "found" if is_proved else "sought",
        "closed": "closed" if is_proved else "worked on",
        "aim": _aim(solution),
    }
    lines = [_DEEDS[phase].format(**details) for phase in phases if phase in _DEEDS]
    if not solution.highs_ran:
        lines.append("HiGHS did not run")
    elif not is_named and "highs" not in phases:
        lines.append("HiGHS took part")
    return [method, *(Fact("", line) for line in lines)]


def _aim(solution: Solution) -> str:
    words = Terms.of(solution.plan, solution.goal).words
    aim = f"{words.best} {words.name.lower()}"
    if solution.goal == "level" and solution.extra_time is not None:
        return "extra time"  # the search on μ has already shown that the peak is 100%
    if solution.plan.discrete_rules:
        aim += " without the rules"
    return aim if solution.extra_time is None else f"{aim}, and the extra time"

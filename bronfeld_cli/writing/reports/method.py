"""Which part of the solver did what."""

from bronfeld_cli.model.solution import Milestone, Solution
from bronfeld_cli.model.trace import Phase
from bronfeld_cli.writing.figures import counted
from bronfeld_cli.writing.report import Fact
from bronfeld_cli.writing.reports.terms import Terms

PHASES: dict[Phase, str] = {
    "search": "Search on μ",
    "rules": "Search under the shop-floor rules",
    "highs": "Closing the gap with HiGHS",
    "spare": "Finishing the plan",
    "limits": "Keeping the shared limits",
    "goal": "Pursuing the goal",
    "level": "Levelling the machines that are left",
}
_DEEDS: dict[Phase, str] = {
    "search": "our search on μ gave a first plan and a bound",
    "rules": "our search under the rules looked for plans that keep them",
    "level": "the loads were levelled, from the peak down",
}


def method_fact(solution: Solution) -> Fact:
    """The method and, where the search on μ was not all, what HiGHS did."""
    deeds = _deeds(solution)
    of_highs = [line for line in deeds if "HiGHS" in line]
    if len(of_highs) > 1:
        of_highs = ["solved by HiGHS" if of_highs == deeds else "HiGHS took part; see the trace"]
    remark = "; ".join([counted(solution.iterations, "iteration"), *of_highs])
    return Fact("Method", solution.method, remark)


def part_facts(solution: Solution) -> list[Fact]:
    """The method, and a line for each part."""
    method = Fact("Method", solution.method, counted(solution.iterations, "iteration"))
    return [method, *(Fact("", line) for line in _deeds(solution))]


def _deeds(solution: Solution) -> list[str]:
    """What each part did, or nothing if the search on μ was all."""
    if {row.phase for row in solution.bounds} <= {"search", "spare"} and not solution.highs_ran:
        return []
    of_highs = {_aim(solution, row) for row in solution.bounds if row.by_highs}
    deeds = (_deed(solution, row, of_highs) for row in solution.bounds)
    lines = list(dict.fromkeys(filter(None, deeds)))
    if not solution.highs_ran:
        lines.append("HiGHS did not run")
    elif not any("HiGHS" in line for line in lines):
        lines.append("HiGHS took part")
    return lines


def _deed(solution: Solution, row: Milestone, of_highs: set[str]) -> str:
    """What the part that ran this iteration did. HiGHS had a hand in the aims `of_highs`."""
    is_done = solution.status == "optimal"
    if row.phase == "highs":
        return f"HiGHS {'closed' if is_done else 'worked on'} the gap"
    if not (aim := _aim(solution, row)):
        return _DEEDS.get(row.phase, "")
    solver = "HiGHS" if aim in of_highs else "our own engine"
    return f"{solver} {'found' if is_done else 'sought'} {aim}"


def _aim(solution: Solution, row: Milestone) -> str:
    """What a linear program was solved for in this iteration, if one was."""
    if row.phase == "limits":
        return "the most sets" + " within the limits" * solution.plan.has_shared_limits
    if row.phase != "goal":
        return ""
    if solution.sets_asked is not None and row.t == solution.iterations:
        return "what is short" if solution.extra_time is None else "the extra time"
    words = Terms.of(solution.plan, solution.goal).words
    free = " without the rules" if solution.plan.discrete_rules else ""
    return f"the {words.best} {words.name.lower()}{free}"

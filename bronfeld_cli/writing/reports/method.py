"""Which part of the solver did what."""

from collections import Counter

from bronfeld_cli.solution import Solution
from bronfeld_cli.trace import Phase
from bronfeld_cli.writing.figures import counted
from bronfeld_cli.writing.report import Fact

PHASES: dict[Phase, str] = {
    "search": "Search on μ",
    "rules": "Search under the shop-floor rules",
    "highs": "Closing the gap with HiGHS",
    "spare": "Sharing out the spare time",
    "limits": "Keeping the shared limits with HiGHS",
    "goal": "Reaching the goal with HiGHS",
    "level": "Levelling the machines that are left",
}
_DEEDS: dict[Phase, str] = {
    "search": "our search on μ found the most sets{without}",
    "rules": "our search under the rules found a plan that keeps them",
    "highs": "HiGHS {closed} the gap",
    "spare": "the spare time was shared out",
    "limits": "HiGHS kept the shared limits",
    "goal": "HiGHS pursued the goal on a shortlist of pairs",
    "level": "our search on μ levelled the loads, from the peak down",
}
_BY_HIGHS = ("highs", "limits", "goal")


def method_facts(solution: Solution) -> list[Fact]:
    """The method, and a line for each part where the search on μ was not all."""
    facts = [Fact("Method", solution.method, counted(solution.iterations, "iteration"))]
    counts = Counter[Phase](getattr(row, "phase", "search") for row in solution.bounds)
    if set(counts) <= {"search", "spare"} and not solution.highs_ran:
        return facts
    ignored = ["rules"] * bool(solution.plan.discrete_rules and "rules" in counts)
    ignored += ["limits"] * ("limits" in counts)
    details = {
        "without": f" without {' or '.join(ignored)}" if ignored else "",
        "closed": "closed" if solution.status == "optimal" else "worked on",
    }
    facts += [Fact("", _DEEDS[phase].format(**details), f"{n:,}") for phase, n in counts.items()]
    if not solution.highs_ran:
        facts.append(Fact("", "HiGHS did not run"))
    elif not any(phase in counts for phase in _BY_HIGHS):
        facts.append(Fact("", _DEEDS["highs"].format(**details), "it found no better plan"))
    return facts

"""The report of a run: its iterations, and the steps of each."""

from collections.abc import Sequence

from bronfeld_cli.plan import Plan
from bronfeld_cli.solution import Solution
from bronfeld_cli.trace import Iteration, Phase, Step
from bronfeld_cli.writing.figures import number
from bronfeld_cli.writing.formats.writer import Outline
from bronfeld_cli.writing.report import Column, Fact, Report, Style, Table, floats, ints
from bronfeld_cli.writing.reports import summary
from bronfeld_cli.writing.reports.answer import bounds_chart, outcome_fields

_PHASES: dict[Phase, str] = {
    "search": "Search on μ",
    "rules": "Search under the shop-floor rules",
    "highs": "Closing the gap with HiGHS",
    "spare": "Sharing out the spare time",
}

_COUNTS = {"A": "A", "B": "B", "C": "C", "D": "D", "exchange": "Exch", "undo": "Undo"}

_LEGEND = [
    Fact("μ, α", "the sets that iteration t tries for, and the move from the last"),
    Fact("Lower, Upper", "the best μ lies between them after the iteration"),
    Fact("A to D", "a fixing gives a machine to a product; its class is the reason:"),
    Fact("  A", "it is the only machine left for the product"),
    Fact("  B", "it is the only product left for the machine"),
    Fact("  C", "no rival machine is better here, or worse at anything else"),
    Fact("  D", "it is the best estimate left, and no safer class has one"),
    Fact("Exch", "exchanges: time moved between runs to repair a dead end"),
    Fact("Undo", "fixings taken back"),
]
_STEP_LEGEND = [
    Fact("v, Time", "the step's number, and the new time of each pair that it changes"),
    Fact("Estimate", "the sets that the machine could still make of the product"),
    Fact("P, Q", "sets to spare in all, and for the tightest product; < 0: dead end"),
]


def trace_report(
    solution: Solution, iterations: Sequence[Iteration], what_if: Sequence[str] = ()
) -> Report:
    """All of a trace but its steps, which are written as they happen."""
    table = iteration_table(iterations)
    return Report(
        headline=summary.headline(solution.mu),
        facts=[
            *summary.proof_facts(solution),
            *summary.plan_facts(solution.plan, what_if),
            summary.run_fact(solution),
        ],
        tables=[table],
        totals=summary.totals(solution.mu),
        charts=[bounds_chart(table)],
        document=outcome_fields(solution),
    )


def outline(plan: Plan, verbose: bool) -> Outline:
    if verbose:
        return Outline(iteration_table([]), step_table(plan, 0, []), _LEGEND + _STEP_LEGEND)
    return Outline(iteration_table([]), None, _LEGEND)


def iteration_title(t: int, phase: Phase, mu: float) -> str:
    return f"Iteration {t}. {_PHASES[phase]}: trying μ = {number(mu)}"


def iteration_table(iterations: Sequence[Iteration]) -> Table:
    def sets(key: str, title: str, style: Style = "sets") -> Column:
        return Column(key, title, floats([getattr(row, key) for row in iterations]), style)

    phases: list[str] = [row.phase for row in iterations]
    counts = [
        Column(key, title, ints([row.counts.get(key, 0) for row in iterations]))
        for key, title in _COUNTS.items()
    ]
    columns = [
        Column("t", "t", ints([row.t for row in iterations])),
        Column("phase", "Phase", phases, wide=True),
        sets("mu", "μ"),
        sets("alpha", "α", "margin"),
        Column("outcome", "Outcome", [row.outcome for row in iterations]),
        sets("lower", "Lower"),
        sets("upper", "Upper"),
        *counts,
    ]
    sections = {
        k: _PHASES[row.phase]
        for k, row in enumerate(iterations)
        if phases[k - 1 : k] != [row.phase]
    }
    return Table("Iterations", columns, sections=sections if set(phases) != {"search"} else {})


def step_table(plan: Plan, t: int, steps: Sequence[Step]) -> Table:
    """A row for each pair that a step of iteration `t` changes."""
    owners = [step for step in steps for _ in step.changes or [None]]
    changes = [change for step in steps for change in step.changes or [None]]
    columns = [
        Column("t", "t", ints([t] * len(owners)), wide=True),
        Column("v", "v", ints([step.v for step in owners])),
        Column("kind", "Step", [step.kind for step in owners]),
        Column("class", "Class", [step.estimate_class or "" for step in owners]),
        Column("machine", "Machine", [plan.machines[c.machine] if c else "" for c in changes]),
        Column("product", "Product", [plan.products[c.product] if c else "" for c in changes]),
        Column("time", "Time", floats([c.time if c else None for c in changes])),
        Column("estimate", "Estimate", floats([step.estimate for step in owners])),
        Column("P", "P", floats([step.p for step in owners]), "margin"),
        Column("Q", "Q", floats([step.q for step in owners]), "margin"),
    ]
    return Table("Steps", columns, "A row for each pair that a step changes.")


def step_object(plan: Plan, step: Step) -> dict[str, object]:
    """A step as JSON holds it: the fields of `step_table`, with the changes nested."""
    fields: dict[str, object] = {"v": step.v, "kind": step.kind}
    if step.kind == "fix":
        fields |= {"class": step.estimate_class, "estimate": step.estimate}
        fields |= {"P": step.p, "Q": step.q}
    fields["changes"] = [
        {"machine": plan.machines[i], "product": plan.products[j], "time": time}
        for i, j, time in step.changes
    ]
    return fields

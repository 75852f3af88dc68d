"""How a plan was understood, in the sentences that every result shows."""

from typing import TYPE_CHECKING, NamedTuple

from bronfeld_cli.goal import GoalName

if TYPE_CHECKING:
    from bronfeld_cli.plan import Plan


class Waiting(NamedTuple):
    """A column that only some goals use. Its `faults` count only under such a goal."""

    role: str
    label: str
    faults: tuple[str, ...] = ()


class Source(NamedTuple):
    """What the reader knows of a plan beyond its numbers."""

    time_unit: str | None = None  # of the machines' time
    sentences: tuple[str, ...] = ()
    waiting: tuple[Waiting, ...] = ()
    no_assortment: str = "the assortment is missing; give the amount of each product in a set"


def read_as(plan: "Plan", goal: GoalName) -> tuple[str, ...]:
    """One real cell in words, what a set is, and every number that was left out."""
    sentences = []
    if len(plan.rate):
        i, unit = plan.machine[0], plan.source.time_unit
        sentences.append(
            f"{plan.machines[i]} makes {plan.rate[0]:.6g} {plan.need_name(plan.need[0])} "
            f"per {unit or 'unit of time'}, and has {plan.time[i]:.6g} {unit or 'of them'}."
        )
    if plan.has_operations:
        sentences.append("A product needs each of its operations, on any machine with a rate.")
    else:
        sentences.append("Any one machine with a rate can make a product by itself.")
    return (*sentences, *plan.source.sentences)

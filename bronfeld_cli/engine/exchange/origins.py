"""What the trace says of where an iteration's μ came from."""

from bronfeld_cli.engine.runtime.bracket import Bracket
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan

UPPER = "μ is the upper bound."
REFUTED = "μ is the bound from the last iteration's prices."
NUDGED = "μ is just below the last one, which failed only by rounding."
HURRIED = "The search is ending early, so μ is {:.0%} of the upper bound."
LOWER = "The search is ending early, so μ is the lower bound, to be made in few runs."
KEPT = "The search is ending early, so μ is what the best plan so far makes."
OUT_OF_TIME = "The search was stopped before the exchanges ended."

_UPPER_SOURCES = {
    "Q": "Q: {} could have no more with every machine to itself",
    "P": "P, which prices every product's part of a set alike",
    "guess": "the estimated prices",
    "given": "an earlier step of the solve",
}


def first_bounds(plan: Plan, bracket: Bracket, source: str, q_prices: Floats) -> str:
    """Where the bracket came from, before any iteration."""
    upper = _UPPER_SOURCES[source].format(repr(plan.need_name(int(q_prices.argmax()))))
    words = f"The first upper bound, {bracket.upper:.7g}, comes from {upper}."
    if bracket.is_relaxed:
        return words
    return f"{words} Time shared out by estimated prices makes {bracket.lower:.7g} sets."

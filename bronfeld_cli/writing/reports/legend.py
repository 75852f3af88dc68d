"""What the words and letters of a trace mean, under each method."""

from bronfeld_cli.model.plan import Plan
from bronfeld_cli.writing.report import Fact

_SHARED = {
    "μ, α": "the sets that iteration t tries for, and the move from the last",
    "Lower, Upper": "the best μ lies between them after the iteration",
    "A to D": "a fixing gives a machine to a product; its class is the first that it meets:",
    "  A": "it is the only machine left for the product",
    "  B": "it is the only product left for the machine",
    "  C": "no rival machine is better here, or worse at anything else",
}
_BY_METHOD = {
    "exchange": {
        "  D": "any other; the prices chose it, whatever its estimate",
        "Exch": "exchanges: time moved between runs, until nothing is short or no move helps",
    },
    "paper": {
        "  D": "any other; the largest estimate not yet tried, when A to C have none",
        "Exch": "a plan that was made whole, as when spare time is shared out",
        "Undo": "fixings taken back at a dead end, to try the next choice",
    },
}
_UNDER_RULES = {
    "Under rules": "a feasible iteration ends within the rules, though its steps may overfill a "
    "machine on the way. A failure proves nothing: it is undecided. A whole plan, such as a "
    "start or one from HiGHS, counts as one exchange"
}
_OF_STEPS = {
    "v, Time": "the step's number, and the new time of each pair that it changes",
    "Estimate": "the sets that the machine could still make of the product",
}
_MARGINS = "sets to spare in all, and for the tightest product. Below 0, "
_P_AND_Q = {
    "exchange": _MARGINS
    + "fixings alone cannot make μ; they go on, and exchanges mend what they can",
    "paper": _MARGINS + "it is a dead end",
}


def legend(plan: Plan, method: str, verbose: bool) -> list[Fact]:
    lines = _SHARED | _BY_METHOD[method]
    if plan.discrete_rules and method == "exchange":
        lines |= _UNDER_RULES
    if verbose:
        lines |= _OF_STEPS | {"P, Q": _P_AND_Q[method]}
    if verbose and plan.stock.any():
        lines["(stock)"] = "stands in for a machine; its Time is the amount taken"
    return [Fact(label, meaning) for label, meaning in lines.items()]

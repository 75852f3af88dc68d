"""The first line of a report: the goal's figure, and what it means to a planner."""

import math
from decimal import ROUND_FLOOR, Decimal

import numpy as np

from bronfeld_cli.model.solution import Solution, forgiven, meets, whole_sets
from bronfeld_cli.writing.figures import number
from bronfeld_cli.writing.report import Fact
from bronfeld_cli.writing.reports.terms import Terms
from bronfeld_cli.writing.screen import Look


def headline(solution: Solution) -> str:
    terms, mu = Terms.of(solution.plan, solution.goal), solution.mu or 0.0
    if terms.kind.counts_sets:
        maker = "the plant and its stock" if solution.plan.stock.any() else "the plant"
        return f"{stated_mu(mu)}: {maker} can make {complete_sets(mu)}"
    best = f"the {terms.words.best}" + ("" if solution.status == "optimal" else " found")
    if solution.sets_asked is not None:
        asked = number(solution.sets_asked)
        is_beyond = not meets(solution.upper_bound or 0.0, solution.sets_asked)
        is_proved = is_beyond or solution.status == "optimal"
        verdict = f"{asked} cannot be made" if is_proved else f"no plan for {asked} was found"
        meaning = f"{best} for {complete_sets(mu)}; {verdict}"
    else:
        sets, words = solution.aim.sets, terms.words
        purpose = words.purpose if sets > 0 else words.purpose_without_sets
        meaning = f"{best} {purpose.format(sets=complete_sets(sets))}"
    return f"{stated_figure(terms, solution.objective)}: {meaning}"


def headline_look(solution: Solution) -> Look:
    if solution.sets_asked is not None:
        return "bad"
    kind = solution.aim.kind
    is_met = bool(solution.whole_sets) if kind.counts_sets else not is_short(solution)
    return "good" if is_met and solution.status != "limit" else "warning"


def is_short(solution: Solution) -> bool:
    """Whether the goal lets products fall short, and some do."""
    return bool(np.any(solution.product_columns.get("short", False)))


def at_mu(solution: Solution) -> str:
    """The words for figures that are scaled to the most sets, or nothing if they are not."""
    is_scaled = solution.aim.kind.counts_sets or solution.sets_asked is not None
    return f"at {stated_mu(solution.mu or 0.0)} sets" if is_scaled else ""


def stated_mu(mu: float) -> str:
    """μ, never rounded up to a set that is not made."""
    shown, whole = number(mu), whole_sets(mu)
    return f"μ = {mu!r}" if whole < float(shown) == whole + 1 else f"μ = {shown}"


def stated_figure(terms: Terms, value: float) -> str:
    shown = f"{number(value * 100)}%" if terms.words.style == "share" else terms.figure(value)
    return f"{terms.words.name} = {shown}"


def complete_sets(mu: float) -> str:
    """μ in a few digits, rounded down."""
    places = 2 if mu >= 1 or mu <= 0 else 2 - math.floor(math.log10(mu))
    if mu >= 1000:
        return f"{whole_sets(mu):,.15g} complete sets"
    shown = float(Decimal(repr(forgiven(mu))).quantize(Decimal(10) ** -places, ROUND_FLOOR))
    return f"{shown:g} complete set{'' if shown == 1 else 's'}"


def totals(terms: Terms, objective: float, mu: float | None) -> list[Fact]:
    """The headline's numbers, for the cells of a workbook."""
    figure = [] if terms.kind.counts_sets else [terms.fact(terms.words.name, objective)]
    if mu is None:
        return figure
    return [*figure, Fact("Sets made (μ)", mu), Fact("Whole sets", whole_sets(mu))]

"""The first line of a report: the goal's figure, and what it means to a planner."""

import math
from decimal import ROUND_FLOOR, Decimal

from bronfeld_cli.model.solution import Solution, forgiven, meets, whole_sets
from bronfeld_cli.writing.figures import number
from bronfeld_cli.writing.report import Fact
from bronfeld_cli.writing.reports.terms import Terms
from bronfeld_cli.writing.screen import Look


def headline(solution: Solution) -> str:
    terms, mu = Terms.of(solution.plan, solution.goal), solution.mu or 0.0
    if solution.goal == "sets":
        maker = "the plant and its stock" if solution.plan.stock.any() else "the plant"
        return f"{stated_mu(mu)}: {maker} can make {complete_sets(mu)}"
    best = f"the {terms.words.best}" + ("" if solution.status == "optimal" else " found")
    if solution.sets_asked is not None:
        asked = number(solution.sets_asked)
        is_beyond = not meets(solution.upper_bound or 0.0, solution.sets_asked)
        is_proved = is_beyond or solution.status == "optimal"
        verdict = f"{asked} cannot be made" if is_proved else f"no plan for {asked} was found"
        meaning = f"{best} for {complete_sets(mu)}; {verdict}"
    elif solution.goal != "profit":
        meaning = f"{best} that makes {complete_sets(solution.aim.sets)}"
    elif solution.aim.sets > 0:
        meaning = f"{best} while making at least {complete_sets(solution.aim.sets)}"
    else:
        meaning = f"{best} that the plant can earn"
    return f"{stated_figure(terms, solution.objective)}: {meaning}"


def headline_look(solution: Solution) -> Look:
    if solution.sets_asked is not None:
        return "bad"
    is_met = solution.goal != "sets" or bool(solution.whole_sets)
    return "good" if is_met and solution.status != "limit" else "warning"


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
    figure = [] if terms.goal == "sets" else [terms.fact(terms.words.name, objective)]
    if mu is None:
        return figure
    return [*figure, Fact("Sets made (μ)", mu), Fact("Whole sets", whole_sets(mu))]

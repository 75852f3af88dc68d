"""The report of `check`."""

from collections.abc import Sequence
from itertools import compress

from bronfeld_cli.horizon.review import HorizonReview
from bronfeld_cli.model.review import Review
from bronfeld_cli.model.tolerances import DISTINCT
from bronfeld_cli.writing.figures import counted, listed, number, percent
from bronfeld_cli.writing.report import (
    SCHEMA,
    Constants,
    Fact,
    Report,
)
from bronfeld_cli.writing.reports import charts, summary
from bronfeld_cli.writing.reports.bottleneck import need_names
from bronfeld_cli.writing.reports.check_tables import limiting_needs, review_tables
from bronfeld_cli.writing.reports.headline import complete_sets, stated_figure, stated_mu, totals
from bronfeld_cli.writing.reports.horizon import Timeline
from bronfeld_cli.writing.reports.terms import Terms
from bronfeld_cli.writing.reports.unrolled import by_owner, has_timeline, period_fields, unrolled


def check_report(review: Review, what_if: Sequence[str] = ()) -> Report:
    plan, best = review.plan, review.best
    terms = Terms.of(plan, best.goal)
    shown = review_tables(review, terms)
    limiting = list(compress(plan.products, review.limiting.tolist()))
    verdict = {
        "feasible": not review.faults,
        "mu": review.mu,
        "best_mu": review.best_mu,
        "gain": review.gain,
    }
    goal: Constants = {
        "goal": best.goal,
        "objective": review.objective,
        "best_objective": review.best_objective,
        "saving": review.saving,
        "falls_short": review.falls_short,
    }
    faults, *others = shown.values()
    if isinstance(review, HorizonReview) and has_timeline(plan):
        timeline = Timeline(review.balances)
        others = [*timeline.tables(), *(by_owner(plan, table) for table in others)]
        drawn = timeline.charts()
    else:
        drawn = charts.allocation_charts(shown["machines"], shown["products"], terms)
    return Report(
        headline=_headline(review, terms),
        look="bad" if review.faults or review.falls_short else "plain",
        checks=best.checks,
        facts=[
            *_standing(review, terms),
            *_comparison(review, terms),
            *summary.rule_facts(unrolled(best).plan, review.runs),
            *summary.plan_facts(plan, what_if, best.read_as),
        ],
        tables=list(filter(len, [faults, *others])),
        totals=totals(terms, review.objective, review.mu),
        charts=drawn,
        document={
            "schema": SCHEMA,
            **verdict,
            "best_status": best.status,
            "upper_bound": best.upper_bound,
            **goal,
            "objective_bound": best.objective_bound,
            "highs_ran": review.highs_ran,
            "time_unit": best.time_unit,
            "read_as": best.read_as,
            "checks": best.checks,
            **period_fields(plan),
            "limiting_products": limiting,
            "faults": shown["faults"],
            "machines": shown["machines"],
            **shown,
        },
        rows={"faults": shown["faults"]},
        constants={**verdict, "limiting_product": limiting[0] if limiting else None},
        added_constants={} if terms.kind.counts_sets else goal,
    )


def _headline(review: Review, terms: Terms) -> str:
    if review.faults:
        return f"This allocation cannot be run: it has {counted(len(review.faults), 'fault')}"
    if review.mu is None:
        return f"{stated_figure(terms, review.objective)}: this allocation can be run"
    figure = (
        stated_mu(review.mu) if terms.kind.counts_sets else stated_figure(terms, review.objective)
    )
    asked = f", not {number(review.best.aim.sets)}" if review.falls_short else ""
    return f"{figure}: this allocation makes {complete_sets(review.mu)}{asked}"


def _standing(review: Review, terms: Terms) -> list[Fact]:
    facts = [Fact("Faults", "none", "the allocation can be run", look="good")]
    if review.faults:
        remark = "overloads count; impossible pairs make nothing"
        facts = [terms.fact(f"{terms.words.name} as written", review.objective, remark)]
    if review.mu is not None and (terms.kind.counts_sets or review.falls_short):
        names = need_names(review.plan, limiting_needs(review))
        facts.append(Fact("Limited by", listed(names), look="bottleneck"))
    return facts


def _comparison(review: Review, terms: Terms) -> list[Fact]:
    best, words = review.best, terms.words
    label = "Best μ" if terms.kind.counts_sets else f"{words.best.title()} {words.name.lower()}"
    remarks = ["optimal"]
    if best.status != "optimal":
        label, remarks = f"{label} found", [f"bound {terms.figure(best.objective_bound)}"]
    if best.aim.sets > 0:
        remarks.append(f"for {complete_sets(best.aim.sets)}")
    if review.highs_ran:
        remarks.append("with HiGHS")
    return [terms.fact(label, review.best_objective, ", ".join(remarks)), _offer(review, terms)]


def _offer(review: Review, terms: Terms) -> Fact:
    label = "Gain on offer" if review.best.aim.sign < 0 else "Saving on offer"
    saving, own = review.saving, review.objective
    if review.falls_short:
        return Fact(label, "not comparable", "this allocation makes fewer sets")
    if saving <= 0:
        return Fact(label, "none")
    remark = ""
    if terms.kind.counts_sets and saving >= own > 0:
        remark = (
            f"the best makes {number(review.best_objective / own, 'amount')} times as many sets"
        )
    elif own > 0:
        change = "more" if review.best.aim.sign < 0 else "less"
        remark = f"{percent(saving / own)} {change}" + " sets" * terms.kind.counts_sets
    if not terms.kind.chooses_output and 0 < review.best.aim.sets * (1 + DISTINCT) < (
        review.mu or 0.0
    ):
        remark += (
            f", partly by making fewer sets; --sets {number(review.mu or 0.0)} asks for as many"
        )
    return terms.fact(label, saving, remark.removeprefix(", "))._replace(look="good")

"""What titles and headings say about a plan's units. Nothing is ever converted."""

from bronfeld_cli.names import fold
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import Context, quoted
from bronfeld_cli.reading.layouts.tables import Margin, Margins, Pairs
from bronfeld_cli.reading.words import Role


def check_units(rates: Pairs, margins: Margins, title: str, context: Context) -> None:
    """Ask if the rates are called cycle times, and warn if there are several units of time."""
    origin = rates.machines.sheet.origin
    for text in [*rates.titles, title] if context.rates_are is None else []:
        if words.mentions_cycle_times(text) or words.role_of(text) == "cycle":
            context.fault(
                f"{origin}: {quoted(text)} suggests cycle times; give --rates-are time-per-unit, "
                "or --rates-are units-per-time if they are rates"
            )
            return
    of_rates = [words.time_unit(rates.titles[0]), *map(words.rate_unit, rates.titles[1:])]
    claims = [(unit, f"the rates go by {unit}") for unit in of_rates]
    for role in ("time", "time_step", "min_run"):
        if role in margins:
            unit = _unit(margins[role], role)
            claims.append((unit, f"the {role.replace('_', ' ')} is in {unit}"))
    first = {unit: claim for unit, claim in reversed(claims) if unit}
    if len(first) > 1:
        told = dict.fromkeys(claim for _, claim in claims if claim in first.values())
        context.notice(
            f"{origin}: {' but '.join(told)}; nothing was converted, so bring them to one unit"
        )


def _unit(margin: Margin, role: Role) -> str | None:
    if kinds.DURATION in margin.lines.sheet.kind[margin.lines.rows, margin.column]:
        return "hours"
    heading = fold(margin.heading)
    # The first word of `min run` is not minutes.
    return words.time_unit(heading[3:] if role == "min_run" else heading)

"""Numbers and lists of names, rounded and shortened for people."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import OPTIMAL_GAP
from bronfeld_cli.writing.report import Column, Fact, Style

NO_LIMIT = "no limit"
NO_CAPACITY = "no capacity"  # the load of a machine or a limit that has work and nothing available
NAMES_LISTED = 8

_DIGITS: dict[Style, int] = {"amount": 4, "margin": 4, "sets": 7, "typed": 15}
_EXACT_DECIMALS = 3  # a column that is exact with this many decimals is never rounded
_MOST_DECIMALS = 8
_HUGE = 1e12
_DUST = 1e-11
_TENTH_PERCENT = 0.001
_MOST_PERCENT = 10  # a greater share reads better as a factor


def number(value: float, style: Style = "sets") -> str:
    """One number in a sentence, with no trailing zeros."""
    if math.isinf(value):
        return NO_LIMIT
    if style not in _DIGITS:
        return percent(value)
    digits = _DIGITS[style]
    if 10 ** (digits - 1) <= abs(value) < _HUGE:
        return f"{value:.1f}".removesuffix(".0")
    return f"{value + 0.0:.{digits}g}"


def measured(value: float, unit: str, style: Style = "sets") -> str:
    """A number with its unit, if that is known."""
    shown = number(value, style)
    if shown == "1" and len(unit) > 1:
        unit = unit.removesuffix("s")
    return f"{shown} {unit}" if unit and math.isfinite(value) else shown


def percent(share: float) -> str:
    """A share in percent. Only nothing is 0%, and only all is 100%."""
    if abs(share) >= _MOST_PERCENT:
        return f"{number(share, 'amount')} times"
    if 0 < abs(share) < 0.01:
        return f"{share * 100:.2g}%"
    if 1 + OPTIMAL_GAP < share < 1 + _TENTH_PERCENT:
        return f"{100 + float(f'{(share - 1) * 100:.1g}'):.9g}%"
    return f"{min(share, 0.999) if share < 1 else share:.1%}".replace(".0%", "%")


def fact_value(fact: Fact) -> str:
    if isinstance(fact.value, float):
        return measured(fact.value, fact.unit, fact.style)
    return str(fact.value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], few: int = NAMES_LISTED) -> str:
    """The names, or the first few and how many more there are."""
    shown = names if len(names) <= few + 1 else names[:few]
    text = ("; " if any("," in name for name in shown) else ", ").join(shown) or "none"
    return text if shown is names else f"{text} and {len(names) - len(shown):,} more"


def largest_first(amounts: Floats, describe: Callable[[int], str], few: int = NAMES_LISTED) -> str:
    """The places with an amount above 0, as `listed` gives them. Only those shown are described."""
    order = np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts > 0)]
    shown = [describe(k) for k in order[: few + 1].tolist()]
    return listed(shown + [""] * (len(order) - len(shown)), few)


def in_period(label: str) -> str:
    """What follows a name to say when. A bare number would read as an amount."""
    return f" in {'period ' * label.isdigit()}{label}" if label else ""


def decimals(values: Floats, style: Style) -> int | None:
    """The decimal places that suit a whole column, or None if it needs exponents."""
    sizes = np.sort(np.abs(values[np.isfinite(values) & (swept(values, style) != 0)]))
    if not len(sizes):
        return 0
    if sizes[-1] >= _HUGE:
        return None
    typical = sizes[len(sizes) // 2]
    places = max(1, _DIGITS[style] - 1 - math.floor(math.log10(typical)))
    for fewer in range(min(max(places, _EXACT_DECIMALS), _MOST_DECIMALS) + 1):
        if (np.abs(sizes.round(fewer) - sizes) <= _DUST * sizes).all():
            return fewer
    return places if places <= _MOST_DECIMALS else None


def cells(column: Column) -> list[str]:
    """A column as text, its numbers with one count of decimals so that they line up."""
    values = column.values
    if isinstance(values, list):
        return values
    if values.dtype.kind == "b":
        return ["yes" if flag else "" for flag in values.tolist()]
    numbers = swept(values.astype(np.float64), column.style)
    if column.style not in _DIGITS:
        return [_share_cell(share, column.style) for share in numbers.tolist()]
    places = decimals(numbers, column.style)
    return [_cell(value, places, _DIGITS[column.style]) for value in numbers.tolist()]


def _share_cell(share: float, style: Style) -> str:
    if math.isnan(share):
        return ""
    if style == "load" and math.isinf(share):
        return NO_CAPACITY
    if style == "load" and share < _MOST_PERCENT:
        is_all_but_full = OPTIMAL_GAP < abs(share - 1) < _TENTH_PERCENT  # which is not 100.0%
        return f"{1 + math.copysign(_TENTH_PERCENT, share - 1) if is_all_but_full else share:.1%}"
    return number(share, "share")


def swept(values: Floats, style: Style) -> Floats:
    """In a margin, what rounding left of a 0 is 0."""
    if style != "margin":
        return values
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    return np.where(np.abs(values) < _DUST * largest, 0.0, values)


def _cell(value: float, places: int | None, digits: int) -> str:
    if not math.isfinite(value):
        return "" if math.isnan(value) else NO_LIMIT
    if not value:
        return "0"
    if places is None:
        return f"{value:.{digits - 1}e}"
    if abs(value) < 10.0**-places / 2:
        return f"{value:.0e}"
    return f"{value:.{places}f}"

"""`--set-time` and `--set-assortment`: the changed plan, and the changes in words."""

from collections.abc import Sequence
from typing import NamedTuple

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.calendar import place_of
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold, nearest
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.writing.figures import measured
from bronfeld_cli.writing.reports.terms import Terms

Key = str | tuple[str, str]  # a name, or a name and a period


class _Table(NamedTuple):
    """What an option changes."""

    what: str
    owner: str
    names: tuple[str, ...]
    periods: tuple[str, ...]
    values: Floats  # a row for each period
    unit: str = ""


def changed(
    plan: Plan, set_time: Sequence[tuple[str, float]], set_assortment: Sequence[tuple[str, float]]
) -> tuple[Plan, list[str]]:
    """The last setting for a name holds."""
    own, periods = plan.by_period, plan.periods.labels if plan.periods else ()
    regular, unit = own.time - own.overtime, Terms.of(plan).time
    times = _Table("time", "machine", plan.machines, periods, regular, unit)
    orders = _Table("assortment", "product", plan.products, periods, own.assortment)
    time, assortment = _matched(times, set_time), _matched(orders, set_assortment)
    words = [_in_words(times, *change) for change in time.items()]
    words += [_in_words(orders, *change) for change in assortment.items()]
    return plan.with_changes(time=time, assortment=assortment), words


def _matched(table: _Table, settings: Sequence[tuple[str, float]]) -> dict[Key, float]:
    """Under the plan's own spelling. Those for one period come last, and so stand above others."""
    try:
        matched = {_key(table, text): value for text, value in settings}
    except InputError as error:
        raise InputError(f"--set-{table.what}: {error}") from None
    return dict(sorted(matched.items(), key=lambda item: isinstance(item[0], tuple)))


def _key(table: _Table, text: str) -> Key:
    """A name may hold `@` too, so the whole text is tried first."""
    if (name := _spelled(text, table.names)) is not None:
        return name
    if table.periods and "@" in text:
        text, _, period = text.rpartition("@")
        if (name := _spelled(text, table.names)) is not None:
            return name, table.periods[place_of(period, table.periods)]
    close = nearest(text, table.names)
    hint = f"did you mean {close!r}?" if close else f"use a name such as {table.names[0]!r}"
    raise InputError(f"the plan has no {table.owner} named {text!r}; {hint}")


def _spelled(name: str, names: tuple[str, ...]) -> str | None:
    if name in names:
        return name
    wanted = fold(name)
    alike = [other for other in names if fold(other) == wanted]
    return alike[0] if len(alike) == 1 else None


def _in_words(table: _Table, key: Key, value: float) -> str:
    name, period = key if isinstance(key, tuple) else (key, None)
    before, when = table.values[:, table.names.index(name)], ""
    if period is not None:
        before, when = before[[table.periods.index(period)]], f" in {period}"
    elif len(before) > 1:
        when = " in every period"
    was = " to ".join(measured(x, table.unit, "typed") for x in sorted({min(before), max(before)}))
    return f"{table.what} of {name}{when} is {measured(value, table.unit, 'typed')}, not {was}"

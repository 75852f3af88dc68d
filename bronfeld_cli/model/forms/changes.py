"""What-if changes to the time of machines and to the assortment."""

from collections.abc import Mapping

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.calendar import place_of
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.forms.building import check_amounts
from bronfeld_cli.model.plan_data import PlanData

# By name, for every period, or by name and period.
Changes = Mapping[str, float] | Mapping[str | tuple[str, str], float]


def apply_changes(plan: PlanData, time: Changes, assortment: Changes) -> None:
    """Change a plan that is still being built. A machine keeps its overtime, on top of its time."""
    own, had_assortment = plan.by_period, plan.has_assortment
    regular = _changed(plan, own.time - own.overtime, time, plan.machines, "machine")
    ordered = _changed(plan, own.assortment, assortment, plan.products, "product")
    plan.set_by_period(own._replace(time=regular + own.overtime, assortment=ordered))
    check_amounts(plan, had_assortment)


def _changed(
    plan: PlanData, values: Floats, changes: Changes, names: tuple[str, ...], what: str
) -> Floats:
    values = values.copy()
    for key, value in changes.items():
        name, period = key if isinstance(key, tuple) else (key, None)
        if name not in names:
            raise InputError(f"the plan has no {what} named {name!r}")
        if period is not None and plan.periods is None:
            raise InputError(f"the plan has no periods; change {name!r} without {period!r}")
        rows = slice(None) if period is None else place_of(period, plan.by_period.labels)
        values[rows, names.index(name)] = value
    return values

"""A further column in any of its forms, turned into rows with the positions of their owners."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.given import Given, Owner
from bronfeld_cli.model.names import nearest
from bronfeld_cli.model.plan_data import PlanData
from bronfeld_cli.model.values import floats


def as_given(plan: PlanData, role: str, owners: Sequence[Owner], value: Any) -> list[Given]:
    """A number, an array, a dict, a series or a frame as rows. A list of such tables may do too."""
    if isinstance(value, Given):
        tables = [value]
    elif isinstance(value, list) and all(
        isinstance(x, Given) or hasattr(x, "items") for x in value
    ):
        tables = [table for part in value for table in as_given(plan, role, owners, part)]
    elif hasattr(value, "columns"):
        tables = _of_frame(plan, role, owners, value)
    elif hasattr(value, "items"):
        tables = [_of_mapping(plan, role, owners, value)]
    else:
        tables = [_of_array(plan, role, owners, floats(value, role))]
    for table in tables:
        if table.owner not in (None, *owners):
            raise InputError(f"{role} is given per {' or '.join(owners)}, not per {table.owner}")
    return tables


def _of_array(plan: PlanData, role: str, owners: Sequence[Owner], array: Floats) -> Given:
    m, n, needs = len(plan.time), len(plan.assortment), len(plan.demand)
    if array.ndim == 0:
        return Given(array.reshape(1))
    if array.shape == (m, needs) and "rate" in owners:
        return Given(array[plan.machine, plan.need], plan.machine, need=plan.need)
    fitting = [Given(array, machine=np.arange(m))] * (array.shape == (m,) and "machine" in owners)
    fitting += [Given(array, product=np.arange(n))] * (array.shape == (n,) and "product" in owners)
    if len(fitting) != 1:
        raise InputError(
            f"{role} must be one number, or one for each {' or '.join(owners)}; "
            "a dict, a series or a frame says whose each is"
        )
    return fitting[0]


def _of_frame(plan: PlanData, role: str, owners: Sequence[Owner], frame: Any) -> list[Given]:
    keys = [key for key in ("machine", "product", "operation") if key in list(frame.columns)]
    if keys and len(frame.columns) == len(keys) + 1:
        frame = frame.set_index(keys)
    if len(frame.columns) == 1 and str(frame.columns[0]) not in (*plan.products, *plan.machines):
        return as_given(plan, role, owners, frame.iloc[:, 0])
    machines = set(plan.machines)
    if machines.issuperset(map(str, frame.columns)) > machines.issuperset(map(str, frame.index)):
        frame = frame.T
    machine = places_of(frame.index, plan.machines, "machine", role)
    values = floats(np.where(frame.isna(), np.nan, frame), role)
    key, places = _work(plan, role, list(frame.columns))
    by_column = {key: np.tile(places, len(machine))}
    return [Given(values.ravel(), machine.repeat(len(places)), **by_column)]


def _of_mapping(plan: PlanData, role: str, owners: Sequence[Owner], mapping: Any) -> Given:
    items = list(mapping.items())
    if items and all(hasattr(inner, "items") for _, inner in items):
        items = [((outer, name), x) for outer, inner in items for name, x in inner.items()]
    keys = [key if isinstance(key, tuple) else (key,) for key, _ in items]
    if len({tuple(map(str, key)) for key in keys}) != len(keys):
        raise InputError(f"{role} has a name twice; keep one")
    values = floats([value for _, value in items], role)
    leading, width = {str(key[0]) for key in keys}, max(map(len, keys), default=1)
    machines, products = (len(leading & set(names)) for names in (plan.machines, plan.products))
    if width == 1 and machines == products > 0 and {"machine", "product"} <= set(owners):
        raise InputError(f"{role} has names of both machines and products; give it as a frame")
    if width == 1:
        by_machine = "machine" in owners and ("product" not in owners or machines > products)
    else:
        by_machine = "rate" in owners and (machines >= products or not plan.has_operations)
    machine = None
    if by_machine:
        machine = places_of([key[0] for key in keys], plan.machines, "machine", role)
        if width == 1:
            return Given(values, machine)
    rest = [key[by_machine:] for key in keys]
    key, places = _work(plan, role, [names[0] if len(names) == 1 else names for names in rest])
    return Given(values, machine, **{key: places})


def _work(plan: PlanData, role: str, names: list[Any]) -> tuple[str, Ints]:
    """Products by their names, or needs by a product and an operation each."""
    if not any(isinstance(name, tuple) for name in names):
        return "product", places_of(names, plan.products, "product", role)
    operations = plan.needs.operation or ()
    known = [
        f"{plan.products[j]}, {x}" for j, x in zip(plan.needs.product, operations, strict=False)
    ]
    spelled = [", ".join(map(str, name)) for name in names]
    return "need", places_of(spelled, known, "product and operation", role)


def places_of(wanted: Any, names: Sequence[str], what: str, table: str) -> Ints:
    """Where each wanted name stands. One that is unknown is refused, with the nearest."""
    index = {name: place for place, name in enumerate(names)}
    for name in map(str, wanted):
        if name not in index:
            hint = f"; did you mean {meant!r}?" if (meant := nearest(name, names)) else ""
            raise InputError(f"{table}: the plan has no {what} named {name!r}{hint}")
    return np.array([index[str(name)] for name in wanted], dtype=np.int32)

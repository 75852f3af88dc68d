"""A further column of a plan, as rows that each say whose value they hold."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import nearest
from bronfeld_cli.model.values import floats

if TYPE_CHECKING:
    from bronfeld_cli.model.plan import Plan

Owner = Literal["rate", "machine", "product"]


class Given(NamedTuple):
    """Values with the positions of their owners. NaN is "not given". With no owner, one for all."""

    values: Floats
    machine: Ints | None = None
    product: Ints | None = None
    need: Ints | None = None

    @property
    def owner(self) -> Owner | None:
        if self.product is None and self.need is None:
            return None if self.machine is None else "machine"
        return "product" if self.machine is None else "rate"

    @property
    def specificity(self) -> int:
        """A rate beats an operation, that a product, that a machine, and that everything."""
        return (None, "machine", "product", "rate").index(self.owner) * 2 + (self.need is not None)

    def per_machine(self, plan: "Plan") -> Floats:
        return self._spread(self.machine, len(plan.time))

    def per_product(self, plan: "Plan") -> Floats:
        product = self.product if self.need is None else plan.needs.product[self.need]
        return self._spread(product, len(plan.assortment))

    def per_need(self, plan: "Plan") -> Floats:
        if self.need is None:
            return self.per_product(plan)[plan.needs.product]
        return self._spread(self.need, len(plan.demand))

    def per_pair(self, plan: "Plan") -> Floats:
        if self.machine is None:
            return self.per_need(plan)[plan.need]
        key, own = (self.product, plan.product) if self.need is None else (self.need, plan.need)
        if key is None:
            return self.per_machine(plan)[plan.machine]
        if not len(key):
            return np.full(len(own), np.nan)
        width = len(plan.demand)
        keys, wanted = self.machine.astype(np.int64) * width + key, plan.machine * np.int64(width)
        order, wanted = np.argsort(keys, kind="stable"), wanted + own
        row = order.take(np.searchsorted(keys[order], wanted), mode="clip")
        return np.where(keys[row] == wanted, self.values[row], np.nan)

    def whose(self, plan: "Plan", row: int) -> str:
        """The owner of a row, in words that follow the name of the column."""
        names = [] if self.machine is None else [plan.machines[self.machine[row]]]
        if self.need is not None:
            names.append(plan.need_name(self.need[row]))
        elif self.product is not None:
            names.append(plan.products[self.product[row]])
        return f" of {' for '.join(map(repr, names))}" if names else ""

    def _spread(self, places: Ints | None, count: int) -> Floats:
        spread = np.full(count, np.nan)
        spread[slice(None) if places is None else places] = self.values
        return spread


def as_given(plan: "Plan", role: str, owners: Sequence[Owner], value: Any) -> list[Given]:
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


def _of_array(plan: "Plan", role: str, owners: Sequence[Owner], array: Floats) -> Given:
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


def _of_frame(plan: "Plan", role: str, owners: Sequence[Owner], frame: Any) -> list[Given]:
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


def _of_mapping(plan: "Plan", role: str, owners: Sequence[Owner], mapping: Any) -> Given:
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


def _work(plan: "Plan", role: str, names: list[Any]) -> tuple[str, Ints]:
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

"""Whose a further field's numbers are, among the machines, products and operations of a plan."""

from functools import cached_property

import numpy as np

from bronfeld_cli.model.arrays import Flags, Ints, sorted_set
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.given import Given
from bronfeld_cli.model.names import fold_all
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Entries
from bronfeld_cli.reading.guessing.layouts.marks import tell_of_sums
from bronfeld_cli.reading.guessing.layouts.repeats import Repeats, depends_on
from bronfeld_cli.reading.guessing.roles import USES
from bronfeld_cli.reading.guessing.roster import Roster, suggestion
from bronfeld_cli.reading.guessing.words import Role

# The nearest name is looked for, for this many names that the plan lacks.
_MOST_STRAYS = 50


class Owners:
    def __init__(self, plan: Plan, are_stages: bool, context: Context) -> None:
        self._plan, self._context = plan, context
        self._has_operations = plan.has_operations and not are_stages
        self.rosters: dict[Role, Roster] = {
            "machine": Roster(plan.machines, "machine"),
            "product": Roster(plan.products, "product"),
        }

    def given(self, entries: Entries, is_hourly: bool = False) -> Given:
        """The numbers by their owners' positions. Those that a list repeats count once."""
        field, use = entries.field, USES[entries.role]
        if not field.owners <= field.names.keys():
            return self._of_operations(entries)
        owners = sorted(use.owners_among(field.owners))
        places = {owner: self._places(entries, owner) for owner in owners}
        is_per_need = "rate" in use.per or entries.role in ("max_time", "max_machines")
        if (
            self._has_operations
            and "operation" in field.names
            and "product" in places
            and is_per_need
        ):
            places["operation"] = self._needs(entries, places["product"])
        is_known: Flags = np.all([at >= 0 for at in places.values()], axis=0)
        entries, places = entries.take(is_known), {who: at[is_known] for who, at in places.items()}

        if "rate" in use.per and use.counts == "money" and len(places) > 1 and not field.across:
            places = self._repeated(entries, places, is_hourly) or places
        if entries.role == "stock" and field.table and len(field.owners) == 1:
            # A table of its own may have a line for each store.
            tell_of_sums(entries, Repeats.of(places["product"]), "product", self._context)
            sums = np.bincount(places["product"], entries.value).astype(np.float64)
            return Given(sums, product=np.arange(len(sums)))
        whose: Role = "product" if "product" in places else "machine"
        first = entries.agreed(Repeats.of(*places.values()), whose, self._context)
        machine, product, need = (
            places[owner][first] if owner in places else None
            for owner in ("machine", "product", "operation")
        )
        return Given(entries.value[first], machine, product if need is None else None, need)

    def _of_operations(self, entries: Entries) -> Given:
        """The number of each operation, for every product that needs it."""
        field, code = entries.field, entries.code("operation")
        if "rate" not in USES[entries.role].per and not entries.role.startswith("max_"):
            raise InputError(
                f"{field.sheet.origin}: {field.called} is given per operation; "
                "give it for each product"
            )
        steps = fold_all(self._plan.needs.operation or ())
        self.rosters["operation"] = Roster([*dict.fromkeys(steps)], "operation")
        place = self._places(entries, "operation")
        first = entries.agreed(Repeats.of(code), "operation", self._context)
        values = np.full(len(self.rosters["operation"].names) + 1, np.nan)
        values[place[first]] = entries.value[first]
        values = values[self.rosters["operation"].look_up(steps)]
        need = np.flatnonzero(~np.isnan(values))
        return Given(values[need], need=need)

    def _repeated(
        self, entries: Entries, places: dict[Role, Ints], is_hourly: bool
    ) -> dict[Role, Ints] | None:
        """A routing repeats a machine's hourly cost, or a product's cost, on each of its rows."""
        owner: Role = "machine" if is_hourly else "product"
        if owner not in places or not depends_on(entries.value, places[owner]):
            return None
        if not is_hourly:
            if not self._plan.has_operations or self._is_of_operations(entries):
                return None
            self._context.say(
                f"{entries.field.called} counts once for a product, not for each operation."
            )
        return {owner: places[owner]}

    def _is_of_operations(self, entries: Entries) -> bool:
        field = entries.field
        is_named = words.mentions(field.key, "operation op step machining операции обработки")
        return is_named or len(self._plan.demand) == len(self._plan.products)

    def _places(self, entries: Entries, owner: Role) -> Ints:
        """A name that the plan lacks is left out, unless it is near one that has no number."""
        lines, roster, context = (
            entries.field.names[owner].lines,
            self.rosters[owner],
            self._context,
        )
        found, code = roster.look_up(lines.keys), entries.code(owner)
        strays = sorted_set(code[found[code] < 0]).tolist()
        strays = [k for k in strays if not context.ignores(lines.keys[k])]
        if strays:
            lacking = np.delete(np.arange(len(roster.names)), found[found >= 0]).tolist()
            names = [roster.names[k] for k in lacking]
            meant = {k: suggestion(lines.names[k], names) for k in strays[:_MOST_STRAYS]}
            context.faults(
                [k for k in meant if meant[k] or not lines.keys[k]],
                lambda k: (
                    f"{lines.place(k)}: the plan has no {owner} {quoted(lines.names[k])}"
                    f"{meant[k]}; mend the name, or give --ignore {quoted(lines.names[k])}"
                ),
            )
            shown = listed(strays, lambda k: quoted(lines.names[k]))
            context.not_used(f"{entries.field.called} for {shown}", f"the plan has no such {owner}")
        return found[code]

    @cached_property
    def _need_places(self) -> dict[tuple[int, str], int]:
        needs = self._plan.needs
        keys = zip(needs.product.tolist(), fold_all(needs.operation or ()), strict=True)
        return {key: k for k, key in enumerate(keys)}

    def _needs(self, entries: Entries, product: Ints) -> Ints:
        keys, code = entries.field.names["operation"].lines.keys, entries.code("operation")
        wanted = zip(product.tolist(), map(keys.__getitem__, code.tolist()), strict=True)
        need = np.array([self._need_places.get(key, -1) for key in wanted], dtype=np.int32)
        if len(strays := np.flatnonzero((need < 0) & (product >= 0) & (entries.value != 0))):
            shown = listed(
                strays,
                lambda k: (
                    f"{quoted(entries.name('operation', k))} of "
                    f"{quoted(entries.name('product', k))}"
                ),
            )
            self._context.not_used(
                f"{entries.field.called} for {shown}", "the plan has no such operation"
            )
        return need

"""What the numbers of a field are for: the table of roles, and how a heading gets one."""

from collections.abc import Collection
from typing import Literal, NamedTuple, cast

from bronfeld_cli.model.rules import RULES, Rule
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.words import Role


class Use(NamedTuple):
    """`per` lists whose numbers they can be, where "rate" is a machine and a product together.

    A role is applied `always`, only when `asked` with --use, or when a `goal` needs it.
    `counts` is what its numbers measure, and `effect` says in `Read as` what they do.
    """

    per: tuple[Role, ...]
    when: Literal["always", "asked", "goal"]
    counts: Literal["time", "amount", "money", "number"]
    effect: str

    def owners_among(self, owners: Collection[Role]) -> set[Role]:
        """The names that count. A machine's number holds whatever product stands beside it."""
        return {owner for owner in owners if "rate" in self.per or owner in self.per}


def _use_of(rule: Rule) -> Use:
    """A heading such as `Max hours` beside a product need not be a rule."""
    when: Literal["always", "asked"] = "always" if rule.owner == "machine" else "asked"
    return Use((rule.owner,), when, "time" if rule.is_time else "number", rule.column)


_ANY: tuple[Role, ...] = ("rate", "machine", "product")

# In the order in which they are applied.
USES: dict[Role, Use] = {
    "allowed": Use(_ANY, "always", "number", "says which machine may make what"),
    "batch": Use(_ANY, "asked", "amount", "is the number made in one cycle"),
    "overtime": Use(("machine",), "asked", "time", "is further time at hand"),
    "count": Use(("machine",), "asked", "number", "multiplies each machine's time"),
    "efficiency": Use(_ANY, "asked", "number", "multiplies the rates"),
    "stock": Use(("product",), "asked", "amount", "is on hand, and need not be made"),
    "setup": Use(_ANY, "asked", "time", "is the set-up time of every run"),
    **{cast(Role, name): _use_of(rule) for name, rule in RULES.items()},
    "cost": Use(_ANY, "goal", "money", "is a cost"),
    "price": Use(("product",), "goal", "money", "is earned per unit"),
    "profit": Use(("rate", "product"), "goal", "money", "is earned per unit, net of costs"),
    "min": Use(("product",), "goal", "amount", "is the least output"),
    "max": Use(("product",), "goal", "amount", "is the most that sells"),
    "penalty": Use(("product",), "goal", "money", "is paid per unit short"),
    "holding_cost": Use(("product",), "goal", "money", "is paid per unit in stock"),
    "overtime_cost": Use(("machine",), "goal", "money", "is paid on top for overtime"),
}
# Whose numbers the time and the assortment are.
OWNER: dict[Role, Role] = {"time": "machine", "assortment": "product"}
# Whatever stands under these headings must be a yes or a no.
SURELY_ALLOWED = ("allowed", "capable")
# What --use takes: `operation`, `order` and `period` are columns of names.
USABLE: tuple[Role, ...] = ("operation", "order", "period", *USES)

_ONLY_A_NUMBER = ("number", "count", "units", "nos", "число", "штук", "шт", "единиц")


def role_for(key: str, owners: Collection[Role], context: Context, title: str = "") -> Role | None:
    """The role of numbers under this heading that belong to these owners.

    `title` is that of a table with no other numbers. It speaks for a heading such as `Qty`.
    """
    if named := context.named_role(key):
        return named
    if title and (named := context.named_role(title)):
        return named
    role = words.role_of_numbers(key)
    titled = words.role_of_numbers(title) if title and words.is_plain(key) else None
    role = titled if titled in USES or role is None else role
    if {*owners} == {"machine"}:
        role = _of_a_machine(key, role)
    elif role == "time" and words.mentions(key, "mould mold tool die форма оснастка"):
        role = "max_time"
    elif role == "time" and {*owners} == {"product"}:
        role = "max_time" if words.mentions(key, "max maximum limit макс лимит") else "cycle"
    is_of_names = words.role_of(key) in ("machine", "product", "operation") or words.names_orders(
        key
    )
    if is_of_names and role != "count":
        return None
    return role if role is None or fits(role, owners) else None


def fits(role: Role, owners: Collection[Role]) -> bool:
    """Whether numbers of these owners can have the role. A list repeats those of one owner."""
    if role in OWNER:
        return OWNER[role] in owners
    per = USES[role].per if role in USES else ("machine",) if role == "periods" else _ANY
    return len(owners) == 2 or any(owner in per for owner in owners)


def _of_a_machine(key: str, role: Role | None) -> Role | None:
    """Beside a machine, a quantity is of machines, and any time is the time that it has."""
    bare = words.bare_form(key)
    if (role == "assortment" and words.is_plain(key)) or bare in _ONLY_A_NUMBER:
        return "count"
    if words.role_of(key) == "machine" and bare.endswith(("s", "ов")) and " " not in bare:
        return "count"
    is_cycle = words.measure_of(key).per_amount or words.mentions(key, "cycle takt цикла")
    if role in ("max_time", "allocation") or (role == "cycle" and not is_cycle):
        return "time"
    if role is None and words.mentions(key, "length") and words.measure_of(key).time:
        return "time"
    if role in ("rate", None) and words.mentions(key, "rate wage ставка"):
        is_paid = words.mentions(key, "hourly labour labor wage machine burden ставка")
        return "cost" if is_paid and not words.measure_of(key).amount else role
    return role

"""The standard tables and their columns."""

from collections.abc import Iterable
from typing import NamedTuple

from bronfeld_cli.model.names import nearest
from bronfeld_cli.reading.context import quoted

FORMAT = 1


class Schema(NamedTuple):
    """The columns of a table. Those that are not `required` may be left out, or left blank."""

    keys: tuple[str, ...]
    numbers: tuple[str, ...]
    required: tuple[str, ...]
    adds_up: bool = False  # whether a key may be repeated

    @property
    def columns(self) -> tuple[str, ...]:
        return self.keys + self.numbers


def _schema(keys: str, numbers: str, adds_up: bool = False) -> Schema:
    """From names, of which those that end in `?` are optional."""
    required = tuple(name for name in f"{keys} {numbers}".split() if not name.endswith("?"))
    keys, numbers = keys.replace("?", ""), numbers.replace("?", "")
    return Schema(tuple(keys.split()), tuple(numbers.split()), required, adds_up)


TABLES = {
    "about": _schema("key value?", ""),
    "rates": _schema("machine product operation?", "rate cost? time_cost? profit? setup?"),
    "time": _schema("machine period?", "time overtime?"),
    "assortment": _schema("product period?", "assortment"),
    "machines": _schema("machine", "cost? overtime_cost? time_step? min_run? max_products?"),
    "products": _schema(
        "product",
        "stock? cost? price? profit? min? max? max_time? max_machines? holding_cost? penalty?",
    ),
    "operations": _schema("product operation", "max_time? max_machines?"),
    "limits": _schema("limit period?", "available"),
    "usage": _schema("limit machine? product?", "per_hour? per_unit?", adds_up=True),
}


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """The fault of a table, a column or a key that the format lacks."""
    known = list(known)
    meant = nearest(name, known)
    fix = f"did you mean {meant!r}?" if meant else f"remove it, or name it {_either(known)}"
    return f"there is no {what} named {quoted(name)}; {fix}"


def _either(names: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

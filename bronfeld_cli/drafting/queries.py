"""The query of each standard table, from the parts that select its numbers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bronfeld_cli.drafting.selects import Select
from bronfeld_cli.reading.standard.schema import TABLES

# These multiply a table's main column, and have none of their own.
_FACTORS = {"efficiency": "rates", "batch": "rates", "allowed": "rates", "count": "time"}
_HOMES = {"rate": "rates", "available": "limits", "per_hour": "usage", "per_unit": "usage"}
_HOMES |= {"time": "time", "overtime": "time", "assortment": "assortment", "setup": "rates"}
# Rows of these add up, if their orders or dates tell them apart.
ADDED_UP = {"time": "machine", "assortment": "product", "stock": "product"}


class Part(NamedTuple):
    """`adds_up` says that every row counts. Otherwise rows with the same names are one."""

    role: str
    select: Select
    adds_up: bool = False


class _Rows(NamedTuple):
    """Parts that stand on the same rows of one input, with a name for the value of each."""

    keys: dict[str, str]
    parts: dict[str, Part]


def home_of(role: str, owners: set[str]) -> tuple[str, str] | None:
    """The table and the column that take a role's numbers."""
    of_work = bool(owners & {"product", "operation"})
    if table := _FACTORS.get(role):
        return table, TABLES[table].numbers[0]
    if table := _HOMES.get(role):
        return table, role
    if role == "time_cost" and not of_work:
        return "machines", "cost"
    if role in ("cost", "profit", "time_cost") and (owners != {"product"} or role == "time_cost"):
        return "rates", role
    tables = ["operations"] * ("operation" in owners) + ["products" if of_work else "machines"]
    return next(((table, role) for table in tables if role in TABLES[table].numbers), None)


def query_of(table: str, parts: Sequence[tuple[str, Part]], are_stages: bool = False) -> str:
    """`parts` are listed with their columns. The first gives the rows of rates and time."""
    groups, names = _grouped(table, parts)
    is_joined = len(groups) > 1
    values = {
        name: name if is_joined else part.select.value
        for group in groups
        for name, part in group.parts.items()
    }
    columns = {
        column: _combined(column, [(parts[k][1], values[name]) for k, name in own])
        for column, own in names.items()
    }
    if not is_joined:
        return _select(groups[0], columns, are_stages)
    join = "LEFT" if table in ("rates", "time") else "FULL"
    sources = [f"{next(iter(group.parts))}_rows" for group in groups]
    lines = []
    for k, (source, group) in enumerate(zip(sources, groups, strict=True)):
        keys = {key: f"CAST({sql} AS VARCHAR)" for key, sql in group.keys.items()}
        own = {name: part.select.value for name, part in group.parts.items()}
        inner = _select(group._replace(keys=keys), own, are_stages and not k)
        lines.append(f"{source} AS (\n  " + inner.replace("\n", "\n  ") + "\n)")
    selected = [*groups[0].keys, *["operation"] * are_stages, *_named(columns)]
    joins = [
        f"\n{join} JOIN {source} USING ({', '.join(group.keys)})"
        for source, group in zip(sources[1:], groups[1:], strict=True)
    ]
    return (
        f"WITH {', '.join(lines)}\n{_listed('SELECT', selected)}\nFROM {sources[0]}{''.join(joins)}"
    )


def one_for_each(owner: str, column: str, rates: Select) -> str:
    """A table that gives 1 to every machine or product of the rates."""
    return f"SELECT DISTINCT {rates.keys[owner]} AS {owner}, 1 AS {column}\n{_body(rates, True)}"


def _grouped(
    table: str, parts: Sequence[tuple[str, Part]]
) -> tuple[list[_Rows], dict[str, list[tuple[int, str]]]]:
    """The groups, and for each column its parts: their places, and the names of their values."""
    groups: list[_Rows] = []
    names: dict[str, list[tuple[int, str]]] = {}
    for k, (column, part) in enumerate(parts):
        keys = {key: part.select.keys[key] for key in TABLES[table].keys if key in part.select.keys}
        earlier = sum(other.role == part.role for _, other in parts[:k])
        name = f"{part.role}_{earlier + 1}" if earlier else part.role
        names.setdefault(column, []).append((k, name))
        for group in groups:
            first = next(iter(group.parts.values()))
            if _on_same_rows(first.select, part.select) and keys.items() <= group.keys.items():
                group.parts[name] = part
                break
        else:
            groups.append(_Rows(keys, {name: part}))
    return groups, names


def _on_same_rows(one: Select, other: Select) -> bool:
    return (one.source, one.condition) == (other.source, other.condition)


def _combined(column: str, values: list[tuple[Part, str]]) -> str:
    """Factors multiply, costs add up, and of set-ups the one with the most names wins."""
    if column == "setup" and len(values) > 1:
        ranks = {"machine": 1, "product": 2, "operation": 0.5}
        values = sorted(values, key=lambda x: -sum(ranks.get(key, 0) for key in x[0].select.keys))
        return f"coalesce({', '.join(sql for _, sql in values)})"
    if column in ("rate", "time"):
        return " * ".join(f"coalesce({x}, 1)" if part.role in _FACTORS else x for part, x in values)
    return " + ".join(sql for _, sql in values)


def _select(rows: _Rows, columns: dict[str, str], are_stages: bool) -> str:
    first, keys = next(iter(rows.parts.values())), dict(rows.keys)
    select = first.select
    if are_stages:
        keys["operation"] = keys["machine"]
    body = _body(select, len(rows.parts) == 1 or first.role in ("rate", "time"))
    lines = {key: sql for key, sql in select.keys.items() if key not in keys}
    if first.role in ("per_hour", "per_unit") or not (lines or select.has_repeats or first.adds_up):
        return f"{_listed('SELECT', _named(keys | columns))}\n{body}"
    if first.adds_up:
        sums = {column: f"sum({sql})" for column, sql in columns.items()}
        return f"{_listed('SELECT', _named(keys | sums))}\n{body}\nGROUP BY ALL"
    if "order" in lines and first.role in ADDED_UP:
        # An order stands on several rows, and counts once.
        inner = _listed("SELECT DISTINCT", _named(keys | {"line": lines["order"]} | columns))
        sums = {column: f"sum({column})" for column in columns}
        inner = f"{inner}\n{body}".replace("\n", "\n  ")
        return f"{_listed('SELECT', [*keys, *_named(sums)])}\nFROM (\n  {inner}\n)\nGROUP BY ALL"
    return f"{_listed('SELECT DISTINCT', _named(keys | columns))}\n{body}"


def _body(select: Select, without_blanks: bool) -> str:
    conditions = [select.condition, *[select.filled] * without_blanks]
    where = " AND ".join(filter(None, conditions))
    return f"FROM {select.source}" + f"\nWHERE {where}" * bool(where)


def _named(columns: dict[str, str]) -> Iterator[str]:
    for name, sql in columns.items():
        alias = '"limit"' if name == "limit" else name
        yield alias if sql in (name, f'"{name}"') else f"{sql} AS {alias}"


def _listed(opening: str, items: Sequence[str] | Iterator[str]) -> str:
    items = list(items)
    line = f"{opening} {', '.join(items)}"
    return line if len(line) <= 96 else f"{opening}\n  " + ",\n  ".join(items)

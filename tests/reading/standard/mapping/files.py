"""A small plant's exports, and a mapping file over them."""

from tests.reading.plans import write

EXPORTS = {
    "speeds": "line,item,per_hour|Lathe,Bolt,30|Lathe,Nut,60|Press,Nut,90",
    "shifts": "line,hours|Lathe,5|Press,6|Lathe,3",
    "orders": "item,qty|Bolt,1|Nut,0.5|Nut,1.5",
}
QUERIES = {
    "rates": "SELECT line AS machine, item AS product, per_hour AS rate FROM speeds",
    "time": "SELECT line AS machine, sum(hours) AS time FROM shifts GROUP BY line",
    "assortment": "SELECT item AS product, sum(qty) AS assortment FROM orders GROUP BY item",
}


def mapping(inputs=(), name="plan.toml", **changes):
    """`changes` are other exports, in which a bar ends a line, or other queries."""
    entries = {export: f'file = "{export}.csv"' for export in EXPORTS} | dict(inputs)
    for export, text in EXPORTS.items():
        write(changes.pop(export, text).replace("|", "\n"), f"{export}.csv")
    lines = ["format = 1", 'time_unit = "h"', "[inputs]"]
    lines += [f"{export} = {{ {entry} }}" for export, entry in entries.items()]
    lines += ["[tables]", *(f"{x} = '''{sql} '''" for x, sql in (QUERIES | changes).items())]
    return write("\n".join(lines), name)

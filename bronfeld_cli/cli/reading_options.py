"""The flags that say how a plan is read, shared by every command that reads one."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

_FILE = click.Path(allow_dash=True)

# Each key is a keyword of `read_plan`, and names its flag.
_FLAGS: dict[str, dict[str, Any]] = {
    "time": {"type": _FILE, "metavar": "FILE", "help": "Take the machines' time from this file."},
    "assortment": {"type": _FILE, "metavar": "FILE", "help": "Take the assortment from this file."},
    "period": {"metavar": "FIRST[..LAST]", "help": "Plan only these periods."},
    "bucket": {
        "type": click.Choice(["day", "week", "month", "all"]),
        "help": "Gather dated orders and calendars into such periods; all makes one.",
    },
    "strict": {
        "is_flag": True,
        "help": "Guess nothing: take only standard tables or a mapping file.",
    },
    "use": {
        "metavar": "ROLE[=NAME]",
        "multiple": True,
        "help": "Apply the column, row or sheet with this role, such as count, efficiency, stock "
        "or setup. May be repeated.",
    },
    "machines_are": {
        "type": click.Choice(["alternatives", "stages"]),
        "help": "Use stages if a product must pass every machine that has a number for it.",
    },
    "one_of_each": {"is_flag": True, "help": "A set is one of every product."},
    "rates_are": {
        "type": click.Choice(["units-per-time", "time-per-unit"]),
        "help": "Use time-per-unit if the rates are cycle times.",
    },
    "rate_unit": {
        "metavar": "UNIT",
        "help": "The unit of time in the rates: s, min, h, or a length such as 8h.",
    },
    "time_unit": {"metavar": "UNIT", "help": "The same for the machines' time."},
    "decimal": {
        "type": click.Choice(["point", "comma", ".", ","]),
        "metavar": "[point|comma]",
        "help": "The decimal mark, for numbers such as 1,520.",
    },
    "encoding": {"metavar": "NAME", "help": "The encoding of CSV files, such as cp1250."},
    "sheet": {"metavar": "NAME", "help": "The sheet that holds the rates."},
    "time_name": {"metavar": "NAME", "help": "The column, row or sheet that holds the time."},
    "assortment_name": {
        "metavar": "NAME",
        "help": "The row, column or sheet that holds the assortment.",
    },
    "machine_name": {"metavar": "NAME", "help": "The column that names the machines."},
    "product_name": {"metavar": "NAME", "help": "The column that names the products."},
    "rate_name": {"metavar": "NAME", "help": "The column that holds the rates in a list."},
    "ignore": {
        "metavar": "NAME",
        "multiple": True,
        "help": "Leave out this row, column, operation or sheet. May be repeated.",
    },
}


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the reading flags, and pass them to `command` as one dict named `reading`."""

    @wraps(command)
    def gather(*args: Any, **options: Any) -> Any:
        reading = {keyword: options.pop(keyword) for keyword in _FLAGS}
        return command(*args, reading=reading, **options)

    for keyword, settings in reversed(_FLAGS.items()):
        click.option(f"--{keyword.replace('_', '-')}", keyword, **settings)(gather)
    return gather


def inputs_of(path: str, reading: dict[str, Any]) -> list[Path]:
    """The files that a plan is read from under these flags, which are never overwritten."""
    from bronfeld_cli.reading import input_files

    return input_files(path, reading["time"], reading["assortment"], reading["use"])

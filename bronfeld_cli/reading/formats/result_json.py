"""The allocation in a JSON result."""

import json

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.values import LARGEST
from bronfeld_cli.reading.context import Context


def json_entries(
    text: bytes, origin: str, context: Context
) -> tuple[list[str], list[str], list[str], list[str], list[float]]:
    """The machine, product, operation, period and time of each entry in the `allocation` list."""
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{origin}: the JSON is damaged or cut short ({error}); write it again"
        ) from None
    entries = document.get("allocation") if isinstance(document, dict) else document
    if not isinstance(entries, list):
        raise InputError(
            f"{origin}: there is no 'allocation' list; use the result of `bronfeld solve`"
        )
    context.faults(
        [k for k, entry in enumerate(entries) if not _is_run(entry)],
        lambda k: (
            f"{origin}, allocation entry {k + 1}: this is not a run; give it a 'machine', "
            "a 'product' and a 'time' of 0 or more"
        ),
    )
    context.stop_on_faults()
    machine, product = ([str(entry[key]) for entry in entries] for key in ("machine", "product"))
    operation, period = (
        ["" if entry.get(key) is None else str(entry[key]) for entry in entries]
        for key in ("operation", "period")
    )
    return machine, product, operation, period, [float(entry["time"]) for entry in entries]


def _is_run(entry: object) -> bool:
    return (
        isinstance(entry, dict)
        and all(
            type(entry.get(key)) in (str, int) and entry[key] != ""
            for key in ("machine", "product")
        )
        and type(entry.get("time")) in (int, float)
        and 0 <= entry["time"] <= LARGEST
    )

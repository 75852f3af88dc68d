"""Where a reader found a plan's numbers, which is what a mapping file is drafted from."""

from collections.abc import Mapping
from typing import NamedTuple

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.reading.cells.sheet import Sheet


class Located(NamedTuple):
    """Cells of one meaning. All positions are those of `sheet`, which may be flipped.

    `down` and `across` are keyed by machine, product, operation, period, order or limit.
    """

    role: str  # rate, time, assortment, a further column of the plan, or one of limits or usage
    sheet: Sheet
    rows: Ints
    columns: Ints
    down: Mapping[str, int]  # the column that names each row
    across: Mapping[str, int] = {}  # the row that names each column
    factor: float = 1.0  # the plan's number is this times the cell's
    is_inverse: bool = False  # or else this divided by the cell's, as for a cycle time
    # With a column of units: its position, and the two above for each text in it.
    units: tuple[int, Mapping[str, tuple[float, bool]]] | None = None

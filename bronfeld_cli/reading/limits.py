"""How large an input may be. Every limit on a file leaves room for more than ten million rates."""

from bronfeld_cli.model.errors import InputError

FILE_BYTES = 1_000_000_000
UNPACKED_BYTES = 1_000_000_000
CELLS = 50_000_000
# A workbook's cell holds 32,767 characters, and one sentence of a result may have a dozen names.
LONGEST_NAME = 1000
# For all the queries of a mapping file, but the rows are those of one result.
QUERY_SECONDS = 30
QUERY_BYTES = 2_000_000_000
QUERY_ROWS = 5_000_000


def check_file_size(size: int, origin: str) -> None:
    if size > FILE_BYTES:
        raise InputError(
            f"{origin}: the file is over the limit of {FILE_BYTES:,} bytes; "
            "remove the columns that the plan does not need, or shorten the names"
        )


def check_unpacked_size(size: int, origin: str) -> None:
    if size > UNPACKED_BYTES:
        raise InputError(
            f"{origin}: the workbook unpacks to {size:,} bytes, over the limit of "
            f"{UNPACKED_BYTES:,}; save the plan's tables as CSV files"
        )


def check_cells(count: int, origin: str) -> None:
    if count > CELLS:
        raise InputError(
            f"{origin}: the table is over the limit of {CELLS:,} cells, blank ones included; "
            "give the rates as a list with the columns machine, product and rate"
        )

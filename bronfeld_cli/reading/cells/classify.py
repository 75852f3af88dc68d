"""The kind and value of millions of pieces of text at once.

`kinds.read_text` is the definition. Plain numbers take an array path that gives the same
answers, and any other text is read once however often it occurs.
"""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.arrays import Flags, Floats, Ints
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.kinds import Kinds, read_text
from bronfeld_cli.reading.cells.spans import Spans

_BATCH = 1 << 15  # pieces at a time: the work arrays stay in the processor's cache
_TWIN_BATCH = 1 << 18
_LONGEST = 32
_POWERS = np.array([float(10**power) for power in range(23)])  # all exact in binary


def classify(spans: Spans) -> tuple[Kinds, Floats, Ints]:
    """Each piece's kind, its value, and a piece with the same text that many equals share."""
    kind, value = plain_numbers(spans)
    twin = np.arange(len(kind), dtype=np.int32)
    rest = np.flatnonzero(kind == kinds.TEXT)
    for first in range(0, len(rest), _TWIN_BATCH):
        batch = rest[first : first + _TWIN_BATCH]
        twin[batch] = batch[spans.take(batch).twins()]
    twin_of_rest = twin[rest]
    leaders = rest[twin_of_rest == rest]
    twin[leaders] = leaders[spans.take(leaders).twins()]
    twin[rest] = twin_of_rest = twin[twin_of_rest]

    leaders = leaders[twin[leaders] == leaders]
    leaders = leaders[~_is_a_word(spans.take(leaders))]
    if len(leaders):
        kind[leaders], value[leaders] = np.transpose(
            [read_text(text) for text in spans.take(leaders).decode()]
        )
        kind[rest], value[rest] = kind[twin_of_rest], value[twin_of_rest]
    return kind, value, twin


def plain_numbers(spans: Spans) -> tuple[Kinds, Floats]:
    """Read the pieces such as 12, 1.5, 1,5 and 1.5e3. The others are left as TEXT or BLANK."""
    data = np.frombuffer(spans.data, np.uint8)
    kind = (spans.size > 0).view(np.uint8) * np.uint8(kinds.TEXT)
    value = np.full(len(kind), np.nan)
    likely = (data[spans.start] - ord("0") < 10) & (spans.size > 0) & (spans.size <= _LONGEST)
    candidates = np.flatnonzero(likely)
    for first in range(0, len(candidates), _BATCH):
        batch = candidates[first : first + _BATCH]
        kind[batch], value[batch] = _read_batch(spans.take(batch))
    return kind, value


def _is_a_word(spans: Spans) -> Flags:
    """Pieces that start with a Latin letter which starts no dash and no error."""
    letter = np.frombuffer(spans.data, np.uint8)[spans.start] | 0x20
    return np.isin(letter, np.frombuffer(b"abdfghijklmopqrstuvwxyz", np.uint8))


def _read_batch(spans: Spans) -> tuple[Kinds, Floats]:
    size = spans.size.astype(np.uint8)
    place = np.arange(size.max(), dtype=np.uint8)[:, None]
    chars = np.ascontiguousarray(spans.window(len(place)).T)
    chars *= place < size
    digit = chars - np.uint8(ord("0"))
    is_digit, is_comma = digit < 10, chars == ord(",")
    is_mark = is_comma | (chars == ord("."))
    digits, marks, comma = _count(is_digit), _count(is_mark), is_comma.any(axis=0)
    decimals = np.where(marks == 1, size - 1 - _count(is_mark * place), 0)

    plain = (digits + marks == size) & (marks <= 1)
    kind = np.where(marks == 0, np.uint8(kinds.NUMBER), comma + np.uint8(kinds.POINT))
    may_be_grouped = plain & (decimals == 3) & (size <= 7) & (chars[0] != ord("0"))
    kind += may_be_grouped * np.uint8(kinds.POINT_OR_GROUP - kinds.POINT)

    whole = np.zeros(len(size), dtype=np.uint64)
    for shift, addend in zip(is_digit * np.uint8(9) + np.uint8(1), digit * is_digit, strict=True):
        whole *= shift
        whole += addend
    known = plain & (digits - (chars[0] == ord("0")) <= 18)
    value = _divide(whole * known, _POWERS[decimals * known])

    if not known.all():
        exponents = _count(chars | 0x20 == ord("e"))
        signs = _count((chars == ord("-")) | (chars == ord("+")))
        scientific = (exponents == 1) & (marks <= 1) & (digits + marks + signs + 1 == size)
        long = np.flatnonzero((plain | scientific) & ~known)
        with suppress(ValueError):  # a name such as 1e-2-3: `read_text` sorts them out
            value[long] = _convert(chars[:, long])
            known[long] = True
        kind[~known], value[~known] = kinds.TEXT, np.nan
    return kind, value


def _count(flags: Flags | NDArray[np.uint8]) -> NDArray[np.uint8]:
    counts: NDArray[np.uint8] = flags.view(np.uint8).sum(axis=0, dtype=np.uint8)
    return counts


def _convert(chars: NDArray[np.uint8]) -> Floats:
    """The numbers in the columns of `chars`, by NumPy's general and slower conversion."""
    rows = np.ascontiguousarray(chars.T)
    rows[rows == ord(",")] = ord(".")
    with np.errstate(over="ignore"):
        return rows.view(f"S{len(chars)}").ravel().astype(np.float64)


def _divide(whole: NDArray[np.uint64], power: Floats) -> Floats:
    """`whole / power` with one rounding, also where `whole` has too many digits for a float."""
    rounded = whole.view(np.int64).astype(np.float64)
    quotient = rounded / power
    if whole.max() <= 2**53:
        return quotient
    # Dekker's product gives quotient × power exactly, and so the remainder.
    (a, b), (c, d) = _halves(quotient), _halves(power)
    product = quotient * power
    lost = ((a * c - product) + a * d + b * c) + b * d
    remainder = (rounded - product) - lost + (whole.view(np.int64) - rounded.astype(np.int64))
    corrected: Floats = quotient + remainder / power
    return corrected


def _halves(values: Floats) -> tuple[Floats, Floats]:
    scaled = values * (2.0**27 + 1)
    high = scaled - (scaled - values)
    return high, values - high

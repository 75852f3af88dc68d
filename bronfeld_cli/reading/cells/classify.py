"""The kind and value of millions of pieces of text at once.

`kinds.read_text` is the definition. Plain numbers take an array path that gives the same
answers, and any other text is read once however often it occurs.
"""

from contextlib import suppress
from itertools import chain, product

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.kinds import Kinds, read_text
from bronfeld_cli.reading.cells.spans import Spans, distinct

_SECONDS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-"
_BATCH = 1 << 16  # pieces at a time: the work arrays stay in the processor's cache
_LONGEST = 32
_POWERS = np.array([float(10**power) for power in range(23)])  # all exact in binary


def _word_openings() -> Flags:
    """The first two bytes, as a little-endian number, that show a word which is no keyword."""
    table = np.zeros((256, 256), dtype=bool)
    initials = "".join({word[0] + word[0].upper() for word in kinds.KEYWORDS if word.isascii()})
    pairs = map("".join, product(initials, _SECONDS))
    taken = {word[:length] for word in kinds.KEYWORDS for length in (1, 2)}
    for opening in chain(pairs, map(chr, range(ord("А"), ord("я") + 1))):
        first, second = opening.encode()
        table[second, first] = opening.lower() not in taken
    return table.ravel()


_OPENS_A_WORD = _word_openings()


def classify(spans: Spans) -> tuple[Kinds, Floats]:
    """Each piece's kind, and its value if it is a number."""
    kind, value, unsure = plain_numbers(spans)
    if len(unsure):
        pieces = spans.take(unsure)
        leaders, group = distinct(pieces.twins(), len(unsure))
        read = np.array([read_text(text) for text in pieces.take(leaders).decode()])
        kind[unsure], value[unsure] = read[:, 0].astype(np.uint8)[group], read[:, 1][group]
    return kind, value


def plain_numbers(spans: Spans) -> tuple[Kinds, Floats, Ints]:
    """Read the pieces such as 12, 1.5, 1,5 and 1.5e3. The others are left as TEXT or BLANK.

    Also returns which of those left as TEXT may yet be something else.
    """
    kind, value = np.empty(len(spans.size), dtype=np.uint8), np.empty(len(spans.size))
    data = np.frombuffer(spans.data, np.uint8)
    unsure = [np.empty(0, dtype=np.intp)]
    for first in range(0, len(kind), _BATCH):
        batch = slice(first, first + _BATCH)
        pieces = Spans(spans.data, spans.start[batch].astype(np.intp), spans.size[batch])
        lead, filled = data.take(pieces.start), pieces.size > 0
        kind[batch], value[batch] = filled * np.uint8(kinds.TEXT), np.nan
        likely = np.flatnonzero((lead - ord("0") < 10) & filled & (pieces.size <= _LONGEST))
        if len(likely):
            kind[batch][likely], value[batch][likely] = _read_batch(pieces.take(likely))
        texts = np.flatnonzero((kind[batch] == kinds.TEXT) & ~_starts_no_keyword(lead))
        opening = data[1:].take(pieces.start.take(texts)) * np.uint16(256) + lead.take(texts)
        unsure.append(first + texts[~_OPENS_A_WORD.take(opening)])
    return kind, value, np.concatenate(unsure)


def _starts_no_keyword(lead: NDArray[np.uint8]) -> Flags:
    """The first bytes that are Latin letters with which no keyword starts."""
    letter = lead | 0x20
    is_free: Flags = letter - ord("a") < 26
    for initial in {word.encode()[0] for word in kinds.KEYWORDS}:
        is_free &= letter != initial
    return is_free


def _read_batch(spans: Spans) -> tuple[Kinds, Floats]:
    size = spans.size.astype(np.uint8)
    place = np.arange((size.max() + 3) // 4 * 4, dtype=np.uint8)[:, None]
    chars = np.ascontiguousarray(spans.window(len(place)).T)
    chars *= place < size
    digit = chars - np.uint8(ord("0"))
    is_digit, is_comma = digit < 10, chars == ord(",")
    is_mark = is_comma | (chars == ord("."))
    digits, marks, comma = _count(is_digit), _count(is_mark), is_comma.any(axis=0)
    decimals = (marks == 1) * (size - 1 - _count(is_mark * place))

    plain = (digits + marks == size) & (marks <= 1)
    kind = (marks > 0) * (comma + np.uint8(kinds.POINT - kinds.NUMBER)) + np.uint8(kinds.NUMBER)
    may_be_grouped = plain & (decimals == 3) & (size <= 7) & (chars[0] != ord("0"))
    kind += may_be_grouped * np.uint8(kinds.POINT_OR_GROUP - kinds.POINT)

    whole = _join_digits(is_digit * np.uint8(9) + np.uint8(1), digit * is_digit)
    known = plain & (digits - (chars[0] == ord("0")) <= 18)
    value = _divide(whole * known, _POWERS.take(decimals * known))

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


def _join_digits(shift: NDArray[np.uint8], digit: NDArray[np.uint8]) -> NDArray[np.uint64]:
    """Horner's rule down each column. Rows are joined in fours first, in narrow integers."""
    digit, shift = digit[::2] * shift[1::2] + digit[1::2], shift[::2] * shift[1::2]
    wide = shift[1::2].astype(np.uint16)
    whole = np.zeros(digit.shape[1], dtype=np.uint64)
    for factor, addend in zip(shift[::2] * wide, digit[::2] * wide + digit[1::2], strict=True):
        whole *= factor
        whole += addend
    return whole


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

"""Many pieces of text in one buffer, so that millions of cells need no Python objects."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.arrays import Ints

WIDEST = 256
# Every buffer ends with this, so that a window of up to WIDEST bytes never leaves it.
PADDING = bytes(WIDEST)

_LOW_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Spans(NamedTuple):
    """Piece k is the `size[k]` bytes of UTF-8 from `data[start[k]]`."""

    data: bytes
    start: Ints
    size: Ints

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Spans":
        pieces = [text.encode(errors="replace") for text in texts]
        size = np.fromiter(map(len, pieces), np.int64, len(pieces))
        return cls(b"".join([*pieces, PADDING]), size.cumsum() - size, size)

    def take(self, which: Ints | slice) -> "Spans":
        return Spans(self.data, self.start[which], self.size[which])

    def decode(self) -> list[str]:
        data, bounds = self.data, zip(self.start.tolist(), self.size.tolist(), strict=True)
        return [data[start : start + size].decode(errors="replace") for start, size in bounds]

    def window(self, width: int) -> NDArray[np.uint8]:
        """The `width` bytes from each piece's start, a row for each."""
        count = len(self.data) - width + 1
        windows = np.ndarray((count,), f"V{width}", self.data, strides=(1,))
        return windows[self.start].view(np.uint8).reshape(-1, width)

    def twins(self) -> Ints:
        """For each piece, one piece with the same text, which its equals name too.

        A piece longer than WIDEST names itself.
        """
        twin = np.arange(len(self.start), dtype=np.int32)
        words = (np.minimum(self.size, WIDEST + 1) + 7) >> 3
        for count in range(int(words.min(initial=1)), min(words.max(initial=0), WIDEST // 8) + 1):
            group = np.flatnonzero(words == count)
            if len(group):
                twin[group] = group[_equal_rows(self.take(group)._words(count))]
        return twin

    def _words(self, count: int) -> NDArray[np.uint64]:
        """Pieces that are all `count` words long, with zeros past their ends."""
        words = self.window(8 * max(count, 1)).view("<u8")
        words[:, -1] &= _LOW_BYTES[self.size - 8 * max(count - 1, 0)]
        return words


def distinct(numbers: Ints, below: int) -> tuple[Ints, Ints]:
    """`np.unique` with its inverse, without a sort, for numbers from 0 to `below` - 1."""
    seen = np.zeros(below, dtype=bool)
    seen[numbers] = True
    found = np.flatnonzero(seen)
    rank = np.empty(below, dtype=np.int32)
    rank[found] = np.arange(len(found))
    return found, rank[numbers]


def _equal_rows(words: NDArray[np.uint64]) -> Ints:
    """For each row, one row equal to it, found with a hash table.

    One row wins each slot and stands for its equals. The other rows try again.
    """
    key = np.zeros(len(words), dtype=np.uint64)
    for word in words.T:
        key ^= word
        key *= _MIXER
    equal = np.empty(len(words), dtype=np.intp)
    left = np.arange(len(words))
    while len(left):
        bits = len(left).bit_length()
        key ^= key >> np.uint64(32)
        key *= _MIXER
        slot = (key >> np.uint64(64 - bits)).view(np.int64)
        table = np.empty(1 << bits, dtype=np.int32)
        table[slot] = np.arange(len(left), dtype=np.int32)
        winner = table[slot]
        equal[left] = left[winner]
        lost = np.flatnonzero((words != words.take(winner, axis=0)).any(axis=1))
        left, key, words = left[lost], key[lost], words[lost]
    return equal

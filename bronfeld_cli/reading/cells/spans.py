"""Many pieces of text in one buffer, so that millions of cells need no Python objects."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.model.arrays import Flags, Ints

WIDEST = 256
# Every buffer ends with this, so that a window of up to WIDEST bytes never leaves it.
PADDING = bytes(WIDEST)

_FEW = 50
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

    def take(self, which: Ints) -> "Spans":
        return Spans(self.data, self.start.take(which), self.size.take(which))

    def decode(self) -> list[str]:
        if len(self.start) > _FEW and (texts := self._decode_joined()):
            return texts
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
        shortest, longest = int(self.size.min(initial=WIDEST)), int(self.size.max(initial=0))
        counts = range((shortest + 7) // 8, (min(longest, WIDEST) + 7) // 8 + 1)
        if len(counts) == 1 and longest <= WIDEST:
            return _equal_rows(self._words(counts[0]))
        twin, words = np.arange(len(self.start)), (self.size + 7) >> 3
        for count in counts:
            group = np.flatnonzero(words == count)
            if len(group):
                twin[group] = group[_equal_rows(self.take(group)._words(count))]
        return twin

    def _decode_joined(self) -> list[str] | None:
        """Decode short pieces as one text, parted by zero bytes, unless they hold such bytes."""
        if (width := int(self.size.max()) + 1) > WIDEST:
            return None
        chars, place = self.window(width), np.arange(width)
        chars[np.arange(len(chars)), self.size] = 0
        texts = chars[place <= self.size[:, None]].tobytes().decode(errors="replace").split("\0")
        return texts[:-1] if len(texts) == len(chars) + 1 else None

    def _words(self, count: int) -> NDArray[np.uint64]:
        """Pieces that are all `count` words long, with zeros past their ends."""
        words = self.window(8 * max(count, 1)).view("<u8")
        words[:, -1] &= _LOW_BYTES.take(self.size - 8 * max(count - 1, 0))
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
    starts_a_run = np.append(True, _differ(words[1:], words[:-1]))
    if 2 * np.count_nonzero(starts_a_run) < len(words):
        heads = np.flatnonzero(starts_a_run)
        return heads[_equal_rows(words[heads])].repeat(np.diff(heads, append=len(words)))
    key = words[:, 0] * _MIXER
    for word in words.T[1:]:
        key ^= word
        key *= _MIXER
    key ^= key >> np.uint64(32)
    return _match(words, key)


def _match(words: NDArray[np.uint64], key: NDArray[np.uint64]) -> Ints:
    bits = len(key).bit_length()
    key *= _MIXER
    slot = (key >> np.uint64(64 - bits)).view(np.int64)
    table = np.empty(1 << bits, dtype=np.intp)
    table[slot] = np.arange(len(key))
    equal = table.take(slot)
    lost = np.flatnonzero(_differ(words, words.take(equal, axis=0)))
    if len(lost):
        equal[lost] = lost[_match(words[lost], key[lost] ^ key[lost] >> np.uint64(32))]
    return equal


def _differ(left: NDArray[np.uint64], right: NDArray[np.uint64]) -> Flags:
    differ: Flags = left[:, 0] != right[:, 0]
    for k in range(1, left.shape[1]):
        differ |= left[:, k] != right[:, k]
    return differ

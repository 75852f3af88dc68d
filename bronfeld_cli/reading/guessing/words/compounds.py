"""Headings that are written as one word, such as `PartNum` and `CapacityHours`."""

import re
from functools import lru_cache

from bronfeld_cli.reading.cells import unit_names
from bronfeld_cli.reading.cells.text import stem, stem_set, stems
from bronfeld_cli.reading.guessing.words import vocabulary

_HEADINGS = [
    *vocabulary.NAMES.values(),
    *vocabulary.WEAK_NAMES.values(),
    *vocabulary.NUMBERS.values(),
]
KNOWN_WORDS = frozenset(
    word
    for words in (
        *(words for heading in _HEADINGS for words in heading),
        *vocabulary.PHRASES.values(),
        *(vocabulary.OF_MAKING, vocabulary.TIME_NOUNS, vocabulary.COUNT_WORDS),
        *(unit_names.UNIT_WORDS, unit_names.EVERY_WORDS, ("per", "prod", "workshop", "size")),
    )
    for word in words
)
# Shorter words are found in too many names.
_PARTS = {word for word in KNOWN_WORDS if len(word) > 2} | {"id", "no", "nr", "op", "wc", "of"}
_JOINED = re.compile(r"(?<![^\W_])(set|change|make|on|in|at|т)[-_ ](up|over|ready|hand|шт|пз)")
_LONG_WORD = re.compile(r"(?<![^\W_])[a-z]{5,30}(?![^\W_])")


@lru_cache(maxsize=1024)
def spaced(key: str) -> str:
    """The heading with its known words parted by spaces, and `set-up` as one word."""
    return _LONG_WORD.sub(lambda word: _parted(word[0]) or word[0], _JOINED.sub(r"\1\2", key))


def mentions(key: str, text: str) -> bool:
    """Whether a heading has any of the words in `text`, in any form."""
    return not stems(spaced(key)).isdisjoint(stem_set(text))


def _parted(word: str) -> str | None:
    if stem(word) in _PARTS:
        return word
    for end in range(len(word) - 2, 1, -1):
        if stem(word[:end]) in _PARTS and (rest := _parted(word[end:])):
            return f"{word[:end]} {rest}"
    return None

"""What the word lists share: how they are written, and how names are tested against them."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
_RUSSIAN_ENDINGS = {
    *("ами", "ями", "ого", "его", "ому", "ему", "ией", "ием", "ия", "ию", "ии", "ая", "ую"),
    *(vowel + end for vowel in "ыи" for end in "хйем"),
    *(vowel + end for vowel in "ое" for end in "йемв"),
    *(vowel + end for vowel in "ая" for end in "мх"),
    *"аяыиеуюоьй",
}
WORD = re.compile(r"[^\W_]+|[#%$€£₽¥]")


def word_set(text: str) -> frozenset[str]:
    """A set of words and phrases, written with `_` for the space in a phrase."""
    return frozenset(word.replace("_", " ") for word in text.split())


@lru_cache(maxsize=4096)
def stem(word: str) -> str:
    """The word without an English plural or a Russian ending.

    At least three letters stay, so that short words such as `вес` and `gas` are left whole.
    """
    if word.endswith("ies"):
        return f"{word[:-3]}y"
    if word.isascii():
        is_plural = len(word) > 3 and word[-1] == "s" != word[-2] and word[-4:].isalpha()
        return word[:-1] if is_plural else word
    for size in (3, 2, 1):
        if word[-size:] in _RUSSIAN_ENDINGS and len(word) >= size + 3:
            return word[:-size]
    return word


@lru_cache(maxsize=256)
def stem_set(text: str) -> frozenset[str]:
    """A set of words that are known in any of their forms."""
    return frozenset(map(stem, text.split()))


@lru_cache(maxsize=1024)
def stems(key: str) -> frozenset[str]:
    return frozenset(map(stem, WORD.findall(key)))


@lru_cache(maxsize=1024)
def bare_form(key: str) -> str:
    """The heading without punctuation, and without a unit in brackets or after a comma."""
    return " ".join(re.sub(r"[-_.:*?]|(?<=.)[(\[,].*", " ", key).split())


def sieve(keys: Sequence[str], test: Callable[[str], object]) -> list[int]:
    """The keys that pass a test once their digits are zeros.

    Most names differ only in their digits, so a long list takes few tests.
    """
    text = "\n".join([*keys, ""]).encode(errors="replace")
    shapes = text.translate(_DIGITS_TO_ZERO).split(b"\n")[:-1]
    passed = {shape for shape in set(shapes) if test(shape.decode())}
    return [k for k, shape in enumerate(shapes) if shape in passed] if passed else []

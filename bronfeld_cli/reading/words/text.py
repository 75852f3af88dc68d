"""What the word lists share: how they are written, and how names are tested against them."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
# At least three letters stay, so that short words such as `вес` and `gas` are left whole.
_ENDING = re.compile(
    r"(?<=[а-я]{3})(?:[ая]ми|[ое]го|[ое]му|и[яюие]|ие[йм]|[ыи][хйем]|[ое][йемв]|ая|ую|[ая][мх]"
    r"|[аяыиеуюоьй])$|(?<=[a-z]{2}[a-rt-z])s$"
)
WORD = re.compile(r"[^\W_]+|[#%$€£₽¥]")


def word_set(text: str) -> frozenset[str]:
    """A set of words and phrases, written with `_` for the space in a phrase."""
    return frozenset(word.replace("_", " ") for word in text.split())


@lru_cache(maxsize=4096)
def stem(word: str) -> str:
    """The word without an English plural or a Russian ending."""
    return f"{word[:-3]}y" if word.endswith("ies") else _ENDING.sub("", word)


@lru_cache(maxsize=256)
def stem_set(text: str) -> frozenset[str]:
    """A set of words that are known in any of their forms."""
    return frozenset(map(stem, text.split()))


def stems(key: str) -> frozenset[str]:
    return frozenset(map(stem, WORD.findall(key)))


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

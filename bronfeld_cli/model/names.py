"""Names of machines and products: how they are matched, and kept as text in a CSV file."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

# A spreadsheet takes a CSV field that starts with one of these signs for a formula. Apostrophes
# before the sign are guarded too, so that `unguard` never takes one that belongs to the name.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")


def guard(name: str) -> str:
    """The name as a CSV field that a spreadsheet shows as text: `=1+1` becomes `'=1+1`."""
    return f"'{name}" if _FORMULA.match(name) else name


def unguard(field: str) -> str:
    """The exact inverse of `guard`."""
    return field[1:] if field.startswith("'") and _FORMULA.match(field) else field


def fold(name: str) -> str:
    """The form in which names are compared: blind to case, spacing and invisible marks."""
    return _folded(name.replace("\0", ""))


def fold_all(names: Sequence[str]) -> list[str]:
    """`fold` for many names at once."""
    text = "\0".join(names)
    if text.count("\0") != len(names) - 1:
        return [fold(name) for name in names]
    return _folded(text).replace(" \0", "\0").replace("\0 ", "\0").split("\0")


def _folded(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _INVISIBLE.sub("", text)).casefold().replace("ё", "е")
    return " ".join(text.lower().split())


def nearest(name: str, names: Iterable[str]) -> str | None:
    """The name that was probably meant, if any is close."""
    from difflib import get_close_matches

    spelled = {sketch(other): other for other in names}
    look = sketch(name)
    close = [look] if look in spelled else get_close_matches(look, spelled, n=1)
    return spelled[close[0]] if close else None


_LOOKALIKES = str.maketrans("авекмнорстух", "abekmhopctyx")


def sketch(name: str) -> str:
    """The name as it looks: Cyrillic letters as their Latin twins, numbers without leading 0s."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", fold(name).translate(_LOOKALIKES))

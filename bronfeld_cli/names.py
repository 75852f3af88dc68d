"""Names of machines and products: how they are matched, and kept as text in a CSV file."""

import re
import unicodedata
from collections.abc import Iterable

# A spreadsheet takes a CSV field that starts with one of these signs for a formula. Apostrophes
# before the sign are guarded too, so that `unguard` never takes one that belongs to the name.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_INVISIBLE = dict.fromkeys(map(ord, "\0\u00ad\u200b\u200e\u200f\u2060\ufeff"))


def guard(name: str) -> str:
    """The name as a CSV field that a spreadsheet shows as text: `=1+1` becomes `'=1+1`."""
    return f"'{name}" if _FORMULA.match(name) else name


def unguard(field: str) -> str:
    """The exact inverse of `guard`."""
    return field[1:] if field.startswith("'") and _FORMULA.match(field) else field


def fold(name: str) -> str:
    """The form in which names are compared: blind to case, spacing and invisible marks."""
    if not (name.isascii() and name.isprintable()):
        name = unicodedata.normalize("NFKC", name.translate(_INVISIBLE))
        name = name.casefold().replace("ё", "е")
    return " ".join(name.lower().split())


def nearest(name: str, names: Iterable[str]) -> str | None:
    """The name that was probably meant, if any is close."""
    from difflib import get_close_matches

    spelled = {_sketch(other): other for other in names}
    sketch = _sketch(name)
    close = [sketch] if sketch in spelled else get_close_matches(sketch, spelled, n=1)
    return spelled[close[0]] if close else None


_LOOKALIKES = str.maketrans("авекмнорстух", "abekmhopctyx")


def _sketch(name: str) -> str:
    """The name as it looks: Cyrillic letters as their Latin twins, numbers without leading 0s."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", fold(name).translate(_LOOKALIKES))

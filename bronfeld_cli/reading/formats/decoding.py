"""From the bytes of a text file to UTF-8."""

import codecs
import re
from collections import deque

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.context import Context

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])
_SAMPLE = 4096
_BLOCK = 1 << 16
# Turns into spaces the signs that both code pages write alike.
_SHARED_SIGNS = bytes.maketrans("\u00a0«»“”„‘’–—…°·•§©®™±µ".encode("cp1252"), b" " * 20)
# About 70% of the letters of Russian text are these, and half as many if its encoding is mistaken.
_COMMONEST = "оеаинтсрвл"
_ENOUGH_LETTERS = 20
_ADVICE = "save the file as CSV UTF-8, or name its encoding with --encoding"


def to_utf8(data: bytes, origin: str, context: Context) -> bytes:
    """Decode by the byte-order mark, else by `--encoding`, else by the look of the bytes."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or context.encoding or _unmarked_utf16(data[:_SAMPLE])
    if encoding is None:
        _refuse_binary(data, origin)
        if data.isascii():
            return data
    try:
        if not (encoding in (None, "utf-8", "utf-8-sig") and _is_utf8(data)):
            data = data.decode(encoding or "utf-8").encode()
    except UnicodeError as error:
        at = getattr(error, "start", 0)
        line = max(data.count(b"\n", 0, at), data.count(b"\r", 0, at)) + 1
        where = f"{origin}, line {line}"
        if encoding:
            name = encoding.removesuffix("-sig")
            raise InputError(f"{where}: the text is not valid {name}; {_ADVICE}") from None
        encoding = _legacy_encoding(data, where)
        context.notice(
            f"{origin} is not UTF-8 and was read as {encoding}; "
            "if names look wrong, give --encoding"
        )
        data = data.decode(encoding, errors="replace").encode()
    _refuse_binary(data, origin)
    return data.removeprefix(codecs.BOM_UTF8)


def _is_utf8(data: bytes) -> bool:
    """Check a block at a time, which is quicker than decoding a large file whole."""
    blocks = (data[first : first + _BLOCK] for first in range(0, len(data), _BLOCK))
    try:
        deque(codecs.iterdecode(blocks, "utf-8"), maxlen=0)
    except UnicodeError:
        return False
    return True


def _unmarked_utf16(sample: bytes) -> str | None:
    """Digits and separators have a zero byte in UTF-16, always on the same side."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(len(sample) / 16, 10 * min(even, odd), 3):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _refuse_binary(data: bytes, origin: str) -> None:
    sample = data[:_SAMPLE]
    controls = len(sample) - len(sample.translate(None, _CONTROLS))
    # Fixed-width exports pad their text with zero bytes.
    padding = sample.count(0) if b"\n" in sample else 0
    if controls - padding > len(sample) / 25 or sample.startswith(
        (b"%PDF", b"\x1f\x8b", b"\x89PNG")
    ):
        raise InputError(
            f"{origin}: this is neither text nor a workbook; save the plan as .xlsx or .csv"
        )


def _legacy_encoding(data: bytes, where: str) -> str:
    as_utf8 = _beyond_ascii(data).decode(errors="replace")
    broken = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\0-\x7f]", as_utf8)) - broken >= broken:
        raise InputError(f"{where}: the text mixes UTF-8 with another encoding; {_ADVICE}")
    if (encoding := code_page(data)) is None:
        raise InputError(f"{where}: the text is not UTF-8, cp1251, cp1252 or koi8-r; {_ADVICE}")
    return encoding


def code_page(data: bytes) -> str | None:
    """KOI8-R or Windows-1251 if the words read as Cyrillic, Windows-1252 if as accented Latin."""
    found = re.findall(rb"[A-Za-z\x80-\xff]+", _beyond_ascii(data).translate(_SHARED_SIGNS))
    words = {word for word in found if not word.isascii()}
    if _are_koi8([word for word in words if re.fullmatch(rb"[\xa3\xb3\xc0-\xff]{4,}", word)]):
        return "koi8-r"
    cyrillic = sum(_is_cyrillic(word.decode("cp1251", "replace")) for word in words)
    latin = sum(_is_latin(word.decode("cp1252", "replace")) for word in words)
    if words and 2 * max(cyrillic, latin) <= len(words):
        return None
    return "cp1251" if cyrillic >= latin and cyrillic else "cp1252"


def _beyond_ascii(data: bytes) -> bytes:
    """A sample that starts where ASCII ends."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 20, 0) if first else 0
    return data[start : start + 64 * _SAMPLE]


def _are_koi8(words: list[bytes]) -> bool:
    """Read as Windows-1251, KOI8-R has its capitals and small letters swapped, and rare letters."""
    if 2 * sum(word.decode("koi8-r").istitle() for word in words) > len(words):
        return True
    letters = b"".join(words)
    koi8, windows = (
        sum(map(letters.decode(encoding).lower().count, _COMMONEST))
        for encoding in ("koi8-r", "cp1251")
    )
    return len(letters) >= _ENOUGH_LETTERS and koi8 > 1.25 * windows and koi8 > 0.55 * len(letters)


def _is_cyrillic(word: str) -> bool:
    # Alone, Ш and Ч are more likely the Ø and × of a part's size.
    shape = r"№|[а-яёіїєґў]?[А-ЯЁІЇЄҐЎ]+|([А-ЯЁІЇЄҐЎ]?[а-яёіїєґў]+)([А-ЯЁ][а-яё]{2,})*№?"
    return word not in ("Ш", "Ч") and re.fullmatch(shape, word) is not None


def _is_latin(word: str) -> bool:
    letters = re.sub("[€£²³¼½¾ºª×Ø]", "", word)
    if letters.isascii() or letters == "à":
        return True
    plain = sum(map(str.isascii, letters))
    return bool(re.fullmatch("[A-Za-zÀ-ÿŒœŠšŽžŸ]+", letters)) and 3 * plain >= len(letters)

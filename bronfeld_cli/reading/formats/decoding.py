"""From the bytes of a text file to UTF-8."""

import codecs
import re
from collections import deque

from bronfeld_cli.errors import InputError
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
        encoding = _code_page(data, where)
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


def _code_page(data: bytes, where: str) -> str:
    """Windows-1251 if the words read as Cyrillic, Windows-1252 if as accented Latin."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(first.start() - 20, 0) if first else 0
    sample = data[start : start + 64 * _SAMPLE]
    as_utf8 = sample.decode(errors="replace")
    broken = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\0-\x7f]", as_utf8)) - broken >= broken:
        raise InputError(f"{where}: the text mixes UTF-8 with another encoding; {_ADVICE}")

    found = re.findall(rb"[A-Za-z\x80-\xff]+", sample.translate(_SHARED_SIGNS))
    words = {word for word in found if not word.isascii()}
    cyrillic = sum(_is_cyrillic(word.decode("cp1251", "replace")) for word in words)
    latin = sum(_is_latin(word.decode("cp1252", "replace")) for word in words)
    if words and 2 * max(cyrillic, latin) <= len(words):
        raise InputError(f"{where}: the text is not UTF-8, cp1251 or cp1252; {_ADVICE}")
    return "cp1251" if cyrillic >= latin and cyrillic else "cp1252"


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

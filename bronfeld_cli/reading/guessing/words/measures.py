"""What a heading, a title or a cell says of its units: so much of what, per what."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from bronfeld_cli.reading.cells import unit_names as names
from bronfeld_cli.reading.cells.text import stem, stem_set, word_set
from bronfeld_cli.reading.cells.unit_names import Amount, TimeUnit
from bronfeld_cli.reading.guessing.words.compounds import spaced
from bronfeld_cli.reading.guessing.words.vocabulary import MACHINE_WORDS, PRODUCT_WORDS

_TOKEN = re.compile(r"[mм][23]\b|\d+(?:[.,]\d+)?|[^\W\d_]+|[/%$€£₽¥(\[,]")
_RESPELLED = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"\b(?:н|чел|маш|ст)\.?/(ч|час|мин)\b", r"\1"),  # man-hours, and not "per hour"
        (r"(?<=\d)[ ,](?=000\b)", ""),
        (r"['’]000s?\b|\b000s\b|\bk(?= ?(?:pcs|units)\b)", " thousand "),
        (r"(?<!time)(?<!cycle)(?<=\w)\(s\)|['’]s\b", ""),
        (r"\bед(?:иниц\w+|\.) ?оборудования|\beach\W*$", " per machine "),
        (r"\bbatch[ _](time|duration)", r"\1 per batch"),
        (r"\b(?:smv|sam)\b", "min per piece"),
        (r"^(?:min|мин)\b\.?(?= ?[^\W\d])(?! ?(?:per|на) )|^min_(?!per)", ""),  # the minimum
    )
]
# These words mean "per" only before a unit of time in this form: `в час`, but not `в часах`.
_WEAK_PER = word_set("a an в за")
_ONE_PERIOD = word_set(
    "second minute hour shift day week month year с сек секунду мин минуту ч час смену день сутки "
    "неделю нед месяц мес квартал год"
)
_ALONE_NO_UNIT = word_set(
    "shift day week month quarter year second смена день неделя месяц квартал год "
    "unit item part each batch lot cycle изделие деталь цикл партия"
)
_NAMED_UNIT = re.compile(r"(?:[(\[,] ?| (?=hours|hrs|minutes))([^(\[,\])]+)[)\]]?$")
_LONG_PERIODS = word_set("shift day week month quarter year")
_PIECES = stem_set("unit piece pc part item шт ед изделия детали")
_NO_PRODUCT = stem_set("setup set changeover run period person head наладку переналадку период")
# How far `на обработку одной детали` puts its unit from its "per".
_REACH = 4


class Measure(NamedTuple):
    """`min per 100 pcs` has a time, a `per_amount` and a `per_count`."""

    time: TimeUnit | None = None
    amount: Amount | None = None
    money: bool = False
    percent: bool = False
    per_time: TimeUnit | None = None
    per_amount: Amount | None = None
    per_count: float = 1.0
    per_machine: bool = False

    def under(self, other: "Measure") -> "Measure":
        """With what a cell or a line says in place of what its heading does."""
        said = {k: v for k, v in other._asdict().items() if v != self._field_defaults[k]}
        if other.per_amount:
            said["per_count"] = other.per_count
        return self._replace(**said)

    @property
    def is_time_per_piece(self) -> bool:
        return bool(self.time and self.per_amount and not self.money)

    @property
    def is_of_work(self) -> bool:
        """Whether it can only be the unit of a rate or of a cycle time."""
        is_short = bool(self.per_time and self.per_time.seconds)
        return self.is_time_per_piece or (self.is_rate and (is_short or self.amount is not None))

    @property
    def is_rate(self) -> bool:
        return bool(self.per_time and not (self.time or self.money or self.percent))


@lru_cache(maxsize=1024)
def measure_of(key: str) -> Measure:
    """The units in a folded text. Of two, the one in brackets or after a comma counts."""
    key = spaced(key)
    for pattern, plain in _RESPELLED:
        key = pattern.sub(plain, key)
    tokens = _TOKEN.findall(key[:500])
    length = _take_length(tokens)
    found: dict[str, Any] = {}
    k = 0
    while k < len(tokens):
        said, used = _per(tokens, k) or (_counted(tokens, k), 1)
        is_set_apart = not {"(", "[", ",", "in"}.isdisjoint(tokens[max(k - 1, 0) : k])
        for field, value in said.items():
            before = found.get(field)
            is_finer = isinstance(value, TimeUnit) and value.seconds and before and not before[1]
            if before is None or is_finer or (is_set_apart and field in ("time", "amount")):
                found[field] = value
        k += used
    if length:
        found |= {
            f: length for f in ("time", "per_time") if found.get(f) in (names.SHIFT, names.DAY)
        }
    if (
        "amount" not in found
        and "time" not in found
        and (many := _multiple(tokens)) > found.get("per_count", 1)
    ):
        found["amount"] = names.PIECE._replace(many=many)
    return Measure(**found)


def unit_in_name(key: str) -> str:
    """The unit of work in a name such as `Nut (s/pc)` or `Lathe, min`, or nothing."""
    if (" per " in key or " на " in key) and measure_of(key).is_of_work:
        return key  # `Hours per batch: Doors`
    match = _NAMED_UNIT.search(key)
    if not match or not names.is_unit(match[1]):
        return ""
    measure = measure_of(f"({match[1]})")
    is_time = bool(measure.time and measure.time.seconds and not measure.per_time)
    return (
        match[1]
        if measure.is_of_work or (is_time and len(match[1]) > 1) or match[1] in "hч"
        else ""
    )


def _take_length(tokens: list[str]) -> TimeUnit | None:
    """Remove the `8 h` of `8 h shifts` or `per shift (8 h)`, and return it."""
    units = [names.TIME_WORDS.get(stem(token)) for token in tokens]
    if names.SHIFT in units or names.DAY in units or "daily" in tokens:
        for k, unit in enumerate(units[1:]):
            if unit and unit.seconds and tokens[k][0].isdigit() and (count := _number(tokens[k])):
                del tokens[k : k + 2]
                return unit.times(count)
    return None


def _per(tokens: list[str], k: int) -> tuple[dict[str, Any], int] | None:
    """What a phrase such as `per 100 kg` says, if one starts here, and how many words it has."""
    word, is_one = tokens[k], names.NUMBER_WORDS.get(stem(tokens[k])) == 1
    is_one |= word == "1" and stem("".join(tokens[k + 1 : k + 2])) in _PIECES
    if word in ("in", "this") and "".join(tokens[k + 1 : k + 2]) in _LONG_PERIODS:
        return {"per_time": names.TIME_WORDS[tokens[k + 1]]}, 2
    if word not in names.PER_WORDS and not is_one:
        return None
    count, is_sure = 1.0, word in ("per", "/")
    for used, token in enumerate(tokens[k + 1 : k + 1 + _REACH], 2):
        root = stem(token)
        if number := _number(token):
            count *= number
        elif unit := names.TIME_WORDS.get(root):
            if word in _WEAK_PER and token not in _ONE_PERIOD and count == 1:
                return None
            return {"per_time": unit.times(count) if unit.seconds else unit}, used
        elif word in ("в", "за") or not token.isalnum():
            break
        elif root in names.AMOUNT_WORDS or (root in PRODUCT_WORDS and word != "/"):
            amount = names.AMOUNT_WORDS.get(root, names.PIECE)
            is_plural = token != root and token.isascii() and count == 1
            if is_plural and not is_sure:
                return None
            return {"per_amount": amount, "per_count": count}, used
        elif root in MACHINE_WORDS:
            is_hour = any(stem(t) in names.TIME_WORDS for t in tokens[used + k : used + k + 1])
            if not is_hour:  # `per machine hour` goes on
                return {"per_machine": word != "for"}, used
        elif root in _NO_PRODUCT or token in names.PER_WORDS:
            break
    follows_a_time = k > 0 and stem(tokens[k - 1]) in names.TIME_WORDS
    following = {*map(stem, tokens[k + 1 : k + 2])}
    is_round = count in (1, 10, 100, 1000, 10_000)  # `hrs/100`, but not the size `S/124`
    if (word == "per" or (word == "/" and follows_a_time and is_round)) and following - _NO_PRODUCT:
        return {"per_amount": names.PIECE, "per_count": count}, 2
    return None


def _counted(tokens: list[str], k: int) -> dict[str, Any]:
    """What one word says is counted."""
    token, root = tokens[k], stem(tokens[k])
    before, after = tokens[k - 1] if k else "", "".join(tokens[k + 1 : k + 2])
    many = _multiple([before])
    is_marked = before in ("(", "[", ",", "in") or after in ("/", "per") or many > 1
    if root in names.MONEY_WORDS or token == "%":
        return {"percent" if token == "%" else "money": True}
    if root in names.EVERY_WORDS and not (token in ("часов", "часовых") or before.isdigit()):
        return {"per_time": names.EVERY_WORDS[root]}
    if token in _ALONE_NO_UNIT and not (is_marked and root in names.TIME_WORDS and not after):
        return {}
    if len(token) == 1 and token not in "hч" and not (is_marked or not after):
        return {}
    if unit := names.TIME_WORDS.get(root):
        return {"time": unit.times(many)}
    if amount := names.AMOUNT_WORDS.get(root):
        return {"amount": amount._replace(many=many)}
    is_counted = after in ("/", "per") and before in ("(", "[", ",") and token.isalpha()
    if is_counted or (after == "/" and token.endswith("s") and root not in MACHINE_WORDS):
        return {"amount": names.PIECE}  # as in `(bottles/hour)`
    return {}


def _number(token: str) -> float:
    if token.isascii() and token[:1].isdigit():
        return float(token.replace(",", "."))
    return names.NUMBER_WORDS.get(stem(token), 0)


def _multiple(tokens: list[str]) -> float:
    """The thousands or millions that the words name."""
    return max((names.NUMBER_WORDS.get(stem(token), 1) for token in tokens), default=1)

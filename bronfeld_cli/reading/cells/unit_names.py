"""The units of time, of amounts and of money, and how each is spelled."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bronfeld_cli.reading.cells.text import stem, stem_set, word_set


class TimeUnit(NamedTuple):
    name: str  # as results show it
    seconds: float | None  # unknown for a shift, a day and longer periods

    @property
    def word(self) -> str:
        return {"s": "second", "min": "minute", "h": "hour"}.get(self.name, self.name)

    @property
    def plural(self) -> str:
        return f"units of {self.name}" if self.name[0].isdigit() else f"{self.word}s"

    def times(self, count: float) -> "TimeUnit":
        """A length such as 8h."""
        if count == 1:
            return self
        return TimeUnit(f"{count:g}{self.name}", self.seconds and self.seconds * count)


class Amount(NamedTuple):
    """Amounts of one kind can be converted into each other."""

    name: str
    kind: str
    size: float = 1.0
    many: float = 1.0  # as in `thousand pieces`


SECOND, MINUTE, HOUR = TimeUnit("s", 1), TimeUnit("min", 60), TimeUnit("h", 3600)
SHIFT, DAY, WEEK, MONTH, QUARTER, YEAR = (
    TimeUnit(name, None) for name in ("shift", "day", "week", "month", "quarter", "year")
)
PIECE, BATCH = Amount("piece", "pieces"), Amount("batch", "batches")

_TIMES = {
    SECOND: "s sec second с сек секунда",
    MINUTE: "min minute мин минута",
    HOUR: "h hr hrs hour ч час нормочас",
    SHIFT: "shift смена",
    DAY: "day дн дня дней дни день днях сут сутки суток",
    WEEK: "week wk нед неделя",
    MONTH: "month mo мес месяц",
    QUARTER: "quarter квартал",
    YEAR: "year yr annum год",
}
_EVERY = {
    MINUTE: "bpm upm",
    HOUR: "hourly uph pph jph tph bph wph часовая",
    SHIFT: "сменная",
    DAY: "daily суточная дневная",
    WEEK: "weekly недельная",
    MONTH: "monthly месячная",
    QUARTER: "quarterly квартальная",
    YEAR: "annual yearly годовая",
}
_AMOUNTS = {
    PIECE: "pc pcs pce piece unit item part ea each шт штука ед единица изд изделие дет деталь",
    BATCH: "batch batches lot cycle shot партия цикл",
    Amount("dozen", "pieces", 12): "dozen doz",
    Amount("g", "mass", 0.001): "g gram гр грамм",
    Amount("kg", "mass"): "kg kgs kilogram кг килограмм",
    Amount("lb", "mass", 0.45359237): "lb lbs",
    Amount("t", "mass", 1000): "t mt ton tonne т тн тонна",
    Amount("ml", "volume", 0.001): "ml мл",
    Amount("l", "volume"): "l litre liter л литр",
    Amount("hl", "volume", 100): "hl hectolitre",
    Amount("m3", "volume", 1000): "m3 м3",
    Amount("m", "length"): "m metre meter м метр",
    Amount("km", "length", 1000): "km км",
    Amount("m2", "area"): "m2 sqm м2",
}
TIME_WORDS = {word: unit for unit, text in _TIMES.items() for word in stem_set(text)}
EVERY_WORDS = {word: unit for unit, text in _EVERY.items() for word in stem_set(text)}
AMOUNT_WORDS = {word: unit for unit, text in _AMOUNTS.items() for word in stem_set(text)}
MONEY_WORDS = stem_set("$ € £ ₽ ¥ usd eur gbp rub inr dollar euro руб рубль р грн тенге ден")
NUMBER_WORDS = {
    word: number
    for number, text in {
        1: "one single один одна одной одного одну",
        100: "hundred",
        1000: "thousand тыс тысяча",
        1_000_000: "million млн",
    }.items()
    for word in stem_set(text)
}
PER_WORDS = word_set("/ per each every a an for в за на")
UNIT_WORDS = frozenset({*TIME_WORDS, *AMOUNT_WORDS, *MONEY_WORDS, "%"})

_BEFORE_A_UNIT = stem_set("нормо машино маш станко чел человеко std man")
# These are units only beside a "per": `min/part`, but not `Part`.
_THINGS = stem_set("part item batch batches lot cycle shot изделие деталь партия цикл")
# A unit is u, a thing t, "per" /, digits 9, a word such as "thousand" k, and any other word w.
_UNIT_SHAPE = re.compile(r"k?u(?:(?:/[9k]*[ut]|/9+)+|/w)?|k?t(?:/[9k]*u)+|(?:/[9k]*[ut])+")
_LENGTH = re.compile(r"(\d+(?:[.,]\d+)?)? ?([^\W\d]+)")


def is_unit(key: str) -> bool:
    """Whether the text is only a unit, such as `h`, `(pcs/h)` or `min per 100 kg`."""
    tokens = re.findall(r"[mм][23]|[^\W\d_]+|\d+|[/%$€£₽¥]", key)
    shape = "".join(_shape(token) for token in tokens if stem(token) not in _BEFORE_A_UNIT)
    return _UNIT_SHAPE.fullmatch(shape) is not None


def are_units(keys: Sequence[str]) -> bool:
    """Whether most of a line's texts are units. `S`, `M` and `L` are sizes."""
    keys = [key for key in keys if key]
    are_sizes = len({*keys}) == len(keys) > 1 and all(len(key) == 1 for key in keys)
    return 2 * sum(map(is_unit, keys)) > len(keys) and not are_sizes


def _shape(token: str) -> str:
    root = stem(token)
    if token in PER_WORDS:
        return "/"
    if token.isdigit() or root in NUMBER_WORDS:
        return "9" if token.isdigit() else "k"
    return "t" if root in _THINGS else "u" if root in UNIT_WORDS else "w"


def length_of_time(key: str) -> TimeUnit | None:
    """The unit that an option gives: `min`, `hours`, `8h` or `shift`."""
    match = _LENGTH.fullmatch(key)
    if not match or (unit := TIME_WORDS.get(stem(match[2]))) is None:
        return None
    count = float((match[1] or "1").replace(",", "."))
    return unit.times(count) if 0 < count < 1e9 and (unit.seconds or count == 1) else None

"""Units in headings and titles, such as `h`, `pcs/h` and `min/pc`."""

import re

from bronfeld_cli.reading.words.text import word_set

_TIME_UNITS = {
    "seconds": word_set("s sec secs second seconds с сек"),
    "minutes": word_set("min mins minute minutes мин минут минуты минуту"),
    "hours": word_set("h hr hrs hour hours hourly ч час часа часов часы часах"),
    "shifts": word_set("shift shifts смен смена смены смену"),
    "days": word_set("day days дн дней дни день сут сутки"),
}
_OTHER_UNITS = word_set("pcs pc pieces units kg t m % шт ед кг т м")
_PER_PIECE = re.compile(r"\b(\w+)\.? ?(?:/| per | на ) ?(?:pcs?|piece|unit|item|part|шт|ед)\b")


def is_unit(key: str) -> bool:
    """Whether the text is only a unit, such as `h` or `(pcs/h)`."""
    words = re.findall(r"[\w%]+", key)
    return bool(words) and all(word == "per" or is_unit_word(word) for word in words)


def is_unit_word(word: str) -> bool:
    return word in _OTHER_UNITS or any(word in spellings for spellings in _TIME_UNITS.values())


def time_unit(key: str) -> str | None:
    """The first unit of time that a heading names."""
    for word in _split(key):
        for unit, spellings in _TIME_UNITS.items():
            if word in spellings:
                return unit
    return None


def is_in_hours(key: str) -> bool:
    """Whether the unit is hours, and not something per hour."""
    return time_unit(key) == "hours" and _OTHER_UNITS.isdisjoint(_split(key))


def rate_unit(key: str) -> str | None:
    """The unit of time in `pcs/h`, `per minute` or `min/pc`. A day or a shift may be a period."""
    found = re.findall(r"(?:/|\b(?:per|в|за) ) ?(\w+)", key) + _PER_PIECE.findall(key)
    return next((u for u in map(time_unit, found) if u in ("seconds", "minutes", "hours")), None)


def has_rate_unit(key: str) -> bool:
    """Whether the text has a unit such as `pcs/h` or `min/pc`."""
    return is_per_piece(key) or rate_unit(key) is not None


def is_per_piece(key: str) -> bool:
    """Whether the text has a unit such as `min/pc`."""
    return any(map(time_unit, _PER_PIECE.findall(key)))


def _split(key: str) -> list[str]:
    return re.findall(r"[^\W_]+", key)

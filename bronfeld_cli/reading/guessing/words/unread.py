"""The words of a heading or a title that the reader does not understand."""

import re

from bronfeld_cli.reading.cells import unit_names
from bronfeld_cli.reading.cells.text import stem, stem_set
from bronfeld_cli.reading.guessing.words import vocabulary
from bronfeld_cli.reading.guessing.words.compounds import KNOWN_WORDS, spaced
from bronfeld_cli.reading.guessing.words.measures import measure_of

_KNOWN = frozenset().union(
    map(stem, (word for phrase in KNOWN_WORDS for word in phrase.split())),
    *(vocabulary.FILLERS, vocabulary.AVAILABLE, vocabulary.FACTS, vocabulary.ALTERNATE),
    *(vocabulary.OUTPUT_WORDS, vocabulary.PLAIN_WORDS, vocabulary.PRODUCT_WORDS),
    *(unit_names.PER_WORDS, unit_names.NUMBER_WORDS),
    stem_set("sum and or is are by on at with all this it its from as и с из для от hh mm ss"),
)
_WORD = re.compile(r"[^\W\d_]+")
# A unit stands in brackets, after `in`, `per` or a slash, or at the end: after a comma, short
# or plural.
_PLACE_OF_A_UNIT = re.compile(
    r"[(\[]([^)\]]{1,24})[)\]]|(?:\b(?:in|per|в)\b|/) ?([^\W\d]+)"
    r"|, ([^,]{1,16})$|[ _]([^\W\d_]{1,3}|[a-z]+s)$"
)
_POWER_OF_TEN = re.compile(r"(?<![\d.,])(?:1[ ,]?)?00(?:[ ,]?0)*(?![\d:])")


def unread_words(key: str) -> list[str]:
    """The words that are in none of the reader's lists."""
    return [word for word in _WORD.findall(spaced(key)) if stem(word) not in _KNOWN]


def unread_units(key: str) -> list[str]:
    """Those that stand where a unit would, and any hundreds or thousands that were not read."""
    places = " ".join("".join(groups) for groups in _PLACE_OF_A_UNIT.findall(key))
    measure = measure_of(key)
    is_counted = measure.per_count > 1 or (measure.amount and measure.amount.many > 1)
    powers = [] if is_counted or measure.percent else _POWER_OF_TEN.findall(key)
    return [word for word in unread_words(key) if word in _WORD.findall(places)] + powers

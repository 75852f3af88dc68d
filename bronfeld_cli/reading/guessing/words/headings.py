"""The role that a heading gives a table, a row or a column."""

import re
from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache

from bronfeld_cli.reading.cells.text import bare_form, sieve, stem, stem_set, stems
from bronfeld_cli.reading.cells.unit_names import (
    BATCH,
    EVERY_WORDS,
    HOUR,
    MINUTE,
    MONEY_WORDS,
    PER_WORDS,
    SECOND,
    TIME_WORDS,
    UNIT_WORDS,
    is_unit,
)
from bronfeld_cli.reading.guessing.words import vocabulary as known
from bronfeld_cli.reading.guessing.words.compounds import mentions, spaced
from bronfeld_cli.reading.guessing.words.measures import Measure, measure_of
from bronfeld_cli.reading.guessing.words.vocabulary import NAMES, NUMBERS, WEAK_NAMES, Heading, Role


class Certainty(IntEnum):
    """How far a heading can be trusted to have its role. `_RULES` has the test of each."""

    REMOTE = 1
    POSSIBLE = 2
    LIKELY = 3
    NEARLY_SURE = 4
    SURE = 5


REMOTE, POSSIBLE, LIKELY, NEARLY_SURE, SURE = Certainty

_ANYWHERE = known.FILLERS | UNIT_WORDS | {*EVERY_WORDS}
_MACHINE_WORDS = known.MACHINE_WORDS | stem_set("во identical parallel installed единиц")
_SPENT_ON = stem_set("material labour labor energy power tooling сырье материалы зарплата")
_SURE: dict[Role, frozenset[str]] = {
    **{role: heading.core | heading.others for role, heading in NUMBERS.items()},
    "count": known.COUNT_WORDS | _MACHINE_WORDS | stem_set("available group группе"),
    "batch": stem_set("output выход"),
}
_SURE["cycle"] |= known.TIME_NOUNS | known.OF_MAKING | NUMBERS["rate"].core | stem_set("машинное")
_SURE["rate"] |= known.OUTPUT_WORDS | known.MACHINE_WORDS | stem_set("max maximum qty quantity")
_SURE["efficiency"] |= _SURE["time"]
_STARTS = frozenset(
    word[:3]
    for words in (
        *(text.split() for texts in known.PHRASES.values() for text in texts),
        ("up", "ups", "over", "ready", "hand", "u", "т"),  # as in `set-up` and `u/m`
        *_SURE.values(),
        *(heading.core | heading.others for heading in NAMES.values()),
        _ANYWHERE,
    )
    for word in words
)
# A heading with a role has one of these words or signs. Most names have none.
_TELLING = frozenset().union(
    *(heading.core for heading in NUMBERS.values()),
    (stem(word) for texts in known.PHRASES.values() for text in texts for word in text.split()),
    known.COUNT_WORDS | known.TIME_NOUNS | {*TIME_WORDS, *EVERY_WORDS, *MONEY_WORDS},
    PER_WORDS | stem_set("batch batches lot shot партия цикл"),
)
_LETTERS = re.compile(r"[^\W\d_]+|[^\w ]")
_PER_PHRASE = re.compile(r"(?:\bper |\bна (?=\d)|/ ?(?=\d))(?:[\d ]+)?\w*")


@lru_cache(maxsize=4096)
def role_of(key: str, least: Certainty = SURE) -> Role | None:
    """The role of a heading or a title, by the first rule that gives one and is certain enough."""
    roles = (rule(key) for certainty, rule in _RULES if certainty >= least)
    return next(filter(None, roles), None)


def _by_all_words(key: str) -> Role | None:
    """Every word is known. A unit after them makes no difference."""
    if not _may_be_known(key):
        return None
    bare = bare_form(spaced(key))
    if role := _of_phrase(key, bare):
        return role
    if role := _of_names(stems(bare), NAMES):
        # `Orders` heads amounts, `Order no.` names, and `No. of machines` a count.
        is_amount = role == "order" and stems(bare) <= _SURE["assortment"] - {"line"}
        is_amount &= not stems(bare).isdisjoint(NUMBERS["assortment"].core)
        if not is_amount and not (role == "machine" and _counts_machines(bare)):
            return role
    role = _by_a_keyword(key)
    words = stems(_PER_PHRASE.sub(" ", bare))
    return role if role and words - _ANYWHERE <= _SURE.get(role, frozenset()) else None


def _may_be_known(key: str) -> bool:
    """A quick test that most names fail: every word up to a unit starts as a known one does."""
    if key[:3] not in _STARTS and key[:3].isalnum():
        return False
    for word in _LETTERS.findall(key):
        if word in ("(", "[", ",", "/", "per", "на"):
            break
        if word[:3] not in _STARTS and word.isalpha():
            return False
    return True


@lru_cache(maxsize=1024)
def _by_a_keyword(key: str) -> Role | None:
    """What numbers under this heading or title would be, whatever other words it has."""
    if _TELLING.isdisjoint(map(stem, _LETTERS.findall(spaced(key)))):
        return None
    bare = bare_form(spaced(key))
    if role := _of_phrase(key, bare):
        return role
    measure = measure_of(key)
    if bare in ("total", "итого", "всего") and measure.time == HOUR and not measure.per_amount:
        return "time"
    words = stems(_PER_PHRASE.sub(" ", bare))
    if measure.per_time == MINUTE or (measure.time == MINUTE and measure.per_amount):
        words -= {"min", "мин"}
    role = next((role for role, heading in NUMBERS.items() if _suggests(words, heading)), None)
    if role in ("setup", "profit", "cost", "price", "stock", "allowed"):
        return None if role == "profit" and measure.percent else role
    if measure.money:
        is_spent = measure.per_time or words & _SPENT_ON
        return "cost" if is_spent and words.isdisjoint(NUMBERS["cost"].against) else None
    if role not in ("assortment", "rate") and not words.isdisjoint(NUMBERS["time"].against):
        return None
    if _counts_machines(bare) and not measure.time:
        return "count"
    if role is None and bare.endswith((" days", " shifts", " дней", " смен")):
        return "periods"
    return _by_measure(role, words, measure)


def _by_most_words(key: str) -> Role | None:
    """At least two words are the role's, and all others but one."""
    role = _by_a_keyword(key)
    words = stems(_PER_PHRASE.sub(" ", bare_form(spaced(key))))
    own = words & _SURE.get(role or "unit", frozenset())
    has_unit = measure_of(key).time is not None or len(own) > 1
    return role if own and has_unit and len(words - own - _ANYWHERE) <= 1 else None


def _by_measure(role: Role | None, words: frozenset[str], measure: Measure) -> Role | None:
    """Tell times, times of one piece and rates by what is counted, and per what."""
    is_time = bool(measure.time or words & known.TIME_NOUNS - {stem("норма")})
    if is_time and measure.per_amount:
        return "cycle"
    if measure.amount and measure.per_amount == BATCH:
        return "batch"
    if measure.percent and role == "time":
        return "efficiency"
    if role in ("rate", "cycle", "efficiency"):
        return role
    if is_time and words.isdisjoint(known.AVAILABLE) and not measure.per_time:
        is_duration = not words.isdisjoint(stem_set("duration длительность продолжительность"))
        if words & known.OF_MAKING or (is_duration and role != "allocation"):
            return "cycle"
    if measure.is_rate and not is_time:
        is_short = bool(measure.per_time and measure.per_time.seconds)
        if role is None and (measure.amount or is_short or words & known.OUTPUT_WORDS):
            return "rate" if words.isdisjoint(stem_set("kw kwh квт energy power")) else None
        is_output = role in ("time", "max") or words - _ANYWHERE <= known.PLAIN_WORDS
        if role and is_output and measure.per_time in (SECOND, MINUTE, HOUR):
            return "rate"
    return role


def _of_phrase(key: str, bare: str) -> Role | None:
    if re.match(r"max_time\b", key):
        return "max_time"
    head, _, last = bare.rpartition(" ")
    forms = [bare, head] if stem(last) in UNIT_WORDS and head not in ("per", "unit") else [bare]
    if periods := re.fullmatch(r"(.+?) ?(?:/|per |a |в |за )(\w+)", bare):
        is_periods = periods[1] in known.PHRASES["periods"] and stem(periods[2]) in TIME_WORDS
        forms += [periods[1]] * is_periods
    return next((r for form in forms for r, texts in known.PHRASES.items() if form in texts), None)


def _of_names(words: frozenset[str], headings: dict[Role, Heading]) -> Role | None:
    for role, (core, others, _) in headings.items():
        if not words.isdisjoint(core) and words - core <= others:
            return role
    return None


def _suggests(words: frozenset[str], heading: Heading) -> bool:
    return not words.isdisjoint(heading.core) and words.isdisjoint(heading.against)


def _counts_machines(bare: str) -> bool:
    """`Number of machines` and `Machine count` do, but `Machine number` names them."""
    words = stems(bare)
    counting = words & known.COUNT_WORDS
    if not counting or not words - _ANYWHERE <= _SURE["count"]:
        return False
    if words.isdisjoint(known.MACHINE_WORDS):
        return not words.isdisjoint({"count"}) or bare.endswith(("of units", "единиц"))
    is_plural = any(word.endswith("s") for word in bare.split())
    return is_plural or bool(counting - {"number", "no", "#"})


def _by_a_trade_word(key: str) -> Role | None:
    """A word may stand for the machines or the products, as `Worker` and `Job` do."""
    return _of_names(stems(bare_form(spaced(key))), WEAK_NAMES)


def _by_a_trade_word_among_others(key: str) -> Role | None:
    """The same in a short heading such as `Packing line` or `Bill of material`."""
    words = stems(bare_form(spaced(key)))
    if len(words) > 3 or any(map(str.isdigit, words)):
        return None
    headings = [(role, table[role]) for table in (NAMES, WEAK_NAMES) for role in WEAK_NAMES]
    return next((role for role, heading in headings if _suggests(words, heading)), None)


_RULES: tuple[tuple[Certainty, Callable[[str], Role | None]], ...] = (
    (SURE, _by_all_words),
    (NEARLY_SURE, _by_most_words),
    (LIKELY, _by_a_keyword),
    (POSSIBLE, _by_a_trade_word),
    (REMOTE, _by_a_trade_word_among_others),
)


@lru_cache(maxsize=8)
def roles_among(keys: tuple[str, ...]) -> list[tuple[int, Role | None]]:
    """The positions and roles of the headings among many names."""
    return [(k, role_of(keys[k])) for k in sieve(keys, role_of)]


def corner_parts(text: str) -> list[str]:
    for sign in ("\\", "|", "↓", "→", " x ", " × ", " vs "):
        text = text.replace(sign, "/")
    return [part.strip() for part in text.split("/")]


def corner_roles(key: str, least: Certainty = SURE) -> list[Role]:
    """What a corner cell names, in order: `Machine \\ Product` names both."""
    parts = corner_parts(key)
    roles = (role_of(part, least) for part in parts)
    return [role for role in roles if role in ("machine", "product", "operation")]


def is_plain(key: str) -> bool:
    """Whether a heading says no more than `Qty`, `Value` or `Minutes`."""
    return (
        is_unit(key) or stems(bare_form(spaced(key))) - _ANYWHERE - PER_WORDS <= known.PLAIN_WORDS
    )


def is_available_time(key: str) -> bool:
    """Whether a time is said to be there to spend, as `Available hours` and `Hours a week` are."""
    return (
        not stems(spaced(key)).isdisjoint(known.AVAILABLE) or measure_of(key).per_time is not None
    )


def names_orders(key: str) -> bool:
    """Whether the heading is for an order's number, its customer or its date."""
    return key in ("order", "заказ") or role_of(key) == "order"


def is_a_job(key: str) -> bool:
    """Whether the heading is like `Order no.`, which names the products if nothing else does."""
    return mentions(key, "order заказ") and _by_a_trade_word(key) == "product"


def role_of_numbers(key: str) -> Role | None:
    """The likely role of a heading over numbers, where `Machine` or `Part` says nothing."""
    role = role_of(key, LIKELY)
    return None if role in ("machine", "product", "operation") else role


def is_second_best(key: str) -> bool:
    """Whether the heading yields to any other for the assortment, as `Volume` and `Order` do."""
    return names_orders(key) or stems(bare_form(key)) - _ANYWHERE <= known.SECOND_BEST


def is_a_fact(key: str) -> bool:
    """Whether the heading is like `Scrap %` or `Planned downtime (h)`."""
    words = stems(bare_form(spaced(key))) - _ANYWHERE
    others = _SURE["time"] | _SURE["stock"] | {"rate"}
    return not words.isdisjoint(known.FACTS) and words - known.FACTS <= others


def is_alternate(key: str) -> bool:
    """Whether the heading is like `Alternate machine` or `Alt. time`."""
    return not stems(spaced(key)).isdisjoint(known.ALTERNATE)


def is_site(key: str) -> bool:
    return mentions(key, "plant site factory завод")


def mentions_a_machine(key: str) -> bool:
    return not stems(spaced(key)).isdisjoint(known.MACHINE_WORDS)


def trade_of(key: str) -> frozenset[str]:
    """The words of a machine's name that say what it does. `Machine 2` and `M2` have none."""
    words = frozenset(map(stem, re.findall(r"[^\W\d_]{3,}", key)))
    return words - NAMES["machine"].core - {"work"}

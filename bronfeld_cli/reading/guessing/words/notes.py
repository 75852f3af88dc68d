"""The names of totals and notes, which are neither machines nor products."""

import re
from collections.abc import Sequence

from bronfeld_cli.reading.cells.text import bare_form, sieve, stem_set, stems, word_set
from bronfeld_cli.reading.guessing.words.compounds import mentions
from bronfeld_cli.reading.guessing.words.headings import role_of
from bronfeld_cli.reading.guessing.words.vocabulary import NAMES

_TOTALS = word_set(
    "total totals subtotal sub_total grand_total sum overall average avg mean σ ∑ gesamt summe "
    "all_machines all_products итого итог всего сумма суммарно в_сумме общий_итог "
    "промежуточный_итог среднее в_среднем все_станки все_изделия"
)
# Only their numbers tell such lines from a machine or a product called Max.
LARGEST_WORDS = word_set("max max. maximum макс макс. максимум")
SMALLEST_WORDS = word_set("min min. minimum мин мин. минимум")
_SURE_TOTAL = re.compile(r"(итого|всего|subtotal|grand total)\b")
_LIKELY_TOTAL = re.compile(r"(totals?|sum of)\b|.*\b((sub)?totals?|итого?|всего)$")
_SUMMARIES = word_set(
    "used idle load utilisation utilization output made surplus spare slack mu "
    "загрузка простой остаток выпуск"
)
_NOTE_HEADINGS = word_set(
    "# no nr id code index row description unit units uom shop department group type "
    "status location sku price unit_price cost unit_cost п/п no_п/п no_пп код номер описание цех "
    "участок группа тип ед_изм единица_измерения единицы артикул цена стоимость себестоимость"
)
_REMARKS = word_set(
    "note notes comment comments remark remarks примечание примечания комментарий комментарии"
)
_NOTE = re.compile(rf"({'|'.join(_REMARKS)})\b(?![-_\d])|unnamed: \d")
# Alone, these head a note. With more words they may also start a name, as in `Date stamper`.
_NOTE_OPENERS = word_set(
    "source sources updated version revision date prepared approved checked signed author "
    "exported generated printed page источник дата версия составил утвердил проверил исполнитель"
)
_OF_MARKS = (
    "status state stage active inactive enabled blocked valid cancelled canceled deleted closed "
    "version revision scenario variant статус состояние версия вариант сценарий"
)
_CODES = word_set("id no number code # код номер")
_CODED = stem_set("inv inventory serial инв инвентарный") | NAMES["machine"].core
_CODED |= NAMES["product"].core
_WORD = re.compile(r"[^\W_]*(?:-\d)?")


def _first_word(key: str) -> str:
    """Empty if the name starts with a sign. A code such as `SKU-1` is one word."""
    match = _WORD.match(key)
    return match[0] if match else ""


_ASIDE_OPENERS = {
    *map(_first_word, _TOTALS | _NOTE_HEADINGS | _NOTE_OPENERS | _CODES | _REMARKS),
    *("", "unnamed"),
}
_ASIDE_PART = re.compile(rf"total|итог|всего|:$|[\W_](?:{'|'.join(_CODES)})(?![^\W_])")


def is_total(key: str) -> bool:
    """Whether the name can only be that of a total."""
    return bare_form(key) in _TOTALS or bool(_SURE_TOTAL.match(key))


def may_be_total(key: str) -> bool:
    """Whether the name reads as a total, as `Total for shop 2` does, but so does `Total Care`."""
    return is_total(key) or bool(_LIKELY_TOTAL.match(bare_form(key)))


def is_note(key: str) -> bool:
    """Whether the name is that of a remark, a row number, a code such as `Part no.` or the like."""
    bare = bare_form(key)
    if bare in _NOTE_HEADINGS or bare in _NOTE_OPENERS or _NOTE.match(key):
        return True
    words = set(bare.split())
    return not words.isdisjoint(_CODES) and stems(" ".join(words - _CODES)) <= _CODED


def may_be_note(key: str) -> bool:
    """Whether the name reads as a note, as `Printed on` does, but so does `Printed label`."""
    is_marked = key.startswith(("*", "# ", "## ", "```")) or key.endswith(":")
    return is_marked or is_note(key) or key.partition(" ")[0].rstrip(":,.") in _NOTE_OPENERS


def is_summary(key: str) -> bool:
    """Whether the name is that of a line that sums up an allocation, such as `Idle time`."""
    return role_of(key) is not None or not _SUMMARIES.isdisjoint(bare_form(key).split())


def possible_asides(keys: Sequence[str]) -> list[int]:
    """A quick sieve that passes every total, every note and every blank, and few other names."""
    return sieve(keys, _may_be_aside)


def _may_be_aside(key: str) -> bool:
    return _first_word(key) in _ASIDE_OPENERS or _ASIDE_PART.search(key) is not None


def marks_rows(key: str) -> bool:
    """Whether a column with this heading may say which rows count, as `Status` and `Version` do."""
    return mentions(key, _OF_MARKS)

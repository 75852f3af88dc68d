"""The English and Russian words by which tables, rows and columns are known."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

Role = Literal[
    "machine",
    "product",
    "rate",
    "cycle",
    "time",
    "assortment",
    "allocation",
    "time_step",
    "min_run",
    "max_products",
]
RULES: tuple[Role, ...] = ("time_step", "min_run", "max_products")


def _words(text: str) -> frozenset[str]:
    """A set of words and phrases, written with `_` for the space in a phrase."""
    return frozenset(word.replace("_", " ") for word in text.split())


class _Heading(NamedTuple):
    """A heading has a role if it has a core word, and every other word may go with one."""

    role: Role
    core: frozenset[str]
    others: frozenset[str]


_PHRASES: dict[Role, frozenset[str]] = {
    "time_step": _words(
        "time_step timestep step step_size time_increment increment time_multiple "
        "шаг шаг_времени шаг_по_времени временной_шаг кратность кратность_времени"
    ),
    "min_run": _words(
        "min_run minrun minimum_run minimal_run shortest_run min_run_time minimum_run_time "
        "min_runtime minimum_runtime min_run_length minimum_run_length min_time minimum_time "
        "мин_запуск минимальный_запуск мин_прогон минимальный_прогон мин_время "
        "минимальное_время мин_время_работы минимальное_время_работы мин_длительность "
        "минимальная_длительность мин_партия минимальная_партия"
    ),
    "max_products": _words(
        "max_products maxproducts maximum_products products_max product_limit max_items "
        "max_number_of_products maximum_number_of_products max_no_of_products max_#_products "
        "max_#_of_products макс_изделий максимум_изделий макс_кол_во_изделий "
        "макс_продуктов максимум_продуктов макс_деталей максимум_деталей макс_число_изделий "
        "максимальное_число_изделий максимальное_количество_изделий макс_число_продуктов"
    ),
    "cycle": _words(
        "cycle cycle_time cycle_times time_per_unit time_per_piece time_per_item time_per_part "
        "unit_time hours_per_unit hours_per_piece minutes_per_unit minutes_per_piece "
        "seconds_per_unit processing_time processing_times трудоемкость станкоемкость "
        "норма_времени нормы_времени штучное_время время_цикла время_на_единицу время_обработки"
    ),
    "rate": _words(
        "units_per_hour pieces_per_hour parts_per_hour output_per_hour units/h pcs/h шт/ч шт/час"
    ),
}

_IDENTITY = "name names id no number code # название наименование код номер имя тип type"
_PERIOD = (
    "per in a of for the day week wk month mo year yr period shift daily weekly monthly annual "
    "total net в на за день сутки неделю нед месяц мес квартал год г период смену всего общий "
    "общее итого суточный суточная недельный недельная месячный месячная годовой годовая "
    "january february march april may june july august september october november december "
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь "
    + " ".join(["0000", *map(str, range(2000, 2100))])  # `_sieve` sees every year as 0000
)
_HEADINGS = (
    _Heading(
        "machine",
        _words(
            "machine machines equipment resource resources line lines workstation station "
            "center centre workcenter asset станок станки станка станков машина машины "
            "оборудование оборудования агрегат агрегаты агрегата линия линии центр"
        ),
        _words(f"{_IDENTITY} work production рабочий группа"),
    ),
    _Heading(
        "product",
        _words(
            "product products part parts item items sku article изделие изделия изделий "
            "продукт продукты продукта продукция продукции деталь детали деталей товар товары "
            "номенклатура артикул"
        ),
        _words(f"{_IDENTITY} вид"),
    ),
    _Heading(
        "rate",
        _words(
            "rate rates productivity productivities speed throughput "
            "производительность производительности выработка выработки скорость"
        ),
        _words(f"{_PERIOD} machine production output run hour hourly h units норма нормы час шт"),
    ),
    _Heading(
        "time",
        _words(
            "time times hours hour hrs capacity capacities available availability uptime "
            "время времени ресурс ресурсы фонд часы часов мощность доступно"
        ),
        _words(
            f"{_PERIOD} machine machines working work operating avail fund budget h hr min "
            "minutes shifts days scheduled planned max limit рабочее рабочего рабочие рабочих "
            "работы доступное доступный доступные эффективный полезный действительный плановый "
            "располагаемое располагаемый станка станко оборудования машинное машино ч час мин"
        ),
    ),
    _Heading(
        "assortment",
        _words(
            "assortment assortments demand demands plan quantity quantities qty required "
            "requirement requirements mix target order orders amount need needed set kit forecast "
            "план ассортимент комплект комплекте комплектность спрос потребность количество "
            "кол заказ программа задание объем"
        ),
        _words(
            f"{_PERIOD} product production planned output pcs pieces units parts sales % "
            "во выпуска производства производственная плановое плановый деталей изделий шт ед"
        ),
    ),
    _Heading(
        "allocation",
        _words("allocation allocated assigned duration runtime run распределение длительность"),
        _words("time hours h времени ч"),
    ),
)

_TOTALS = _words(
    "total totals subtotal sub_total grand_total sum overall average avg mean σ ∑ gesamt summe "
    "all_machines all_products итого итог всего сумма суммарно в_сумме общий_итог "
    "промежуточный_итог среднее в_среднем все_станки все_изделия"
)
# Only their numbers tell such lines from a machine or a product called Max.
LARGEST_WORDS = _words("max max. maximum макс макс. максимум")
SMALLEST_WORDS = _words("min min. minimum мин мин. минимум")
_SURE_TOTAL = re.compile(r"(итого|всего|subtotal|grand total)\b")
_LIKELY_TOTAL = re.compile(r"(totals?|sum of)\b|.*\b((sub)?totals?|итого?|всего)$")
_SUMMARIES = _words(
    "used idle load utilisation utilization output made surplus spare slack mu "
    "загрузка простой остаток выпуск"
)
_NOTE_HEADINGS = _words(
    "# no nr id code index row description unit units uom shop department group type "
    "status location sku price unit_price cost unit_cost п/п no_п/п no_пп код номер описание цех "
    "участок группа тип ед_изм единица_измерения единицы артикул цена стоимость себестоимость"
)
_REMARKS = _words(
    "note notes comment comments remark remarks примечание примечания комментарий комментарии"
)
_NOTE = re.compile(rf"({'|'.join(_REMARKS)})\b(?![-_\d])|unnamed: \d")
# Alone, these head a note. With more words they may also start a name, as in `Date stamper`.
_NOTE_OPENERS = _words(
    "source sources updated version revision date prepared approved checked signed author "
    "exported generated printed page источник дата версия составил утвердил проверил исполнитель"
)
_CODES = _words("id no number code # код номер")
_CODED = _words("inv inventory serial инв инвентарный").union(*(h.core for h in _HEADINGS[:2]))
_TIME_UNITS = {
    "seconds": _words("s sec secs second seconds с сек"),
    "minutes": _words("min mins minute minutes мин минут минуты минуту"),
    "hours": _words("h hr hrs hour hours hourly ч час часа часов часы часах"),
    "shifts": _words("shift shifts смен смена смены смену"),
    "days": _words("day days дн дней дни день сут сутки"),
}
_PER_PIECE = re.compile(r"\b(\w+)\.? ?(?:/| per | на ) ?(?:pcs?|piece|unit|item|part|шт|ед)\b")
_OTHER_UNITS = _words("pcs pc pieces units kg t m % шт ед кг т м")

_STARTS = frozenset(
    word[:3]
    for words in (*_PHRASES.values(), *(h.core | h.others for h in _HEADINGS))
    for word in words
)
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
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


@lru_cache(maxsize=1024)
def role_of(key: str) -> Role | None:
    """The role of a heading, given in folded form. A unit after it makes no difference."""
    if key[:3] not in _STARTS and key[:3].isalnum():
        return None
    bare = _bare(key)
    for role, phrases in _PHRASES.items():
        if bare in phrases or (bare.rpartition(" ")[0] in phrases and _is_a_unit(bare.split()[-1])):
            return role
    if bare in _TOTALS and time_unit(key) == "hours" and not _OTHER_UNITS & {*_split(key)}:
        return "time"
    words = set(bare.replace("/", " ").split())
    for role, core, others in _HEADINGS:
        if not words.isdisjoint(core) and words - core <= others:
            return "cycle" if role in ("rate", "time") and _is_per_piece(key) else role
    return None


@lru_cache(maxsize=8)
def roles_among(keys: tuple[str, ...]) -> list[tuple[int, Role | None]]:
    """The positions and roles of the headings among many names."""
    return [(k, role_of(keys[k])) for k in _sieve(keys, role_of)]


def corner_roles(key: str) -> list[Role]:
    """What a corner cell names, in order: `Machine \\ Product` names both."""
    roles = (role_of(part.strip()) for part in re.split(r"[/\\|↓→]| [x×] | vs ", key))
    return [role for role in roles if role in ("machine", "product")]


def mentions_cycle_times(key: str) -> bool:
    """Whether a title or a heading says that the rates are time per unit."""
    text = " ".join(re.findall(r"\w+", key.replace("_", " ")))
    return _is_per_piece(key) or any(
        f" {words} " in f" {text} " for words in _PHRASES["cycle"] - {"cycle"}
    )


def is_total(key: str) -> bool:
    """Whether the name can only be that of a total."""
    return _bare(key) in _TOTALS or bool(_SURE_TOTAL.match(key))


def may_be_total(key: str) -> bool:
    """Whether the name reads as a total, as `Total for shop 2` does, but so does `Total Care`."""
    return is_total(key) or bool(_LIKELY_TOTAL.match(_bare(key)))


def is_note(key: str) -> bool:
    """Whether the name is that of a remark, a row number, a code such as `Part no.` or the like."""
    bare = _bare(key)
    if bare in _NOTE_HEADINGS or bare in _NOTE_OPENERS or _NOTE.match(key):
        return True
    words = set(bare.split())
    return not words.isdisjoint(_CODES) and words - _CODES <= _CODED


def may_be_note(key: str) -> bool:
    """Whether the name reads as a note, as `Printed on` does, but so does `Printed label`."""
    is_marked = key.startswith(("*", "# ", "## ", "```")) or key.endswith(":")
    return is_marked or is_note(key) or key.partition(" ")[0].rstrip(":,.") in _NOTE_OPENERS


def possible_asides(keys: Sequence[str]) -> list[int]:
    """A quick sieve that passes every total, every note and every blank, and few other names."""
    return _sieve(keys, _may_be_aside)


def _sieve(keys: Sequence[str], test: Callable[[str], object]) -> list[int]:
    """The keys that pass a test once their digits are zeros.

    Most names differ only in their digits, so a long list takes few tests.
    """
    text = "\n".join([*keys, ""]).encode(errors="replace")
    shapes = text.translate(_DIGITS_TO_ZERO).split(b"\n")[:-1]
    passed = {shape for shape in set(shapes) if test(shape.decode())}
    return [k for k, shape in enumerate(shapes) if shape in passed] if passed else []


def _may_be_aside(key: str) -> bool:
    return _first_word(key) in _ASIDE_OPENERS or _ASIDE_PART.search(key) is not None


def is_summary(key: str) -> bool:
    """Whether the name is that of a line that sums up an allocation, such as `Idle time`."""
    return role_of(key) is not None or not _SUMMARIES.isdisjoint(_bare(key).split())


def is_unit(key: str) -> bool:
    """Whether the text is only a unit, such as `h` or `(pcs/h)`."""
    words = re.findall(r"[\w%]+", key)
    return bool(words) and all(word == "per" or _is_a_unit(word) for word in words)


def has_rate_unit(key: str) -> bool:
    return _is_per_piece(key) or rate_unit(key) is not None


def time_unit(key: str) -> str | None:
    """The first unit of time that a heading names."""
    for word in _split(key):
        for unit, spellings in _TIME_UNITS.items():
            if word in spellings:
                return unit
    return None


def rate_unit(key: str) -> str | None:
    """The unit of time in `pcs/h`, `per minute` or `min/pc`. A day or a shift may be a period."""
    found = re.findall(r"(?:/|\b(?:per|в|за) ) ?(\w+)", key) + _PER_PIECE.findall(key)
    return next((u for u in map(time_unit, found) if u in ("seconds", "minutes", "hours")), None)


def _is_a_unit(word: str) -> bool:
    return word in _OTHER_UNITS or any(word in spellings for spellings in _TIME_UNITS.values())


def _is_per_piece(key: str) -> bool:
    """Whether the text has a unit such as `min/pc`."""
    return any(map(time_unit, _PER_PIECE.findall(key)))


def _split(key: str) -> list[str]:
    return re.findall(r"[^\W_]+", key)


def _bare(key: str) -> str:
    """The heading without punctuation, and without a unit in brackets or after a comma."""
    return " ".join(re.sub(r"[-_.:*]|(?<=.)[(\[,].*", " ", key).split())

"""The headings that give a table, a row or a column its role."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from bronfeld_cli.reading.words.text import bare_form, sieve, word_set
from bronfeld_cli.reading.words.units import is_in_hours, is_per_piece, is_unit_word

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


class _Heading(NamedTuple):
    """A heading has a role if it has a core word, and every other word may go with one."""

    role: Role
    core: frozenset[str]
    others: frozenset[str]


_PHRASES: dict[Role, frozenset[str]] = {
    "time_step": word_set(
        "time_step timestep step step_size time_increment increment time_multiple "
        "шаг шаг_времени шаг_по_времени временной_шаг кратность кратность_времени"
    ),
    "min_run": word_set(
        "min_run minrun minimum_run minimal_run shortest_run min_run_time minimum_run_time "
        "min_runtime minimum_runtime min_run_length minimum_run_length min_time minimum_time "
        "мин_запуск минимальный_запуск мин_прогон минимальный_прогон мин_время "
        "минимальное_время мин_время_работы минимальное_время_работы мин_длительность "
        "минимальная_длительность мин_партия минимальная_партия"
    ),
    "max_products": word_set(
        "max_products maxproducts maximum_products products_max product_limit max_items "
        "max_number_of_products maximum_number_of_products max_no_of_products max_#_products "
        "max_#_of_products макс_изделий максимум_изделий макс_кол_во_изделий "
        "макс_продуктов максимум_продуктов макс_деталей максимум_деталей макс_число_изделий "
        "максимальное_число_изделий максимальное_количество_изделий макс_число_продуктов"
    ),
    "cycle": word_set(
        "cycle cycle_time cycle_times time_per_unit time_per_piece time_per_item time_per_part "
        "unit_time hours_per_unit hours_per_piece minutes_per_unit minutes_per_piece "
        "seconds_per_unit processing_time processing_times трудоемкость станкоемкость "
        "норма_времени нормы_времени штучное_время время_цикла время_на_единицу время_обработки"
    ),
    "rate": word_set(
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
    + " ".join(["0000", *map(str, range(2000, 2100))])  # `sieve` sees every year as 0000
)
_HEADINGS = (
    _Heading(
        "machine",
        word_set(
            "machine machines equipment resource resources line lines workstation station "
            "center centre workcenter asset станок станки станка станков машина машины "
            "оборудование оборудования агрегат агрегаты агрегата линия линии центр"
        ),
        word_set(f"{_IDENTITY} work production рабочий группа"),
    ),
    _Heading(
        "product",
        word_set(
            "product products part parts item items sku article изделие изделия изделий "
            "продукт продукты продукта продукция продукции деталь детали деталей товар товары "
            "номенклатура артикул"
        ),
        word_set(f"{_IDENTITY} вид"),
    ),
    _Heading(
        "rate",
        word_set(
            "rate rates productivity productivities speed throughput "
            "производительность производительности выработка выработки скорость"
        ),
        word_set(f"{_PERIOD} machine production output run hour hourly h units норма нормы час шт"),
    ),
    _Heading(
        "time",
        word_set(
            "time times hours hour hrs capacity capacities available availability uptime "
            "время времени ресурс ресурсы фонд часы часов мощность доступно"
        ),
        word_set(
            f"{_PERIOD} machine machines working work operating avail fund budget h hr min "
            "minutes shifts days scheduled planned max limit рабочее рабочего рабочие рабочих "
            "работы доступное доступный доступные эффективный полезный действительный плановый "
            "располагаемое располагаемый станка станко оборудования машинное машино ч час мин"
        ),
    ),
    _Heading(
        "assortment",
        word_set(
            "assortment assortments demand demands plan quantity quantities qty required "
            "requirement requirements mix target order orders amount need needed set kit forecast "
            "план ассортимент комплект комплекте комплектность спрос потребность количество "
            "кол заказ программа задание объем"
        ),
        word_set(
            f"{_PERIOD} product production planned output pcs pieces units parts sales % "
            "во выпуска производства производственная плановое плановый деталей изделий шт ед"
        ),
    ),
    _Heading(
        "allocation",
        word_set("allocation allocated assigned duration runtime run распределение длительность"),
        word_set("time hours h времени ч"),
    ),
)
OWNER_WORDS = _HEADINGS[0].core | _HEADINGS[1].core  # those for a machine or a product

_STARTS = frozenset(
    word[:3]
    for words in (*_PHRASES.values(), *(h.core | h.others for h in _HEADINGS))
    for word in words
)


@lru_cache(maxsize=1024)
def role_of(key: str) -> Role | None:
    """The role of a heading, given in folded form. A unit after it makes no difference."""
    if key[:3] not in _STARTS and key[:3].isalnum():
        return None
    bare = bare_form(key)
    for role, phrases in _PHRASES.items():
        if bare in phrases or (
            bare.rpartition(" ")[0] in phrases and is_unit_word(bare.split()[-1])
        ):
            return role
    if bare in ("total", "итого", "всего") and is_in_hours(key):
        return "time"
    words = set(bare.replace("/", " ").split())
    for role, core, others in _HEADINGS:
        if not words.isdisjoint(core) and words - core <= others:
            return "cycle" if role in ("rate", "time") and is_per_piece(key) else role
    return None


@lru_cache(maxsize=8)
def roles_among(keys: tuple[str, ...]) -> list[tuple[int, Role | None]]:
    """The positions and roles of the headings among many names."""
    return [(k, role_of(keys[k])) for k in sieve(keys, role_of)]


def corner_roles(key: str) -> list[Role]:
    """What a corner cell names, in order: `Machine \\ Product` names both."""
    roles = (role_of(part.strip()) for part in re.split(r"[/\\|↓→]| [x×] | vs ", key))
    return [role for role in roles if role in ("machine", "product")]


def mentions_cycle_times(key: str) -> bool:
    """Whether a title or a heading says that the rates are time per unit."""
    text = " ".join(re.findall(r"\w+", key.replace("_", " ")))
    return is_per_piece(key) or any(
        f" {words} " in f" {text} " for words in _PHRASES["cycle"] - {"cycle"}
    )

"""The English and Russian words of headings. A word stands for all its forms."""

from typing import Literal, NamedTuple

from bronfeld_cli.reading.cells.text import stem_set, word_set

Role = Literal[
    # Columns of names
    "machine", "product", "operation", "order", "period", "unit", "limit",
    # Columns of numbers
    "rate", "cycle", "batch", "time", "periods", "assortment", "allocation",
    "time_step", "min_run", "max_products", "max_time", "max_machines", "setup",
    "allowed", "count", "efficiency", "stock", "cost", "price", "profit", "min", "max",
    "penalty", "holding_cost", "overtime", "overtime_cost", "usage",
]  # fmt: skip
RULES: tuple[Role, ...] = ("time_step", "min_run", "max_products")


class Heading(NamedTuple):
    """A heading suggests a role if it has a core word, and no word that speaks against it.

    It has the role for sure if every other word may go with the core.
    """

    core: frozenset[str]
    others: frozenset[str]
    against: frozenset[str]


def _heading(core: str, others: str = "", against: str = "") -> Heading:
    return Heading(stem_set(core), stem_set(others), stem_set(against))


PHRASES: dict[Role, frozenset[str]] = {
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
    "max_machines": word_set(
        "max_machines maximum_machines max_lines max_presses макс_станков максимум_станков"
    ),
    "batch": word_set(
        "per per_qty per_quantity base_quantity base_qty basis_qty batch_size batch_qty "
        "for_qty for_quantity batch_quantity lot_size на_количество единица_нормирования "
        "lot_qty cavities cavity cavitation no_of_cavities number_of_cavities "
        "базовое_количество размер_партии объем_партии гнездность число_гнезд количество_гнезд"
    ),
    "periods": word_set(
        "shifts days working_days work_days workdays weeks number_of_shifts no_of_shifts "
        "number_of_days shifts_available days_available available_shifts available_days "
        "смен смены дней дни рабочих_дней рабочие_дни число_смен количество_смен кол_во_смен "
        "сменность число_рабочих_дней количество_рабочих_дней"
    ),
    "unit": word_set(
        "unit uom u/m unit_of_measure time_unit rate_unit time_uom ед_изм единица_измерения ед "
        "единица единица_времени"
    ),
    "min": word_set("commit commitment commitments committed обязательства"),
    "max": word_set("market market_size market_limit sales_potential sales_limit емкость_рынка"),
    "allowed": word_set("can_make can_run can_produce can_be_made able_to_make"),
    "assortment": word_set("to_produce to_make qty_to_produce quantity_to_produce выпуск"),
    "count": word_set("installed"),
    "penalty": word_set("penalty"),
    "holding_cost": word_set("holding_cost"),
    "overtime": word_set("overtime"),
    "overtime_cost": word_set("overtime_cost"),
    "period": word_set(
        "month week wk period quarter year month_no month_number week_no week_nr week_number "
        "period_no period_number period_id calendar_week fiscal_week fiscal_month planning_period "
        "месяц неделя период квартал год номер_месяца номер_недели номер_периода"
    ),
    "limit": word_set("limit limits shared_limits лимит лимиты ограничение ограничения"),
    "usage": word_set("usage consumption расход потребление"),
}

_IDENTITY = "name id index no nr num number code # название наименование код номер имя тип type"
_MACHINE = (
    "machine equipment resource line workstation station center centre workcenter workcentre "
    "ctr cntr asset станок станка машина оборудование агрегат линия центр"
)
_PRODUCT = (
    "product part item sku article изделие продукт продукция деталь товар номенклатура артикул"
)
_OWNER = f"{_MACHINE} {_PRODUCT}"
_MAKING = (
    "production producing produce make making manufacturing processing process machining "
    "operation operating op run running work производства производственная изготовления "
    "обработки выпуска работы операции выполнения"
)
_AMOUNT = "quantity qty amount volume количество кол во объем"
_LOST = (
    "down downtime maintenance repair idle lost used spent actual overtime break lead queue wait "
    "move transport start end простой ремонт ппр перерыв факт фактическое потери сверхурочные"
)
_NOT_PER_UNIT = (
    "setup changeover fixed holding storage inventory shortage penalty overtime idle investment "
    "capital center centre ctr наладки переналадки постоянные хранения штраф балансовая"
)

NAMES: dict[Role, Heading] = {
    "machine": _heading(
        _MACHINE,
        f"{_IDENTITY} work production group primary main preferred default рабочий группа вид "
        "основной",
    ),
    "product": _heading(_PRODUCT, f"{_IDENTITY} вид"),
    "operation": _heading(
        "operation op oper opr opn stage step seq sequence process procedure операция опер "
        "этап стадия передел",
        f"{_IDENTITY} routing route process production description desc short text activity "
        "work технологическая вид",
    ),
    "order": _heading(
        "order so po wo customer client date due delivery document invoice заказ заказчик клиент "
        "покупатель контрагент дата срок документ договор",
        f"{_IDENTITY} line item pos position sales work purchase production ship requested "
        "required need ref reference отгрузки поставки строка позиция",
    ),
}
# These may as well be a name, a group or a remark, so they count only if nothing better does.
WEAK_NAMES: dict[Role, Heading] = {
    "machine": _heading(
        "worker operator employee agent crew team workshop shop plant factory site mill press "
        "presses cell section department dept tool toolgroup toolset furnace oven reactor extruder "
        "loom printer lathe filler wc исполнитель рабочий работник бригада цех участок завод "
        "предприятие пресс печь установка тпа рц ресурс место",
        f"{_IDENTITY} work group family production группа вид",
    ),
    "product": _heading(
        "job task grade material model style component batch batches mould mold recipe order "
        "goods variety flavour flavor device route работа задание марка сорт материал модель "
        "заказ дсе полуфабрикат обозначение",
        f"{_IDENTITY} finished production вид",
    ),
}
MACHINE_WORDS = NAMES["machine"].core | WEAK_NAMES["machine"].core
PRODUCT_WORDS = NAMES["product"].core | stem_set("job task garment wafer")

# In this order: `Setup time` is a set-up, `Cost of an hour` a cost, `Max demand` a bound.
NUMBERS: dict[Role, Heading] = {
    "setup": _heading(
        "setup changeover makeready наладка переналадка подготовительно тпз пз",
        f"time duration standard std время норма длительность заключительное {_OWNER} mould mold",
        "cost стоимость number count $ руб",
    ),
    "profit": _heading(
        "profit margin contribution прибыль маржа маржинальный",
        f"gross sale доход от реализации продажи чистая {_OWNER}",
        "%",
    ),
    "cost": _heading(
        "cost себестоимость стоимость затраты издержки расходы тариф",
        f"{_MAKING} {_OWNER} variable direct standard std material raw labour labor energy power "
        "rate переменные прямые материалы сырье машино станко",
        f"{_NOT_PER_UNIT} времени труда",
    ),
    "price": _heading(
        "price revenue цена выручка доход",
        f"selling sale sell list продажи реализации отпускная оптовая от {_OWNER}",
        "purchase material raw закупки сырья",
    ),
    "stock": _heading(
        "stock inventory onhand inhand athand остаток остатка запас склад",
        f"on opening initial current starting beginning available free level {_AMOUNT} "
        f"начальный начало текущий готовой {_PRODUCT}",
        "safety min minimum max maximum target closing ending final no number code # cost "
        "страховой конец времени ресурс",
    ),
    "efficiency": _heading(
        "oee efficiency eff utilisation utilization yield performance кпд эффективность "
        "коэффициент коэф кти",
        f"factor target planned average overall использования загрузки готовности выполнения "
        f"норм технического {_MACHINE}",
        "сменности",
    ),
    "allowed": _heading(
        "allowed capable capability eligible eligibility qualified qualification compatible "
        "compatibility permitted feasible approved certified допуск допущен разрешено "
        "допустимо совместимость может fit suitable подходит",
        f"is make run produce mould mold tool matrix flag y n yes no матрица да нет {_OWNER}",
        "not by time hour min max не",
    ),
    "min": _heading(
        "min minimum minimal least lower мин минимум минимальный менее",
        f"at bound limit не output production demand sale order required {_AMOUNT} выпуск спрос "
        "план заказ",
        "time hour run rate speed capacity available stock batch lot время фонд партия",
    ),
    "max": _heading(
        "max maximum most upper макс максимум максимальный более",
        f"at bound limit не output production demand sale market {_AMOUNT} выпуск спрос сбыт",
        "time hour run rate speed capacity available stock batch lot время фонд партия "
        "производительность",
    ),
    "cycle": _heading(
        "cycle takt tact smv sam ct трудоемкость станкоемкость штучное цикла тшт такт",
        "time standard std ideal target planned average avg время норма к калькуляционное "
        f"{_OWNER}",
    ),
    "rate": _heading(
        "rate productivity speed throughput производительность выработка скорость",
        f"{_MAKING} {_OWNER} output standard std nominal rated норма",
        "scrap defect reject failure labour labor wage interest",
    ),
    "time": _heading(
        "time hour hrs minute capacity avail available availability uptime время времени ресурс "
        "фонд "
        "часы мощность доступно доступность",
        f"{_MACHINE} working work operating production productive effective usable avail fund "
        "budget scheduled planned max maximum limit regular open free remaining weekly "
        "рабочее работы доступное "
        "эффективный полезный действительный плановый располагаемое станко машинное машино "
        "производственная запас лимит",
        _LOST,
    ),
    "assortment": _heading(
        "assortment demand plan quantity qty required requirement mix target order ordered amount "
        "need needed set kit forecast backlog ratio proportion contract volume starts план "
        "ассортимент ассортиментное комплект заявка "
        "комплектность спрос потребность количество кол заказ заказано программа задание объем "
        "соотношение требуется",
        f"{_PRODUCT} wafer production planned output sale expected customer open book line gross "
        "во выпуска производства производственная плановое заказанное портфель работ",
        "date time scrap shipped delivered produced actual safety base batch lot брак факт "
        "отгружено",
    ),
    "allocation": _heading(
        "allocation allocated assigned duration runtime run распределение длительность",
        "time времени",
    ),
}

# A time is the time of one piece when it is said to be that of making something...
TIME_NOUNS = stem_set("time duration runtime время времени длительность продолжительность норма")
OF_MAKING = stem_set(
    "standard std processing process proc machining production manufacturing operation op run unit "
    "piece required requirement needed labour labor assembly task job touch complete "
    "finish make produce норма норматив затраты обработки изготовления операции выполнения "
    "оперативное основное"
)
# ...and never when it is said to be there to spend.
AVAILABLE = stem_set(
    "available availability avail capacity fund budget total working limit max maximum planned "
    "scheduled effective net free фонд доступное ресурс мощность запас лимит рабочее всего"
)
OUTPUT_WORDS = stem_set("output production capacity выпуск мощность норма")
COUNT_WORDS = stem_set("number no # count qty quantity количество кол число")
# Under the title `Stock`, a column that is only headed so holds the stock.
PLAIN_WORDS = stem_set(f"{_AMOUNT} value time duration значение время длительность")
MONTHS = stem_set(
    "january february march april may june july august september october november december "
    "jan feb mar apr jun jul aug sep sept oct nov dec "
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь "
    "янв фев мар апр июн июл авг сен окт ноя дек"
)
FILLERS = MONTHS | stem_set(
    "per in a of for the to one each period total net в на за по г период всего общий итого "
    "одной одного тыс thousand "
    + " ".join(["0000", *map(str, range(2000, 2100))])  # `sieve` sees every year as 0000
)
# Beside another heading for the assortment, these are facts about the product.
SECOND_BEST = stem_set("volume ratio proportion contract starts соотношение выпуск")
# Numbers that a plan has no use for, but that are no machine and no product either.
FACTS = stem_set(
    f"{_LOST} scrap reject waste defect weight priority tonnage safety брак отходы вес масса "
    "приоритет страховой"
)
ALTERNATE = stem_set("alt alternate alternative backup secondary альтернативный резервный запасной")
YES = word_set(
    "yes y true x ok v ✓ ✔ + active enabled released approved qualified allowed "
    "да д истина х активен активна действует разрешен разрешено в_работе"
)
NO = word_set(
    "no n false ✗ ✘ inactive disabled blocked locked obsolete down on_hold not_approved "
    "not_qualified not_allowed нет н ложь неактивен неактивна заблокирован заблокирована "
    "запрещен запрещено в_ремонте"
)
# Under these headings a yes means that the work cannot be done.
FORBIDDING = (
    "not inactive disabled blocked locked obsolete excluded forbidden down hold не запрет "
    "запрещено заблокирован исключен ремонт"
)


# A row with one of these marks is likely not to count, whatever its column is called.
VOID = word_set(
    "cancelled canceled closed completed complete done finished shipped delivered invoiced void "
    "deleted rejected return returned quote quotation inactive obsolete blocked disabled on_hold "
    "отменен закрыт отгружен выполнен удален заблокирован в_ремонте"
)

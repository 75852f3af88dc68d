"""Units in headings, titles, cells and flags."""

import random

import pytest

from bronfeld_cli import Plan, read_plan, solve
from tests.reading.plans import text_file


def listed(heading, rate, time="Hours", hours=8, demand="demand", amount=1):
    return text_file(f"machine;product;{heading};{time};{demand}|Press;Cap;{rate};{hours};{amount}")


# Each is 300 an hour.
@pytest.mark.parametrize(
    ("heading", "rate"),
    [
        *[(heading, 12) for heading in ("Cycle time (s)", "Takt time, sec", "seconds/piece")],
        *[(heading, 12) for heading in ("cycle_time_s", "CycleTimeSec", "Время цикла, с")],
        *[(heading, 0.2) for heading in ("Standard time (min)", "Production time (min)", "SMV")],
        *[(heading, 0.2) for heading in ("Minutes", "min/pc", "Minutes to make one unit")],
        *[(heading, 0.2) for heading in ("Тшт, мин", "Норма времени на 1 шт., мин")],
        ("Затраты времени в минутах", 0.2),
        ("Run time (min per 100 pcs)", 20),
        ("Minutes per 1,000", 200),
        ("Трудоёмкость, мин на 100 шт", 20),
        ("Cycle time (mm:ss)", "0:12"),
        ("Cycle time", "0:00:12"),
        *[("rate", cell) for cell in ("5 pcs/min", "300/h", "12 s/pc", "300 units")],
        *[("cycle time", cell) for cell in ("12 s", "12s", "0,2 мин")],
        *[(heading, 300) for heading in ("UPH", "Capacity (pcs/h)", "Выработка в час")],
        *[(heading, 5) for heading in ("Speed (units/min)", "Pieces a minute", "шт./мин")],
        ("Output per 8 h shift", 2400),
        ("Производительность, тыс. шт./ч", 0.3),
    ],
)
def test_a_rate_in_any_unit(heading, rate):
    plan = read_plan(listed(heading, rate, "Available hours", demand="demand (pcs)"))
    assert (plan.rate[0], plan.source.time_unit) == (pytest.approx(300), "h")


@pytest.mark.parametrize(
    ("heading", "time", "unit", "value"),
    [
        ("Production Capacity (hours)", 8, "h", 8),
        ("Effective Machine Hours", 8, "h", 8),
        ("Working minutes", 480, "min", 480),
        ("Available (min/day)", 480, "min", 480),
        ("Фонд времени, сек", 28800, "s", 28800),
        ("time", "480 min", "min", 480),
        ("time (h)", "480 min", "h", 8),
        ("Shifts available (4 h)", 2, "4h", 2),
    ],
)
def test_results_are_in_the_unit_of_the_machines_time(heading, time, unit, value):
    plan = read_plan(listed("pcs/h", 300, heading, time))
    assert (plan.source.time_unit, plan.time[0]) == (unit, value)
    assert solve(plan).mu == pytest.approx(2400)


@pytest.mark.parametrize(
    "text",
    [
        "Rates in pcs/min|machine,Cap,Lid,hours|Press,5,2,8|plan,1,1",
        "machine,Cap,Lid,time|,шт/ч,шт/мин,мин|Press,300,2,480|plan,1,1",
        "machine,Cap,Lid,hours|,s/pc,pcs/h,|Press,12,120,8|plan,1,1",
        "machine,unit,Cap,Lid,hours|Press,s/pc,12,30,8|plan,,1,1",
        "machine,Cap (s/pc),Lid (min/pc),hours|Press,12,0.5,8|plan,1,1",
        "machine,Cap,Lid,hours|Press,12,30,8|plan,1,1||All in seconds per piece",
        "Cycle times in seconds and capacity in hours|machine,Cap,Lid,time|Press,12,30,8|plan,1,1",
        "machine,product,rate,unit,hours,plan|Press,Cap,300,pcs/h,8,1|Press,Lid,2,pcs/min,8,1",
        "machine,product,run time,uom,base qty,available h,plan|Press,Cap,2,MIN,10,8,1|"
        "Press,Lid,1,H,120,8,1",
    ],
)
def test_units_in_titles_rows_columns_and_names(text, saved):
    assert solve(read_plan(saved(text))).mu == pytest.approx(8 * 3600 / 42)


@pytest.mark.parametrize(
    ("heading", "rate", "demand", "amount"),
    [
        ("kg/h", 500, "Demand (t)", 2),
        ("Hours per ton", 2, "demand", "2000 kg"),
        ("rate", 500, "Demand (thousands)", 2),
        ("т/ч", 500, "План, тыс. т", 2),
    ],
)
def test_amounts_are_brought_to_the_assortments_unit(heading, rate, demand, amount):
    assert solve(
        read_plan(listed(heading, rate, demand=demand, amount=amount))
    ).mu == pytest.approx(2)


@pytest.mark.parametrize(
    ("heading", "time", "hint", "options", "mu"),
    [
        ("Output per shift", "Hours", "--rate-unit 8h", {"rate_unit": "8h"}, 30),
        ("pcs/h", "Shifts", "--time-unit 8h", {"time_unit": "8h"}, 1920),
        (
            "Daily output",
            "Shifts",
            "--rate-unit 16h --time-unit 8h",
            {"rate_unit": "16h", "time_unit": "8h"},
            120,
        ),
    ],
)
def test_a_shift_or_a_day_is_refused_until_its_length_is_given(
    heading, time, hint, options, mu, refusal
):
    path = listed(heading, 30, time)
    assert hint in refusal(path)
    assert solve(read_plan(path, **options)).mu == pytest.approx(mu)


def test_flags_override_headings_but_not_cells():
    assert read_plan(listed("pcs/h", 5), rate_unit="min").rate[0] == 300
    assert read_plan(listed("cycle time", "12 s"), rate_unit="min").rate[0] == 300
    assert read_plan(listed("pcs/h", 300), time_unit="min").rate[0] == 5


def test_a_time_without_a_unit_takes_that_of_the_rates_and_that_is_said():
    solution = solve(read_plan(listed("min/pc", 4, "time", 480)))
    assert (solution.mu, solution.time_unit) == (120, "min")
    assert "'time' names no unit, so it was taken to be in minutes" in solution.checks[0]


def test_hours_a_shift_are_multiplied_up_to_the_assortments_period():
    text = "machine,Cap,Hours per shift,Shifts per day,Working days|Press,10,8,2,20|{},1"
    assert read_plan(text_file(text.format("Monthly demand"))).time[0] == 320
    assert read_plan(text_file(text.format("Daily demand"))).time[0] == 16


def test_set_ups_rules_and_hourly_costs_are_converted():
    text = (
        "machine,Cap,time (min),setup (h),min run (s),cost per hour|Press,10,480,0.5,90,$120|"
        "plan,1|max_time (h),2"
    )
    plan = read_plan(text_file(text), use=["setup"])
    assert (plan.pairs.columns["setup"][0], plan.pairs.columns["time_cost"][0]) == (30, 2)
    assert (plan.rules.min_run[0], plan.rules.max_time[0]) == (1.5, 120)


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (("rate", "$50"), {}, "cell C2: the rate '$50' is not a rate"),
        (("rate", 5, "time", "7 units"), {}, "cell D2: the time '7 units' is not a time"),
        (("rate", 5, "time", 8, "plan", "8 min"), {}, "cell E2: the assortment '8 min' is not an"),
        (("pcs/h", "8 min"), {}, "cell C2: the rate is a duration (8 min)"),
        (("Rate (min)", 5), {}, "give --rates-are time-per-unit, or"),
        (("Cycle time (min)", "2:30"), {}, "2:30 may be hours and minutes, or minutes and seconds"),
        (("rate", 5), {"time_unit": "fortnight"}, "--time-unit must be s, min, h or a length"),
        (("rate", 5, "Setup (min)"), {"use": "setup"}, "give it with --time-unit"),
    ],
)
def test_a_unit_that_does_not_fit_is_refused(cells, options, expected, refusal):
    assert expected in refusal(listed(*cells), **options)


SECONDS = {"s": 1, "min": 60, "h": 3600}
SPELLED = {"s": ["s", "sec", "сек"], "min": ["min", "minutes", "мин"], "h": ["h", "hours", "ч"]}


def restated(rng, cycles, hours, demand):
    """The plan's text and flags, with each table in a random unit that is given in a random way."""
    unit, of_time, options = rng.choice([*SECONDS]), rng.choice([*SECONDS]), {}
    word, time_word = rng.choice(SPELLED[unit]), rng.choice(SPELLED[of_time])
    count, way = rng.choice([1, 1, 100]), rng.choice(["cycle", "rate", "cells", "flag"])
    heading = {"cycle": f"{word} per {count} pcs", "rate": f"pcs/{word}"}.get(way, "cycle time")
    options |= {"rate_unit": unit} if way == "flag" else {}

    def cell(seconds):
        own = seconds / SECONDS[unit]
        return {"cycle": own * count, "rate": 1 / own, "cells": f"{own} {word}"}.get(way, own)

    time_way = rng.choice(["heading", "cells", "flag", "shifts"])
    length = 7.5 * 3600 if time_way == "shifts" else SECONDS[of_time]
    options |= {"flag": {"time_unit": of_time}, "shifts": {"time_unit": "7.5h"}}.get(time_way, {})
    time = {"heading": f"available ({time_word})", "shifts": "shifts"}.get(time_way, "time")
    suffix, many = f" {time_word}" * (time_way == "cells"), rng.choice([1, 1000])
    lines = [f"product,operation,machine,{heading}"]
    lines += [f"{j},{step},{i},{cell(seconds)}" for (j, step, i), seconds in cycles.items()]
    lines += [
        "",
        f"machine,{time}",
        *(f"{i},{x * 3600 / length}{suffix}" for i, x in hours.items()),
    ]
    lines += ["", "product,demand" + " (thousand pcs)" * (many > 1)]
    return "|".join(lines + [f"{j},{x / many}" for j, x in demand.items()]), options


def test_restating_a_plan_in_other_units_leaves_mu_the_same():
    for seed in range(40):
        rng = random.Random(seed)
        hours = {f"M{i}": rng.randint(4, 160) for i in range(rng.randint(2, 4))}
        demand = {f"P{j}": rng.randint(50, 9000) for j in range(rng.randint(1, 4))}
        cycles = {
            (j, 10 * step, i): rng.uniform(3, 900)
            for j in demand
            for step in range(1, rng.randint(2, 4))
            for i in rng.sample([*hours], rng.randint(1, 2))
        }
        machines, products = [*hours], [*demand]
        plain = Plan.from_pairs(
            [machines.index(i) for _, _, i in cycles],
            [products.index(j) for j, _, _ in cycles],
            [3600 / seconds for seconds in cycles.values()],
            [*hours.values()],
            [*demand.values()],
            operation=[step for _, step, _ in cycles],
        )
        mu = solve(plain).mu
        for _ in range(3):
            text, options = restated(rng, cycles, hours, demand)
            assert solve(read_plan(text_file(text), **options)).mu == pytest.approx(mu, rel=1e-9), (
                text
            )

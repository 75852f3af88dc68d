import random

from bronfeld_cli.reading.guessing import words

PARTS = [
    *["total", "sub", "grand", "sum", "of", "итого", "в", "среднем", "note", "примечание", "no"],
    *["id", "part", "sku", "инв", "код", "page", "unnamed:", "#", "*", "п/п", "all", "machines"],
    *["time", "plan", "min", "run", "(h)", "max", "lathe", "2026", "7", "", "σ", "unit", "price"],
]


def names():
    rng = random.Random(0)
    made = (
        rng.choice([" ", " ", "-", ".", ". ", ", ", "_", ""]).join(rng.choices(PARTS, k=count))
        + rng.choice(["", "", "", ":", "."])
        for count in rng.choices([1, 2, 3], k=10_000)
    )
    return [" ".join(name.split()) for name in made]


def test_the_sieve_passes_every_total_and_note():
    keys = names()
    asides = {key for key in keys if words.may_be_total(key) or words.may_be_note(key)}
    assert len(asides) > 1000
    assert asides - {keys[k] for k in words.possible_asides(keys)} == set()


def test_the_sieve_holds_back_ordinary_names():
    assert words.possible_asides(["machine 12", "product 7", "sku-104", "деталь no3"]) == []


def test_roles_are_found_among_many_names_as_they_are_alone():
    keys = names()
    alone = [(k, role) for k, key in enumerate(keys) if (role := words.role_of(key))]
    assert len(alone) > 100
    assert [found for found in words.roles_among(tuple(keys)) if found[1]] == alone

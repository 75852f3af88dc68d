import random
from itertools import product

import pytest

from bronfeld_cli.model.names import fold, fold_all, guard, nearest, unguard


@pytest.mark.parametrize("name", ["=1+1", "@A1", "+x", "-x", "\t=1", "'=1"])
def test_a_name_that_looks_like_a_formula_is_guarded(name):
    assert guard(name) == "'" + name


@pytest.mark.parametrize("name", ["Lathe", "a=b", "'tis", "", "01"])
def test_other_names_are_written_as_they_are(name):
    assert guard(name) == name == unguard(name)


def test_unguard_inverts_guard_on_every_short_name():
    for size in range(5):
        for letters in product("'=-a ", repeat=size):
            name = "".join(letters)
            assert unguard(guard(name)) == name


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (" Turret  LATHE ", "turret lathe"),
        ("turret\u00a0lathe", "turret\nlathe"),
        ("Fräse", "FRA\u0308SE"),
        ("ЁМКОСТЬ", "емкость"),
        ("M01\0", "\u200bm01"),
    ],
)
def test_fold_joins_spellings_of_one_name(one, other):
    assert fold(one) == fold(other)


def test_fold_keeps_different_names_apart():
    assert len({fold(name) for name in ["01", "1", "M 1", "M1", "M-1"]}) == 5


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("lahte", "Lathe"), ("M7", "M07"), ("М17", "M17"), ("Furnace", None)],
)
def test_nearest(typed, meant):
    assert nearest(typed, ["Lathe", "Press", "M07", "M17", "M71"]) == meant


@pytest.mark.parametrize("letters", ["aB \t\n1", "aЁΣßİ№ \u00a0\u0308\u200b¨\n", "a \0"])
def test_names_fold_together_as_they_do_alone(letters):
    rng = random.Random(0)
    names = ["".join(rng.choices(letters, k=rng.randrange(5))) for _ in range(2000)]
    assert fold_all(names) == [fold(name) for name in names]
    assert fold_all([]) == []

import pytest

from benchmarks.families import make
from bronfeld_cli import Plan
from bronfeld_cli.engine.runtime import crossover, jit


@pytest.fixture(autouse=True)
def new_process(monkeypatch):
    monkeypatch.setattr(crossover, "_work_so_far", 0)
    monkeypatch.setattr(jit, "has_cache", lambda: True)


def choices(side, times=1):
    plan = Plan.from_pairs(*make("uniform", "dense", side, side))
    return [crossover.is_worth_compiling(plan, "exchange", "idle", False) for _ in range(times)]


def test_a_small_plan_never_compiles():
    assert choices(300) == [True]
    assert not any(choices(20, times=100))


def test_middling_plans_add_up():
    assert choices(120, times=4) == [False, False, True, True]


def test_without_a_cache_only_much_larger_plans_compile(monkeypatch):
    monkeypatch.setattr(jit, "has_cache", lambda: False)
    assert choices(300) == [False]
    assert choices(1200) == [True]

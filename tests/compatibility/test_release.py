"""Programs written against earlier releases keep working, and what e557ed0 stored still opens."""

import json

import pytest

from tests.compatibility import surface
from tests.compatibility.surface import RELEASED

THEN = json.loads((RELEASED / "surface.json").read_text())
SURFACES = [THEN, json.loads((RELEASED / "c4f45cc/surface.json").read_text())]
each_release = pytest.mark.parametrize("release", SURFACES, ids=["e557ed0", "c4f45cc"])


@pytest.mark.parametrize(("plan", "file"), [(plan, file) for plan, _, file in surface.STORED])
def test_a_stored_result_opens_whole(plan, file, monkeypatch):
    monkeypatch.chdir(RELEASED)
    code, printed = surface.run(f"check {plan} {file} --format json")
    checked = json.loads(printed)
    assert (code, checked["faults"]) == (0, [])
    assert [checked["mu"], checked["best_mu"]] == pytest.approx([THEN["mu"][file]] * 2, rel=1e-9)


@each_release
def test_every_flag_and_choice_is_still_taken(release):
    assert set(release["flags"]) - set(surface.flags()) == set()


@pytest.mark.parametrize("line", THEN["outcomes"])
def test_a_command_keeps_its_exit_code_and_its_fields(line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    then, now = THEN["outcomes"][line], surface.outcome(line)
    assert (now["code"], list(now["files"])) == (then["code"], list(then["files"]))
    for name, fields in then["files"].items():
        if name.endswith(".csv"):  # a program may count columns, so new ones come last
            assert now["files"][name][: len(fields)] == fields, name
        else:
            assert [field for field in now["files"][name] if field in fields] == fields, name


@pytest.mark.parametrize("name", ["bronfeld", "kantorovich-lathes"])
def test_an_example_is_the_same_text(name):
    stored = RELEASED / f"{name.removeprefix('kantorovich-')}.csv"
    assert surface.run(f"example {name}") == (0, stored.read_text())


@each_release
@pytest.mark.parametrize("name", THEN["signatures"])
def test_a_function_takes_the_calls_that_it_took(name, release):
    then, now = release["signatures"][name], surface.signatures()[name]
    positional = [parameter for parameter in then if not parameter.startswith("*")]
    for earlier, later in zip(positional, now, strict=False):
        assert later == earlier or later.partition("=")[0] == earlier  # it may gain a default
    assert {p.lstrip("*") for p in then if p not in positional} <= {p.lstrip("*") for p in now}
    assert [parameter for parameter in now if "=" not in parameter and parameter not in then] == []

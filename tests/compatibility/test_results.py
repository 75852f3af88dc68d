"""What the release c4f45cc stored still opens, and today's results are the same."""

import csv
import json
from pathlib import Path

import pytest
from pytest import approx

from tests.compatibility import surface
from tests.compatibility.results import FOLDER, RESULTS, solved

THEN = json.loads((FOLDER / "surface.json").read_text())
STORED = [(name, form) for name, (_, forms) in RESULTS.items() for form in ("json", *forms)]

# Sentences for people, and the way that the search took.
MAY_DIFFER = {"read_as", "warnings", "bounds", "iterations", "highs_ran"}
# Under rules, the search may end on another of several equally good plans.
OF_ONE_PLAN = {"mu", "allocation", "machines", "products", "limits"}


@pytest.fixture(autouse=True)
def among_the_results(monkeypatch):
    monkeypatch.chdir(FOLDER)


def stored(name):
    return json.loads(Path(f"result-{name}.json").read_bytes())


def assert_kept(then, now, path):
    if isinstance(then, dict):
        for key in then:
            assert_kept(then[key], now[key], f"{path}.{key}")
    elif isinstance(then, list):
        for k, pair in enumerate(zip(then, now, strict=True)):
            assert_kept(*pair, f"{path}[{k}]")
    else:
        assert now == (approx(then, rel=1e-8, abs=1e-8) if type(then) is float else then), path


@pytest.mark.parametrize(("name", "form"), STORED)
def test_a_stored_result_opens_whole(name, form):
    then, (plan, *options) = stored(name), RESULTS[name][0].split()
    line = f"check {plan} result-{name}.{form} {' '.join(options)} --format json"
    checked = json.loads(surface.run(line)[1])
    assert checked["faults"] == []
    assert checked["mu"] == approx(then["mu"], rel=1e-9)
    assert checked["objective"] == approx(then["objective"], rel=1e-9)
    assert [row["used"] for row in checked["machines"]] == approx(
        [row["used"] for row in then["machines"]]
    )


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_keeps_its_fields_and_values(name):
    then, (code, now) = stored(name), solved(name)
    assert code == THEN["codes"][name]
    assert set(surface.typed_keys(then)) <= set(surface.typed_keys(now))
    for key in then.keys() - MAY_DIFFER - (OF_ONE_PLAN if "setup" in name else set()):
        assert_kept(then[key], now[key], key)


@pytest.mark.parametrize("name", [name for name, form in STORED if form == "csv"])
def test_new_csv_columns_come_last(name, tmp_path):
    solved(name, f"-o '{tmp_path / 'now.csv'}'")
    then, now = (
        next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
        for path in (Path(f"result-{name}.csv"), tmp_path / "now.csv")
    )
    assert now[: len(then)] == then

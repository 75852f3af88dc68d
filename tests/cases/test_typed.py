import shlex
from pathlib import Path

import pytest

from tests.cases.tables import typed_tables
from tests.cli.running import run_here

TABLES = [
    table for file in sorted(Path(__file__).parent.glob("*.txt")) for table in typed_tables(file)
]
FORMS = [(table, save) for table in TABLES for save in table.forms]


@pytest.mark.parametrize(("table", "save"), FORMS, ids=lambda x: getattr(x, "name", None))
def test_a_typed_table_gives_the_value_of_a_separate_model(
    table, save, capsys, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    ran = run_here(["solve", save(table), *shlex.split(table.options), "--format", "json"], capsys)
    assert ran.code == 0, ran.err
    assert ran.json["objective"] == pytest.approx(table.value, rel=1e-7)

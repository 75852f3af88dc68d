import csv
import json
import shlex
from pathlib import Path

import pytest

from tests.cli.running import run_here

CASES = Path(__file__).parent / "cases"
with (CASES / "answers.tsv").open(encoding="utf-8", newline="") as table:
    ROWS = list(csv.DictReader(table, delimiter="\t"))


def field_of(result, path):
    """`products.1.output`, or `checks.length`."""
    for step in path.split("."):
        if isinstance(result, list):
            result = len(result) if step == "length" else result[int(step)]
        else:
            result = result[step]
    return result


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['command']}: {row['field']}")
def test_the_answer_is_right(row, capsys, monkeypatch):
    monkeypatch.chdir(CASES)
    code, out, err = run_here([*shlex.split(row["command"]), "--format", "json"], capsys)
    is_ambiguous = row["or else"] == "refusal or check"
    if is_ambiguous and code == 2:
        assert err.strip() and not out
        return
    assert code == 0, err
    result = json.loads(out)
    if is_ambiguous and result["checks"]:
        return
    found = field_of(result, row["field"])
    right = row["value"] if isinstance(found, str) else pytest.approx(float(row["value"]), abs=1e-6)
    assert found == right

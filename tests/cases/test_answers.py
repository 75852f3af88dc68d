import csv
import shlex
from pathlib import Path

import pytest

from tests.cli.running import run_here

CASES = Path(__file__).parent
with open(CASES / "answers.tsv", encoding="utf-8", newline="") as file:
    ANSWERS = list(csv.DictReader(file, delimiter="\t"))


@pytest.mark.parametrize("case", ANSWERS, ids=lambda case: f"{case['plan']} {case['options']}")
def test_the_command_gives_the_known_answer(case, capsys):
    options = shlex.split(case["options"])
    ran = run_here(["solve", str(CASES / case["plan"]), *options, "--format", "json"], capsys)
    assert (ran.code, ran.json["status"]) == (0, "optimal")
    assert ran.json[case["field"]] == pytest.approx(float(case["value"]), rel=1e-6)

"""Where the reader's doubts are shown."""

import pytest

from bronfeld_cli import reading

DOUBT = "Is Jan the demand? Give --assortment-name."


@pytest.fixture(autouse=True)
def doubtful_reader(monkeypatch):
    real = reading.read_plan

    def read_plan(*args, **options):
        plan = real(*args, **options)
        plan.source = plan.source._replace(checks=(DOUBT,))
        return plan

    monkeypatch.setattr(reading, "read_plan", read_plan)


@pytest.mark.parametrize("command", ["solve", "trace"])
def test_a_check_is_seen_once_and_leaves_the_exit_code(bronfeld, command):
    table = bronfeld(f"{command} lathes.csv")
    assert (table.code, table.err) == (0, "") and f"Check  {DOUBT}" in table.out
    for printed in ("json", "csv"):
        ran = bronfeld(f"{command} lathes.csv --format {printed}")
        assert (ran.code, ran.err) == (0, f"Check: {DOUBT}\n")
    assert bronfeld(f"{command} lathes.csv --format json").json["checks"] == [DOUBT]

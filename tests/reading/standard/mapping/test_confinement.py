"""A mapping file may come from someone else. All that these queries aim at is in one folder."""

from pathlib import Path

import pytest

from bronfeld_cli import read_plan
from bronfeld_cli.reading import limits
from bronfeld_cli.reading.standard.mapping.file import _is_local
from bronfeld_cli.reading.standard.mapping.messages import Limits, Task
from tests.cli.running import listing
from tests.reading.plans import write
from tests.reading.standard.mapping.files import QUERIES, mapping

READS = [
    "SELECT * FROM 'private.csv'",
    "SELECT * FROM read_csv('private.csv')",
    "SELECT (SELECT content FROM read_text('private.csv')) AS machine, 1 AS time",
    "SELECT * FROM glob('*')",
    "SELECT * FROM query('FROM read_csv(''private.csv'')')",
]
CHANGES = [
    "COPY shifts TO 'copy.csv'",
    "COPY shifts TO 'private.csv'; SELECT 1",
    "ATTACH 'new.db'",
    "EXPORT DATABASE 'dump'",
    "LOAD './local.duckdb_extension'",
    "INSTALL './local.duckdb_extension'",
    "SET enable_external_access = true",
    "SET memory_limit = '100GB'",
]
LOGS = "SELECT * FROM enable_logging(storage = 'file', storage_path = 'logs')"


@pytest.fixture(autouse=True)
def private_files(in_a_scratch_folder):
    write("machine,time\nLathe,1\nPress,1\nPrivate,1\n", "private.csv")
    write("no extension", "local.duckdb_extension")
    mapping()
    before = listing()
    yield
    assert listing() == before and "Private" in Path("private.csv").read_text()


@pytest.mark.parametrize("query", [*READS, LOGS])
def test_a_query_reads_the_inputs_and_nothing_else(refusal, query):
    message = refusal(mapping(time=query))
    assert message.startswith("plan.toml, table time: a query can read the inputs and nothing else")


@pytest.mark.parametrize("query", CHANGES)
def test_a_query_changes_nothing(refusal, query):
    assert "a table is one SELECT query" in refusal(mapping(time=query))


@pytest.mark.parametrize("query", [*READS, *CHANGES])
def test_the_database_itself_refuses_the_same(query):
    import duckdb

    from bronfeld_cli.reading.standard.mapping.child import connect

    with connect(Task({}, [], Limits(1, 10**8, 1))) as database:
        database.execute("CREATE TABLE shifts AS SELECT 1")
        with pytest.raises(duckdb.Error, match=r"disabled|locked"):
            database.execute(query).fetchall()


def test_no_extension_is_fetched_or_loaded_for_a_query():
    settings = "current_setting('autoinstall_known_extensions') "
    settings += "OR current_setting('autoload_known_extensions')"
    time = QUERIES["time"].replace("sum(hours)", f"1 + ({settings})::INTEGER")
    assert read_plan(mapping(time=time)).time.tolist() == [1, 1]


def test_an_input_is_a_path_on_this_computer():
    assert all(map(_is_local, ["a.csv", "../a.csv", "C:/a.csv", "/data/a.csv"]))
    assert not any(map(_is_local, ["//a/b.csv", r"\\a\b.csv", "scheme://a/b.csv"]))


@pytest.mark.parametrize(
    "amount",
    [
        "(SELECT sum(a.range * b.range) FROM range(1e7::INT) a, range(1e7::INT) b)",
        "levenshtein(repeat('a', 2000000), repeat('b', 2000000))",  # one call, never interrupted
    ],
)
def test_a_query_that_runs_on_is_ended(refusal, monkeypatch, amount):
    monkeypatch.setattr(limits, "QUERY_SECONDS", 2)
    message = refusal(mapping(rates=QUERIES["rates"].replace("per_hour", amount)))
    assert message.startswith("plan.toml, table rates: the queries ran past their limit of 2 s")


@pytest.mark.parametrize(
    "amount",
    [
        "(SELECT len(list(range)) FROM range(1e8::INT))",
        "length(repeat(item, 200000000))",
        "length(repeat('a', 900000000))",
    ],
)
def test_a_query_that_fills_the_memory_is_ended(refusal, monkeypatch, amount):
    monkeypatch.setattr(limits, "QUERY_BYTES", 300_000_000)
    message = refusal(mapping(rates=QUERIES["rates"].replace("per_hour", amount)))
    assert "table rates: the query needs more than the limit of 0.3 GB" in message


def test_a_result_without_end_is_cut_off(refusal, monkeypatch):
    monkeypatch.setattr(limits, "QUERY_ROWS", 1000)
    message = refusal(mapping(time="SELECT range AS machine, 1 AS time FROM range(1e15::BIGINT)"))
    assert "table time: the query gives more than the limit of 1,000 rows" in message

"""`bronfeld example` and `bronfeld export`."""

import shlex
from pathlib import Path

import pytest

from bronfeld_cli.examples import EXAMPLES, example_path
from tests.cli.running import ROOT, listing
from tests.writing.test_model_files import by_highs


def test_the_list_names_every_plan(bronfeld):
    lines = bronfeld("example").out.splitlines()
    assert [line.split()[0] for line in lines[3:-1]] == list(EXAMPLES)
    unknown = bronfeld("example nonesuch")
    assert unknown.code == 2 and "kantorovich-lathes" in unknown.err


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_named_plan_is_printed_as_csv(bronfeld, name):
    assert bronfeld(f"example {name}").out == example_path(name).read_text()
    assert (ROOT / "samples" / f"{name}.csv").read_text() == example_path(name).read_text()


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("output", ["t.xlsx", "t.csv --csv-dialect excel-decimal-comma"])
def test_a_template_reads_back_as_the_same_plan(bronfeld, name, output):
    assert bronfeld(f"example {name} -o {output}")[:2] == (0, "")
    options = f"{EXAMPLES[name].options} --format csv"
    expected = bronfeld(f"solve {shlex.quote(str(example_path(name)))} {options}")
    assert expected.code == 0
    assert bronfeld(f"solve {output.split()[0]} {options}") == expected


def test_a_template_never_replaces_other_work(bronfeld):
    assert [bronfeld("example -o t.xlsx").code for _ in range(2)] == [0, 0]
    before = listing(), Path("lathes.csv").read_bytes()
    ran = bronfeld("example -o new.csv -o lathes.csv")
    assert ran.code == 2 and "already holds something else" in ran.err
    assert (listing(), Path("lathes.csv").read_bytes()) == before


def test_export_takes_rules_and_changes(bronfeld):
    options = "--time-step 1 --set-time 'turret lathes=0'"
    assert bronfeld(f"export lathes.csv {options} -o m.mps -o m.lp")[:2] == (0, "")
    assert (by_highs("m.mps"), by_highs("m.lp")) == pytest.approx((-40, 40))
    assert bronfeld(f"export lathes.csv {options} --format lp").out == Path("m.lp").read_text()


def test_export_names_its_formats(bronfeld):
    ran = bronfeld("export lathes.csv -o m.json")
    assert ran.code == 2 and ".mps or .lp" in ran.err

import pytest

from bronfeld_cli import InputError, read_plan
from tests.reading.plans import text_file, workbook


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["csv", "xlsx"])
def saved(request):
    """Saves a table, in whose text a bar ends a line, as each kind of file."""
    if request.param == "csv":
        return text_file
    return lambda text: workbook({"Sheet1": text.replace("|", "\n")})


@pytest.fixture
def refusal():
    """The message with which a plan is refused."""

    def refuse(path, **options):
        with pytest.raises(InputError) as caught:
            read_plan(path, **options)
        return str(caught.value)

    return refuse

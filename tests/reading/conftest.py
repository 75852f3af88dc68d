import pytest

from bronfeld_cli import InputError, read_plan


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def refusal():
    """The message with which a plan is refused."""

    def refuse(path, **options):
        with pytest.raises(InputError) as caught:
            read_plan(path, **options)
        return str(caught.value)

    return refuse

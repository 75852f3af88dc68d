import dataclasses
import shlex
import shutil

import pytest

from bronfeld_cli.examples import PAPER, example_path
from bronfeld_cli.horizon import solve as engine
from tests.cli.running import run_here


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a folder that holds paper.csv and lathes.csv."""
    shutil.copy(example_path(PAPER), tmp_path / "paper.csv")
    shutil.copy(example_path("kantorovich-lathes"), tmp_path / "lathes.csv")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def bronfeld(capsys):
    return lambda line: run_here(shlex.split(line), capsys)


@pytest.fixture
def after_solving(monkeypatch):
    """Lets a test act once the engine has run: `action(solution, options)` gives the answer."""
    real = engine.solve

    def install(action):
        monkeypatch.setattr(engine, "solve", lambda plan, **kw: action(real(plan, **kw), kw))

    return install


@pytest.fixture
def stopped_at_limit(after_solving):
    after_solving(lambda s, _: dataclasses.replace(s, status="limit", upper_bound=2 * s.mu))

import pytest

from bronfeld_cli.engine import solve


@pytest.fixture
def compile_always(monkeypatch):
    """Call this to put even the smallest plans on the compiled path."""
    return lambda: monkeypatch.setattr(solve, "is_worth_compiling", lambda *_: True)

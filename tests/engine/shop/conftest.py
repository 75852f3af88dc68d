import pytest

from bronfeld_cli.engine.shop import closing
from bronfeld_cli.engine.shop.ejection.search import EjectionSearch


@pytest.fixture
def without_highs(monkeypatch):
    monkeypatch.setattr(closing, "close_gap", lambda *_: [])


@pytest.fixture
def without_search(monkeypatch):
    """HiGHS gets no start from our search, so that it has to find the best plan."""
    monkeypatch.setattr(EjectionSearch, "open", lambda *_: None)

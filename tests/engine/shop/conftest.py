import io
import pickle

import pytest

from bronfeld_cli.engine.highs import child, process
from bronfeld_cli.engine.shop import closing
from bronfeld_cli.engine.shop.ejection.search import EjectionSearch


def start_here(highs, task):
    reports = io.BytesIO()
    child.serve(task, reports)
    end = reports.tell()
    reports.seek(0)
    while reports.tell() < end:
        highs._hear(*pickle.load(reports))


@pytest.fixture
def highs_here(monkeypatch):
    """HiGHS runs to its end in this process, which is quicker, and lets a test tamper with it."""
    monkeypatch.setattr(process.Highs, "_start", start_here)


@pytest.fixture
def without_highs(monkeypatch):
    monkeypatch.setattr(closing, "close_gap", lambda *_: [])


@pytest.fixture
def without_search(monkeypatch):
    """HiGHS gets no start from our search, so that it has to find the best plan."""
    monkeypatch.setattr(EjectionSearch, "open", lambda *_: None)

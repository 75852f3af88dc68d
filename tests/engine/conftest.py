import io
import math
import pickle

import pytest

from bronfeld_cli.engine.highs import child, process
from bronfeld_cli.engine.runtime import context


@pytest.fixture
def compile_always(monkeypatch):
    """Kernels run as plain Python until this is called, and compiled from then on."""
    monkeypatch.setenv("BRONFELD_COMPILE", "never")
    return lambda: monkeypatch.setenv("BRONFELD_COMPILE", "always")


@pytest.fixture(autouse=True)
def without_default_gap(monkeypatch):
    """A proof under rules is not cut short because the machine happens to be slow."""
    monkeypatch.setattr(context, "DEFAULT_GAP_SECONDS", math.inf)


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

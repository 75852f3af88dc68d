import math

import pytest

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

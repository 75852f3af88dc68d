import pytest


@pytest.fixture
def compile_always(monkeypatch):
    """Kernels run as plain Python until this is called, and compiled from then on."""
    monkeypatch.setenv("BRONFELD_COMPILE", "never")
    return lambda: monkeypatch.setenv("BRONFELD_COMPILE", "always")

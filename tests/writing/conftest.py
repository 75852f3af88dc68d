import pytest


@pytest.fixture(autouse=True)
def modern_console(monkeypatch):
    """On Windows, rich would take a made-up terminal for the classic console."""
    monkeypatch.setattr("rich.console.detect_legacy_windows", lambda: False)

import pytest

from bronfeld_cli.engine.runtime import library


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty cache."""
    monkeypatch.setenv("BRONFELD_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("BRONFELD_COMPILE", raising=False)
    return tmp_path / "cache" / "bronfeld"


@pytest.fixture
def restart(monkeypatch):
    """Call this to forget what the process has loaded and lost, as a new one would."""

    def forget():
        monkeypatch.setattr(library, "current", library.Library())
        return library.current

    forget()
    return forget

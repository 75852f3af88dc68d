"""Machine code on disk. A file that is stale, damaged or out of reach counts as missing."""

import os
import sys
from contextlib import suppress
from importlib.util import source_hash
from pathlib import Path
from threading import get_ident

# Each version of a kernel has a file of its own, so that installs can share a folder.
_VERSIONS_KEPT = 12

_CHECKSUM_BYTES = 8


def folders() -> list[Path]:
    """Where code is looked for. It is kept in the first of these that can be written."""
    if chosen := os.environ.get("BRONFELD_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "bronfeld")]
    found = [Path(__file__).with_name("__pycache__")]
    with suppress(RuntimeError):  # there is no home
        found.append(_users_cache() / "bronfeld")
    return found


def read(name: str, key: str) -> tuple[bytes, Path] | None:
    """Code that is as it was written, and its folder."""
    for folder in folders():
        with suppress(OSError):
            stored = (folder / f"{name}-{key}.kernel").read_bytes()
            checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(key, code):
                return code, folder
    return None


def write(name: str, key: str, code: bytes) -> Path | None:
    """Keep code if there is anywhere to, and return that folder."""
    for folder in folders():
        with suppress(OSError):
            _replace(folder / f"{name}-{key}.kernel", _checksum(key, code) + code)
            with suppress(OSError):
                versions = sorted(folder.glob(f"{name}-*"), key=os.path.getmtime)
                for old in versions[:-_VERSIONS_KEPT]:
                    old.unlink()
            return folder
    return None


def visit() -> bool:
    """Leave a mark. True if one was there, which shows that what is written here lasts."""
    for folder in folders():
        with suppress(OSError):
            mark = folder / "visited"
            was_there = mark.exists()
            _replace(mark, b"Bronfeld keeps compiled kernels here. They may be deleted.\n")
            return was_there
    return False


def _checksum(key: str, code: bytes) -> bytes:
    return source_hash(key.encode() + code)


def _replace(path: Path, content: bytes) -> None:
    """Write a file whole or not at all, whoever else is writing it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}.{get_ident()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _users_cache() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")

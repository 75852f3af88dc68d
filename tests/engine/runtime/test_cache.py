"""Whatever state the cache is in, the answer is right and nothing is said."""

import errno
import os
from pathlib import Path

import numpy as np
import pytest

from bronfeld_cli.engine.runtime import cache, keys
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model import tolerances
from tests.engine.runtime import samples

ITEMS = np.arange(5.0)


@pytest.fixture
def run(folder, restart, monkeypatch, caplog):
    """Runs a kernel's machine code as a new process would, and says whether it had to compile."""
    monkeypatch.setenv("BRONFELD_COMPILE", "always")

    def once(items=ITEMS):
        restart()
        heard = []
        total = SolveContext(progress=heard.append).call(samples.scaled_sum, items)
        assert total == samples.scaled_sum(items.tolist()) and not caplog.records
        return [progress.stage for progress in heard] == ["compiling"]

    return once


def test_a_second_process_compiles_nothing(run):
    assert [run(), run()] == [True, False]


@pytest.mark.parametrize(
    "damage",
    [
        lambda stored: b"",
        lambda stored: stored[:32],
        lambda stored: stored[:-1],
        lambda stored: stored[:100] + bytes(64) + stored[164:],
        lambda stored: bytes(len(stored)),
        lambda stored: stored + b"\n",
    ],
    ids=["emptied", "only the checksum", "cut short", "a zeroed block", "zeroed", "added to"],
)
def test_a_damaged_file_is_rebuilt(run, folder, damage):
    run()
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [True, False]


def test_sound_code_under_another_name_is_not_run(run, folder):
    run()
    (for_floats,) = folder.iterdir()
    run(np.arange(5))
    (for_ints,) = set(folder.iterdir()) - {for_floats}
    for_ints.replace(for_floats)
    assert run()


@pytest.mark.parametrize(
    ("module", "name", "value"), [(samples, "FACTOR", 4), (tolerances, "TIE", 0.25)]
)
def test_a_changed_constant_makes_the_code_stale(run, monkeypatch, module, name, value):
    run()
    monkeypatch.setattr(module, name, value)
    assert run()


def test_only_the_code_that_a_kernel_reaches_is_in_its_key(monkeypatch):
    before = keys.key_of(samples.scaled_sum, ("<f8",))
    monkeypatch.setattr(samples.on_ints, "__code__", samples.looping.__code__)
    monkeypatch.setattr(tolerances, "DUST", 0.25)
    assert keys.key_of(samples.scaled_sum, ("<f8",)) == before
    monkeypatch.setattr(samples._scaled, "__code__", (lambda value: value).__code__)
    assert keys.key_of(samples.scaled_sum, ("<f8",)) != before


def test_a_full_disk_leaves_no_file(run, folder, monkeypatch):
    def write_half(path, content):
        with path.open("wb") as file:
            file.write(content[: len(content) // 2])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert [run(), run()] == [True, True]
    assert not any(folder.iterdir())


def test_a_cache_that_cannot_be_made_is_done_without(run, folder):
    folder.parent.touch()
    assert [run(), run()] == [True, True]


def test_the_second_folder_serves_when_the_first_cannot(run, folder, tmp_path, monkeypatch):
    (tmp_path / "taken").touch()
    monkeypatch.setattr(cache, "folders", lambda: [tmp_path / "taken" / "below", folder])
    assert [run(), run()] == [True, False]


def test_the_variable_of_earlier_releases_still_chooses_the_place(run, tmp_path, monkeypatch):
    monkeypatch.delenv("BRONFELD_CACHE_DIR")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "older"))
    run()
    assert len(list((tmp_path / "older").rglob("*.kernel"))) == 1


def test_old_versions_do_not_pile_up(folder):
    cache.write("other", "0", b"code")
    for version in range(30):
        cache.write("kernel", str(version), b"code")
        os.utime(folder / f"kernel-{version}.kernel", (version, version))
    assert [bool(cache.read("kernel", str(version))) for version in (0, 29)] == [False, True]
    assert cache.read("other", "0")

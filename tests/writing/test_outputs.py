"""Files appear whole or not at all, and inputs are never overwritten."""

import errno
import os

import pytest

from bronfeld_cli.model.errors import InputError, OutputError
from bronfeld_cli.writing import targets
from bronfeld_cli.writing.outputs import Outputs

FORMATS = ("csv", "json")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, modes or devices")


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "result.csv"
    path.write_text("earlier")
    return path


def deliver(*paths, write=lambda output: output.target.write("new"), inputs=()):
    with Outputs(FORMATS, inputs) as outputs:
        for path in paths:
            outputs.add(str(path), "csv")
        return outputs.deliver(write)


def test_a_file_is_replaced_and_nothing_else_is_left(earlier):
    assert deliver(earlier, earlier) == ([str(earlier)], [])
    assert earlier.read_text() == "new"
    assert list(earlier.parent.iterdir()) == [earlier]


@pytest.mark.parametrize("failure", [KeyboardInterrupt, MemoryError])
def test_a_failure_in_one_file_keeps_back_all(earlier, failure):
    def write(output):
        output.target.write("half")
        if output.format == "json":
            raise failure

    with pytest.raises(failure):
        deliver(earlier, earlier.with_suffix(".json"), write=write)
    assert earlier.read_text() == "earlier"
    assert list(earlier.parent.iterdir()) == [earlier]


def test_a_disk_that_fills_at_the_last_moment_still_lets_the_answer_print(
    earlier, monkeypatch, capsys
):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert deliver(earlier, "-") == ([], [f"cannot write {earlier}: no space left on device"])
    assert (earlier.read_text(), capsys.readouterr().out) == ("earlier", "new")


@pytest.mark.parametrize(
    ("name", "error", "message"),
    [
        ("missing/a.csv", OutputError, "its folder does not exist"),
        ("result.csv/a.csv", OutputError, "cannot write"),
        (".", OutputError, "it is a folder"),
        pytest.param("x" * 300 + ".csv", OutputError, "its name is too long", id="long"),
        ("a.txt", InputError, r"\.csv or \.json"),
    ],
)
def test_a_bad_target_is_refused_when_it_is_named(earlier, name, error, message):
    with pytest.raises(error, match=message):
        Outputs(FORMATS).add(str(earlier.parent / name), "csv")


@pytest.mark.parametrize("name", ["week:12.csv", "a?.csv", "*.csv"])
def test_a_name_that_windows_forbids_is_refused_when_it_is_named(tmp_path, name, monkeypatch):
    if os.name != "nt":
        monkeypatch.setattr(targets, "_FORBIDDEN_IN_NAMES", ":?*")
    with pytest.raises(OutputError, match=r"Windows allows no [:?*] in a name"):
        Outputs(FORMATS).add(str(tmp_path / name), "csv")


def test_a_file_that_is_locked_or_read_only_is_refused_when_it_is_named(earlier, monkeypatch):
    def denied(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(os, "open", denied)
    with pytest.raises(OutputError, match="read-only, or open in another program"):
        Outputs(FORMATS).add(str(earlier), "csv")


@pytest.mark.parametrize("link", [pytest.param(os.symlink, marks=posix_only), os.link])
def test_an_input_is_known_under_any_name(earlier, link):
    link(earlier, alias := earlier.with_name("alias.csv"))
    with pytest.raises(InputError, match="is an input"):
        deliver(alias, inputs=[earlier])
    assert earlier.read_text() == "earlier"


@posix_only
def test_a_link_stays_a_link_and_the_mode_is_kept(earlier):
    earlier.chmod(0o640)
    (link := earlier.with_name("latest.csv")).symlink_to(earlier)
    deliver(link)
    assert link.is_symlink() and earlier.read_text() == "new"
    assert earlier.stat().st_mode & 0o777 == 0o640


@posix_only
def test_a_named_pipe_is_written_into_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    assert deliver(pipe) == ([], [])
    assert os.read(reader, 10) == b"new" and pipe.is_fifo()
    os.close(reader)

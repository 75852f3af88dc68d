"""Where bytes go: a file that appears whole or not at all, a device, or standard output."""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, count
from pathlib import Path
from typing import BinaryIO, TextIO

from bronfeld_cli.model.errors import InputError, OutputError

_STANDARD_OUTPUT = ("-", "/dev/stdout", "/dev/fd/1")
_DEVICE_FOLDERS = (Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd"))

# With a colon, Windows would take the name for a hidden stream of another file.
_FORBIDDEN_IN_NAMES = '<>:"|?*' if os.name == "nt" else ""


class Target:
    """A place to write to. Any failure is an `OutputError` that names it."""

    encoding = "utf-8"  # of text for people; data is always UTF-8
    is_terminal = False

    def __init__(self, name: str) -> None:
        self.name = name
        self._stream: BinaryIO | None = None

    @contextmanager
    def stream(self) -> Iterator[BinaryIO]:
        """The open stream. It stays open for further writing."""
        with self._reporting():
            if self._stream is None:
                self._stream = self._open()
            yield self._stream

    def write(self, text: str, encoding: str = "utf-8") -> None:
        data = memoryview(text.encode(encoding, "backslashreplace"))
        with self.stream() as stream:
            while data:  # an unbuffered stream may take only a part
                data = data[stream.write(data) :]
            stream.flush()

    def probe(self) -> None:
        """Fail now if writing is bound to fail later."""

    def finish(self) -> None:
        """Make sure that all that was written has arrived."""
        with self.stream() as stream:
            stream.close()

    def discard(self) -> None:
        """Leave nothing behind that was not committed."""
        if self._stream is not None:
            with suppress(OSError):
                self._stream.close()

    def _open(self) -> BinaryIO:
        return open(self.name, "ab")

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise OutputError(f"cannot write {self.name}: {_reason(error)}") from error


class File(Target):
    """A regular file. It is written beside its place, and moved there by `commit`."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        with self._reporting():
            self.path = Path(os.path.realpath(name))  # so that a link stays a link
        self._draft = self.path.with_name(f".bronfeld-{os.urandom(6).hex()}.tmp")

    def probe(self) -> None:
        for sign in _FORBIDDEN_IN_NAMES:
            if sign in self.path.name:
                raise OutputError(f"cannot write {self.name}: Windows allows no {sign} in a name")
        # Windows only says of a name that is too long that it finds no such file. So try as long.
        trial = self._draft.with_name(self._draft.name.ljust(len(self.path.name), "_"))
        with self._reporting():
            with suppress(FileNotFoundError):
                os.close(os.open(self.path, os.O_WRONLY))
            trial.touch(exist_ok=False)
            trial.unlink()

    def finish(self) -> None:
        with self.stream() as stream:
            stream.flush()
            os.fsync(stream.fileno())
        super().finish()

    def would_lose_content(self) -> bool:
        """Whether an earlier file holds anything other than what was just written."""
        with self.stream() as stream:
            stream.flush()
            earlier = self.path.read_bytes() if self.path.exists() else b""
            return earlier not in (b"", self._draft.read_bytes())

    def commit(self) -> None:
        """Let the finished file be seen."""
        with self._reporting():
            os.replace(self._draft, self.path)

    def commit_beside(self, tag: str) -> str:
        """Leave any earlier file alone, and take a free name such as `result.TAG.xlsx`."""
        named = Path(self.name)
        tags = chain([tag], (f"{tag}-{k}" for k in count(2)))
        names = (f"{named.stem}.{tag}{named.suffix}" for tag in tags)
        free = next(p for p in map(self.path.with_name, names) if not os.path.lexists(p))
        with self._reporting():
            os.rename(self._draft, free)
        return str(free if named.is_symlink() else named.with_name(free.name))

    def discard(self) -> None:
        super().discard()
        with suppress(OSError):
            self._draft.unlink()

    def _open(self) -> BinaryIO:
        self._draft.touch(exist_ok=False)
        with suppress(OSError):  # there may be no earlier file, or no modes on this disk
            self._draft.chmod(stat.S_IMODE(self.path.stat().st_mode))
        return self._draft.open("wb")


class ReaderLeft(Exception):
    """Nobody reads standard output any more, as after `| head`. That is no failure."""


class StandardOutput(Target):
    def __init__(self) -> None:
        super().__init__("standard output")
        if sys.stdout is None:
            raise OutputError("cannot write standard output: it is closed")
        self.encoding = sys.stdout.encoding
        self.is_terminal = sys.stdout.isatty()

    def finish(self) -> None:
        with self.stream() as stream:
            stream.flush()

    def discard(self) -> None:
        """What was printed cannot be taken back."""

    def _open(self) -> BinaryIO:
        return sys.stdout.buffer

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        with super()._reporting():
            try:
                yield
            except OSError as error:
                abandon(sys.stdout)
                if error.errno in (errno.EPIPE, errno.EINVAL):  # EINVAL is Windows' word for it
                    raise ReaderLeft from None
                raise


def prefer_utf8_in_pipes() -> None:
    """Windows gives redirected output a code page, which lacks most of the world's letters."""
    if os.environ.get("PYTHONIOENCODING", "").partition(":")[0]:
        return  # the user has chosen
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper) or stream.closed or stream.isatty():
            continue
        if stream.encoding.startswith("cp"):
            stream.reconfigure(encoding="utf-8", errors=stream.errors)


def abandon(stream: TextIO) -> None:
    """Give up on a standard stream. Otherwise Python would fail to flush it as it exits."""
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def target_for(name: str) -> Target:
    """The kind of target that a name on the command line stands for."""
    if name in _STANDARD_OUTPUT:
        return StandardOutput()
    if os.path.isdir(name) or not os.path.basename(name):
        raise OutputError(f"cannot write {name}: it is a folder; name a file in it")
    if os.path.exists(name):
        if not os.path.isfile(name) or Path(name).parent in _DEVICE_FOLDERS:
            return Target(name)
        if _identity(name) == _identity(1):
            return StandardOutput()
    return File(name)


def protect_inputs(outputs: Iterable[str], inputs: Iterable[str | Path]) -> None:
    """Refuse an output that is an input under any name. Standard input counts as one."""
    protected = {_identity(path) for path in (*inputs, 0)} - {None}
    for name in outputs:
        if name not in _STANDARD_OUTPUT and _identity(name) in protected:
            raise InputError(f"{name} is an input, and is never overwritten; choose another name")


def _identity(file: str | Path | int) -> object:
    """What all the names of one regular file have in common; None for anything else."""
    try:
        status = os.stat(file)
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    if status.st_ino or isinstance(file, int):
        return status.st_dev, status.st_ino
    return os.path.normcase(os.path.realpath(file))  # some network drives number no files


def _reason(error: OSError) -> str:
    if error.filename and error.errno in (errno.ENOENT, errno.EINVAL, errno.ENAMETOOLONG):
        if not os.path.isdir(os.path.dirname(error.filename) or "."):
            return "its folder does not exist"
        return "its name is too long, or not allowed in that folder"
    if isinstance(error, PermissionError):
        return "permission denied; is it read-only, or open in another program?"
    return (error.strerror or str(error)).lower()

"""All the outputs of one command, which appear together or not at all."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, Self

from bronfeld_cli.model.errors import InputError, OutputError
from bronfeld_cli.writing.targets import (
    File,
    ReaderLeft,
    StandardOutput,
    Target,
    protect_inputs,
    target_for,
)


class Output(NamedTuple):
    target: Target
    format: str


class Delivered(NamedTuple):
    written: list[str]  # the names of the files
    failures: list[str]


class Outputs:
    """A context in which outputs are named early, and delivered once their content is known.

    Leaving it in any other way leaves every earlier file as it was.
    """

    def __init__(self, formats: Sequence[str], inputs: Iterable[str | Path] = ()) -> None:
        """`formats` are the extensions that a file may have."""
        self._formats = formats
        self._inputs = list(inputs)
        self._outputs: dict[object, Output] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for output in self._outputs.values():
            output.target.discard()

    def add(self, name: str, stream_format: str) -> Output:
        """Check that `name` can be written. A place that is named twice is one output.

        A file's extension gives its format. A stream without one takes `stream_format`.
        """
        protect_inputs([name], self._inputs)
        target = target_for(name)
        chosen = Path(name).suffix.lower().removeprefix(".")
        if chosen not in self._formats:
            if isinstance(target, File):
                *others, last = (f".{extension}" for extension in self._formats)
                raise InputError(f"{name}: end the file's name in {', '.join(others)} or {last}")
            chosen = stream_format
        target.probe()
        place = target.path if isinstance(target, File) else target.name
        return self._outputs.setdefault(place, Output(target, chosen))

    def deliver(self, write: Callable[[Output], None], tag: str = "") -> Delivered:
        """Write each output. With a `tag`, files take new names that hold it, and replace none.

        No file is replaced until all are complete. Standard output comes last, so that a reader
        who stops early costs no file, and it is written whatever became of the files.
        """
        printed = [o for o in self._outputs.values() if isinstance(o.target, StandardOutput)]
        saved = [output for output in self._outputs.values() if output not in printed]
        delivered = Delivered([], [])
        with _noting(delivered.failures):
            _complete(saved, write)
            for file, _ in saved:
                if isinstance(file, File):
                    with _noting(delivered.failures):
                        _commit(file, tag, delivered)
        # A disk that was too full for a file is too full for this as well, and that is said once.
        with _noting([] if delivered.failures else delivered.failures), suppress(ReaderLeft):
            _complete(printed, write)
        return delivered


def _complete(outputs: list[Output], write: Callable[[Output], None]) -> None:
    for output in outputs:
        write(output)
        output.target.finish()


def _commit(file: File, tag: str, delivered: Delivered) -> None:
    if tag:
        delivered.written.append(file.commit_beside(tag))
        return
    try:
        file.commit()
        delivered.written.append(file.name)
    except OutputError as error:  # as when Excel has opened the earlier file in the meantime
        delivered.written.append(file.commit_beside("new"))
        delivered.failures.append(f"{error} (it was saved as {delivered.written[-1]} instead)")


@contextmanager
def _noting(failures: list[str]) -> Iterator[None]:
    try:
        yield
    except OutputError as error:
        failures.append(str(error))

"""All the outputs of one command, which appear together or not at all."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Self

from bronfeld_cli.errors import InputError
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

    def deliver(self, write: Callable[[Output], None]) -> list[str]:
        """Write each output, and return the names of the files written.

        No file is replaced until all are complete. Standard output comes last, so that a reader
        who stops early costs no file.
        """
        printed = [o for o in self._outputs.values() if isinstance(o.target, StandardOutput)]
        saved = [output for output in self._outputs.values() if output not in printed]
        _complete(saved, write)
        with suppress(ReaderLeft):
            _complete(printed, write)
        return [output.target.name for output in saved if isinstance(output.target, File)]


def _complete(outputs: list[Output], write: Callable[[Output], None]) -> None:
    for output in outputs:
        write(output)
        output.target.finish()
    for output in outputs:
        output.target.commit()

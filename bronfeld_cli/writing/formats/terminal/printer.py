"""A rich console on a target."""

import io
from typing import IO, cast

from rich.console import RenderableType
from rich.segment import Segment, Segments

from bronfeld_cli.writing.screen import console_for
from bronfeld_cli.writing.targets import StandardOutput, Target


class Printer:
    """rich does the printing, since only it knows how to colour Windows' classic console."""

    def __init__(self, target: Target) -> None:
        self.console = console_for(cast(IO[str], _TextFile(target)), target.is_terminal)

    def print(self, drawing: RenderableType, width: int) -> None:
        """Draw at this width, whatever the screen's, with no blanks at the end of a line."""
        console = self.console
        segments = console.render(drawing, console.options.update_width(width))
        lines = map(_ended, Segment.split_lines(segments))
        console.print(Segments(segment for line in lines for segment in line), crop=False)


class _TextFile:
    """What rich needs of a file. A closed pipe or a full disk fails as the target says."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self.encoding = target.encoding

    def write(self, text: str) -> None:
        self._target.write(text, self.encoding)

    def flush(self) -> None:
        """Each write has."""

    def fileno(self) -> int:
        """rich calls the classic console's own functions only for a standard stream."""
        if not isinstance(self._target, StandardOutput):
            raise io.UnsupportedOperation
        return 1


def _ended(line: list[Segment]) -> list[Segment]:
    while line and not line[-1].text.strip(" "):
        line.pop()
    last = [segment._replace(text=segment.text.rstrip(" ")) for segment in line[-1:]]
    return [*line[:-1], *last, Segment.line()]

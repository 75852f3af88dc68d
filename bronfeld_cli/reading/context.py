"""One reading of a plan: how its bytes are decoded, and the faults and remarks found so far."""

import codecs
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from bronfeld_cli.model import read_as
from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.formats.book import Tab

MOST_FAULTS = 20
_MARKS = {None: None, ".": ".", "point": ".", ",": ",", "comma": ","}

# Things to report, which may be millions, and how to put one of them in words.
Items = Sequence[Any] | Ints
Describe = Callable[[Any], str]


class Context:
    """`understood` and `unused` gather the sentences of the `Read as` block."""

    def __init__(self, decimal: str | None = None, encoding: str | None = None) -> None:
        if decimal not in _MARKS:
            raise InputError(f"--decimal must be point or comma, not {decimal!r}")
        self.decimal = _MARKS[decimal]
        self.encoding = encoding and _known_encoding(encoding)
        self.opened: dict[str, list[Tab]] = {}  # by path, so that no file is read twice
        self.notices: list[str] = []
        self.so_far: list[str] = []  # what only a refusal tells
        self.understood: list[str] = []
        self.unused: dict[str, list[str]] = {}  # labels, by the advice that they share
        self._faults: list[str] = []
        self._unlisted = 0

    def say(self, sentence: str) -> None:
        if sentence not in self.understood:
            self.understood.append(sentence)

    def not_used(self, label: str, advice: str = "") -> None:
        if label not in self.unused.setdefault(advice, []):
            self.unused[advice].append(label)

    def sentences(self) -> list[str]:
        """What was understood, and then what was left out."""
        return self.understood + [
            read_as.left_out(labels, advice)
            for advice, labels in sorted(self.unused.items(), key=lambda item: not item[0])
        ]

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)

    def left_out(self, origin: str, what: str, items: Items, name: Describe) -> None:
        if len(items):
            self.notice(f"{origin}: left out {what}: {listed(items, name)}")

    def fault(self, text: str) -> None:
        self.faults([text], str)

    def faults(self, items: Items, describe: Describe) -> None:
        """Record a fault for each item. Only the first few are put in words."""
        room = MOST_FAULTS - len(self._faults)
        self._faults += dict.fromkeys(
            text for text in map(describe, items[:room]) if text not in self._faults
        )
        self._unlisted += max(len(items) - room, 0)

    def stop_on_faults(self) -> None:
        """Leave the `reporting` block if it has found a fault."""
        if self._faults:
            raise InputError

    @contextmanager
    def deferring(self) -> Iterator[list[str]]:
        """Keep the faults found in the block apart, in the list that it yields."""
        own, unlisted, self._faults = self._faults, self._unlisted, []
        try:
            yield self._faults
        except InputError as error:
            self.faults(error.faults, str)
        finally:
            self._faults, self._unlisted = own, unlisted

    @contextmanager
    def reporting(self, origin: str) -> Iterator[None]:
        """Raise every fault found in the block together, when it ends or cannot go on.

        The error's notes say what was understood until then.
        """
        try:
            yield
        except InputError as error:
            self.faults(error.faults, str)
        except MemoryError:
            self.fault(
                f"{origin}: there is not enough memory to read it; "
                "a CSV list of machine, product and rate needs the least"
            )
        if self._faults:
            more = [f"and {self._unlisted:,} more"] if self._unlisted else []
            refusal = InputError(*self._faults, *more)
            for sentence in self.so_far + self.sentences():
                refusal.add_note(sentence)
            raise refusal from None


def listed(items: Items, name: Describe, most: int = 5) -> str:
    """The first few items by name."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(name, items[:most])) + more


def quoted(text: str) -> str:
    """A cell's text for a message: in quotes, and cut if it is long."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise InputError(f"--encoding {name!r} is not known; try utf-8, cp1251 or cp1252") from None
    return codecs.lookup(name).name

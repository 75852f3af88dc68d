"""One reading of a plan: the user's options, and the faults and notices found so far."""

import codecs
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from bronfeld_cli.arrays import Ints
from bronfeld_cli.errors import InputError
from bronfeld_cli.names import fold
from bronfeld_cli.reading.words import Role, roles_among

MOST_FAULTS = 20
_MARKS = {None: None, ".": ".", "point": ".", ",": ",", "comma": ","}
_RATES_ARE = (None, "units-per-time", "time-per-unit")

# Things to report, which may be millions, and how to put one of them in words.
Items = Sequence[Any] | Ints
Describe = Callable[[Any], str]


class Context:
    """`named` holds the user's own headings, which take the place of the usual words."""

    def __init__(
        self,
        *,
        decimal: str | None = None,
        encoding: str | None = None,
        rates_are: str | None = None,
        named: Mapping[Role, str | None] | None = None,
        ignore: Iterable[str] = (),
    ) -> None:
        if decimal not in _MARKS:
            raise InputError(f"--decimal must be point or comma, not {decimal!r}")
        if rates_are not in _RATES_ARE:
            raise InputError(
                f"--rates-are must be units-per-time or time-per-unit, not {rates_are!r}"
            )
        self.decimal, self.rates_are = _MARKS[decimal], rates_are
        self.encoding = encoding and _known_encoding(encoding)
        self.named = {role: name for role, name in (named or {}).items() if name}
        self.ignored = {
            fold(name): name for name in ([ignore] if isinstance(ignore, str) else ignore)
        }
        self.notices: list[str] = []
        self._faults: list[str] = []
        self._unlisted = 0
        self._met: set[str] = set()

    @property
    def cycle_times(self) -> bool:
        return self.rates_are == "time-per-unit"

    def find(self, keys: Sequence[str], role: Role) -> list[int]:
        """Which of these folded headings have the role."""
        return self.find_named(keys, role) or self.find_usual(keys, role)

    def find_usual(self, keys: Sequence[str], role: Role) -> list[int]:
        """Which of these folded headings are the usual words for the role."""
        taken = {fold(name) for name in self.named.values()}
        found = [k for k, its_role in roles_among(tuple(keys)) if its_role == role]
        return [k for k in found if keys[k] not in taken and not self.ignores(keys[k])]

    def find_named(self, keys: Sequence[str], role: Role) -> list[int]:
        """Which of these folded headings the user has named for the role."""
        if role not in self.named:
            return []
        wanted = fold(self.named[role])
        found = [k for k, key in enumerate(keys) if key == wanted]
        if found:
            self._met.add(wanted)
        return found

    def ignores(self, key: str) -> bool:
        if key in self.ignored:
            self._met.add(key)
        return key in self.ignored

    def check_names_were_met(self, origin: str) -> None:
        """A flag that names nothing in the plan is a typing error."""
        for role, name in self.named.items():
            if fold(name) not in self._met:
                self.fault(
                    f"{origin}: no row, column or sheet is named {name!r}; check --{role}-name"
                )
        for key, name in self.ignored.items():
            if key not in self._met:
                self.notice(f"{origin} has no {name!r} to ignore")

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
    def reporting(self, origin: str) -> Iterator[None]:
        """Raise every fault found in the block together, when it ends or cannot go on."""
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
            raise InputError(*self._faults, *more) from None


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

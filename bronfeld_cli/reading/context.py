"""One reading of a plan: the user's options, and the faults and remarks found so far."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from bronfeld_cli import read_as
from bronfeld_cli.arrays import Ints
from bronfeld_cli.errors import InputError
from bronfeld_cli.names import fold
from bronfeld_cli.reading.words import Role, roles_among

MOST_FAULTS = 20
_MARKS = {None: None, ".": ".", "point": ".", ",": ",", "comma": ","}
_RATES_ARE = (None, "units-per-time", "time-per-unit")
# These roles have a flag of their own. The others are named with --use.
_OWN_FLAGS = ("machine", "product", "rate", "time", "assortment")

# Things to report, which may be millions, and how to put one of them in words.
Items = Sequence[Any] | Ints
Describe = Callable[[Any], str]


class Context:
    """`named` holds the user's own headings for each role, and `asked` the roles of `--use ROLE`.

    `understood` and `unused` gather the sentences of the `Read as` block.
    """

    def __init__(
        self,
        *,
        decimal: str | None = None,
        encoding: str | None = None,
        rates_are: str | None = None,
        one_of_each: bool = False,
        named: Iterable[tuple[Role, str]] = (),
        asked: Iterable[Role] = (),
        ignore: Iterable[str] = (),
    ) -> None:
        if decimal not in _MARKS:
            raise InputError(f"--decimal must be point or comma, not {decimal!r}")
        if rates_are not in _RATES_ARE:
            raise InputError(
                f"--rates-are must be units-per-time or time-per-unit, not {rates_are!r}"
            )
        self.decimal, self.rates_are = _MARKS[decimal], rates_are
        self.one_of_each = one_of_each
        self.encoding = encoding and _known_encoding(encoding)
        self.named, self.asked = [*dict.fromkeys(named)], set(asked)
        self.ignored = {
            fold(name): name for name in ([ignore] if isinstance(ignore, str) else ignore)
        }
        self.learned: dict[Role, str] = {}  # what the plan's own tables call machines and products
        self.names: set[str] = set()  # machines and products that are called like a heading
        self.notices: list[str] = []
        self.so_far: list[str] = []  # what only a refusal tells
        self.understood: list[str] = []
        self.unused: dict[str, list[str]] = {}  # labels, by the advice that they share
        self._faults: list[str] = []
        self._unlisted = 0
        self._met: set[str] = set()

    @property
    def cycle_times(self) -> bool:
        return self.rates_are == "time-per-unit"

    @property
    def wanted_margins(self) -> list[Role]:
        return ["time"] if self.one_of_each else ["time", "assortment"]

    def find(self, keys: Sequence[str], role: Role) -> list[int]:
        """Which of these folded headings have the role."""
        return self.find_named(keys, role) or self.find_usual(keys, role)

    def find_usual(self, keys: Sequence[str], role: Role) -> list[int]:
        """Which of these folded headings are the usual words for the role."""
        found = [k for k, its_role in roles_among(tuple(keys)) if its_role == role]
        if role in self.learned:
            found += [k for k, key in enumerate(keys) if key == self.learned[role]]
        return [k for k in found if self.is_free(keys[k]) and keys[k] not in self.names]

    def find_named(self, keys: Sequence[str], role: Role) -> list[int]:
        """Which of these folded headings the user has named, with or without their unit."""
        found = []
        for wanted in (fold(name) for its_role, name in self.named if its_role == role):
            alike = [k for k, key in enumerate(keys) if key.startswith(wanted)]
            own = [k for k in alike if keys[k] == wanted]
            own = own or [k for k in alike if re.match(r" ?[(\[,]", keys[k][len(wanted) :])]
            self._met.update([wanted] if own else [])
            found += own
        return sorted({*found})

    def named_role(self, key: str) -> Role | None:
        """The role for which the user has named this heading."""
        return next((role for role, _ in self.named if self.find_named([key], role)), None)

    def has_named(self, role: Role) -> bool:
        return any(its_role == role for its_role, _ in self.named)

    def is_free(self, key: str) -> bool:
        """Whether no flag has given this heading a role, or left it out."""
        return not self.ignores(key) and all(fold(name) != key for _, name in self.named)

    def ignores(self, key: str) -> bool:
        if key in self.ignored:
            self._met.add(key)
        return key in self.ignored

    def check_names_were_met(self, origin: str) -> None:
        """A flag that names nothing in the plan is a typing error."""
        for role, name in self.named:
            if fold(name) not in self._met:
                self.fault(
                    f"{origin}: no row, column or sheet is named {name!r}; check {flag_for(role)}"
                )
        for key, name in self.ignored.items():
            if key not in self._met:
                self.notice(f"{origin} has no {name!r} to ignore")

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


def flag_for(role: Role, name: str = "") -> str:
    """The option that gives a heading this role, ready to be typed."""
    if role in _OWN_FLAGS:
        return f"--{role}-name {quoted(name)}" if name else f"--{role}-name"
    if not re.fullmatch(r"[\w.-]*", name):
        import shlex

        name = " ".join(name.split())
        name = shlex.quote(name) if re.search(r'["$`!\\]', name) else f'"{name}"'
    return f"--use {role}={name or 'NAME'}"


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

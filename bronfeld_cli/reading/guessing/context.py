"""A reading by guesses: the options that steer it, and the words learnt so far."""

import re
from collections.abc import Iterable, Sequence

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading import context
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing.words import Role, roles_among

_RATES_ARE = (None, "units-per-time", "time-per-unit")
# These roles have a flag of their own. The others are named with --use.
_OWN_FLAGS = ("machine", "product", "rate", "time", "assortment")


class Context(context.Context):
    """`named` holds the user's headings for each role, and `asked` the roles of `--use ROLE`."""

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
        super().__init__(decimal, encoding)
        if rates_are not in _RATES_ARE:
            raise InputError(
                f"--rates-are must be units-per-time or time-per-unit, not {rates_are!r}"
            )
        self.rates_are = rates_are
        self.one_of_each = one_of_each
        self.named, self.asked = [*dict.fromkeys(named)], set(asked)
        self.ignored = {
            fold(name): name for name in ([ignore] if isinstance(ignore, str) else ignore)
        }
        self.learned: dict[Role, str] = {}  # what the plan's own tables call machines and products
        self.names: set[str] = set()  # machines and products that are called like a heading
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


def flag_for(role: Role, name: str = "") -> str:
    """The option that gives a heading this role, ready to be typed."""
    if role in _OWN_FLAGS:
        return f"--{role}-name {quoted(name)}" if name else f"--{role}-name"
    if not re.fullmatch(r"[\w.-]*", name):
        import shlex

        name = " ".join(name.split())
        name = shlex.quote(name) if re.search(r'["$`!\\]', name) else f'"{name}"'
    return f"--use {role}={name or 'NAME'}"

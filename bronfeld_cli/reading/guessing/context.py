"""A reading by guesses: the options that steer it, the words learnt, and what it has settled."""

import re
from collections.abc import Iterable, Sequence

from bronfeld_cli.model.calendar import Bucket
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading import context
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing.words import SURE, Certainty, Role, role_of, roles_among
from bronfeld_cli.reading.located import Located

_RATES_ARE = (None, "units-per-time", "time-per-unit")
# These roles have a flag of their own. The others are named with --use.
_OWN_FLAGS = ("machine", "product", "rate", "time", "assortment")


class Context(context.Context):
    """`named` holds the user's headings for each role, and `asked` the roles of `--use ROLE`.

    No look-up changes anything. `obedience.py` compares the options with what was read.
    """

    def __init__(
        self,
        *,
        decimal: str | None = None,
        encoding: str | None = None,
        rates_are: str | None = None,
        machines_are: str | None = None,
        one_of_each: bool = False,
        named: Iterable[tuple[Role, str]] = (),
        asked: Iterable[Role] = (),
        ignore: Iterable[str] = (),
        bucket: Bucket | None = None,
        period: str | None = None,
    ) -> None:
        super().__init__(decimal, encoding)
        if rates_are not in _RATES_ARE:
            raise InputError(
                f"--rates-are must be units-per-time or time-per-unit, not {rates_are!r}"
            )
        if machines_are not in (None, "alternatives", "stages"):
            raise InputError(f"--machines-are must be alternatives or stages, not {machines_are!r}")
        self.rates_are, self.machines_are, self.one_of_each = rates_are, machines_are, one_of_each
        self.bucket, self.period = bucket, period
        self.named, self.asked = [*dict.fromkeys(named)], set(asked)
        self.ignored = {
            fold(name): name for name in ([ignore] if isinstance(ignore, str) else ignore)
        }
        self.learned: dict[Role, str] = {}  # what the plan's own tables call machines and products
        self.names: set[str] = set()  # machines and products that are called like a heading
        self.labels: set[str] = set()  # the folded names of all files, sheets and blocks
        self.sheets: list[Sheet] = []  # all that were opened
        self.located: list[Located] = []
        self.checks: list[str] = []
        self.has_bad_cells = False  # then a refusal is for a slip, and not for the layout

    @property
    def cycle_times(self) -> bool:
        return self.rates_are == "time-per-unit"

    @property
    def wanted_roles(self) -> list[Role]:
        return ["time"] if self.one_of_each else ["time", "assortment"]

    @property
    def asks_for_periods(self) -> bool:
        return self.bucket is not None or self.period is not None or self.wants("period")

    def check(self, sentence: str) -> None:
        """Tell of a guess that could change the answer."""
        if sentence not in self.checks:
            self.checks.append(sentence)

    def role_of(self, key: str, least: Certainty = SURE) -> Role | None:
        """The role of a folded heading: that which an option gives it, or else its words'."""
        return self.named_role(key) or role_of(key, least)

    def find(self, keys: Sequence[str], role: Role, least: Certainty = SURE) -> list[int]:
        """Which of these folded headings have the role. Only the most certain of them count."""
        found = self.find_named(keys, role) or self.find_usual(keys, role)
        for certainty in sorted((each for each in Certainty if least <= each < SURE), reverse=True):
            found = found or [
                k
                for k, key in enumerate(keys)
                if role_of(key, certainty) == role and self.is_free(key)
            ]
        return found

    def find_usual(self, keys: Sequence[str], role: Role) -> list[int]:
        """Which of these folded headings are the usual words for the role."""
        found = [k for k, its_role in roles_among(tuple(keys)) if its_role == role]
        if role in self.learned:
            found += [k for k, key in enumerate(keys) if key == self.learned[role]]
        return [k for k in found if self.is_free(keys[k]) and keys[k] not in self.names]

    def find_named(self, keys: Sequence[str], role: Role) -> list[int]:
        """Which of these folded headings the user has named for the role."""
        names = (name for its_role, name in self.named if its_role == role)
        return sorted({k for name in names for k in headed_by(name, keys)})

    def named_role(self, key: str) -> Role | None:
        """The role for which the user has named this heading."""
        return next((role for role, name in self.named if headed_by(name, [key])), None)

    def has_named(self, role: Role) -> bool:
        return any(its_role == role for its_role, _ in self.named)

    def wants(self, role: Role) -> bool:
        """Whether an option asks for the role, with a name or without."""
        return role in self.asked or self.has_named(role)

    def is_free(self, key: str) -> bool:
        """Whether no flag has given this heading a role, or left it out."""
        return not self.ignores(key) and all(fold(name) != key for _, name in self.named)

    def ignores(self, key: str) -> bool:
        return key in self.ignored


def headed_by(name: str, keys: Sequence[str]) -> list[int]:
    """Which of these folded headings are the name or, failing that, the name and a unit."""
    wanted = fold(name)
    alike = [k for k, key in enumerate(keys) if key.startswith(wanted)]
    exact = [k for k in alike if keys[k] == wanted]
    return exact or [k for k in alike if re.match(r" ?[(\[,]", keys[k][len(wanted) :])]


def flag_for(role: Role, name: str = "") -> str:
    """The option that gives a heading this role, ready to be typed."""
    if role in _OWN_FLAGS:
        return f"--{role}-name {quoted(name)}" if name else f"--{role}-name"
    if not re.fullmatch(r"[\w.-]*", name):
        import shlex

        name = " ".join(name.split())
        name = shlex.quote(name) if re.search(r'["$`!\\]', name) else f'"{name}"'
    return f"--use {role}={name or 'NAME'}"

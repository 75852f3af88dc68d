"""The tables that came with a plan: the sheets of a workbook, their blocks, a folder's files."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.formats.book import Tab
from bronfeld_cli.reading.formats.files import open_tabs
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.bands import split_bands
from bronfeld_cli.reading.guessing.layouts.blocks import split_blocks, title_of
from bronfeld_cli.reading.guessing.layouts.frame import Frame
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.one_number import headed_for, holds_only
from bronfeld_cli.reading.guessing.layouts.pair_list import list_columns
from bronfeld_cli.reading.guessing.roles import OWNER, USES
from bronfeld_cli.reading.guessing.words import Role


@dataclass(frozen=True, eq=False)
class Part:
    """One table. It goes by its title if it shares its sheet, and else by the sheet's name.

    What it looks like is worked out once, and so only after the context has learnt its words.
    """

    sheet: Sheet
    tab: Tab
    name: str
    label: str  # what sentences call it
    titles: tuple[str, ...]  # its title, the sheet's name and the file's, where they are its own
    file: Path
    context: Context

    @cached_property
    def pairs(self) -> Lines | None:
        """Its header, if it is a list of machines and products."""
        return list_columns(self.sheet, self.context)

    @cached_property
    def frame(self) -> Frame | None:
        """Its rows and columns, if it can be a grid."""
        return Frame.find(self.sheet, self.context)

    @cached_property
    def headers(self) -> dict[Role, Lines]:
        """For the time and the assortment, the header that has their two columns."""
        found = {role: headed_for(self.sheet, role, self.context) for role in OWNER}
        return {role: columns for role, columns in found.items() if columns}

    @cached_property
    def is_only(self) -> set[Role]:
        """The time or the assortment, if it is that table, down or across, and holds no rates."""
        context = self.context
        return {
            role
            for role in OWNER
            if (columns := self.headers.get(role) or headed_for(self.sheet.flipped, role, context))
            if not all(context.find(columns.keys, owner) for owner in OWNER.values())
            if holds_only(columns, role, context)
        }

    @property
    def all_names(self) -> tuple[str, ...]:
        """Whatever --sheet may call it."""
        return self.name, self.tab.name, self.file.name, self.file.stem

    @property
    def keys(self) -> list[str]:
        return [fold(title) for title in self.titles]

    @property
    def use(self) -> Role | None:
        """What its title or name surely says that it holds: rates, costs, stock or the like."""
        roles = filter(None, map(words.role_of, self.keys))
        return next((role for role in roles if role in USES or role in ("rate", "cycle")), None)

    def is_named(self, role: Role) -> bool:
        return bool(self.context.find([fold(self.name), *self.keys[1:2]], role))


def open_parts(path: str, context: Context) -> list[Part]:
    """The tables of a file, but for those that are ignored."""
    tabs = open_tabs(path, context)
    context.labels |= {fold(tab.name) for tab in tabs}
    tabs = [tab for tab in tabs if not (tab.name and context.ignores(fold(tab.name)))]
    parts = []
    for tab in tabs:
        try:
            parts += _parts_of(tab, Path(path), len(tabs) == 1, context)
        except InputError:
            has_rates = any(words.role_of(fold(other.name)) == "rate" for other in tabs)
            if words.role_of_numbers(fold(tab.name)) or not (has_rates or tab.hidden):
                raise
            context.not_used(f"the sheet {quoted(tab.name)}", "it cannot be read")
    context.labels |= {fold(part.name) for part in parts}
    context.sheets += [part.sheet for part in parts]
    return [part for part in parts if not (part.name and context.ignores(fold(part.name)))]


def _parts_of(tab: Tab, file: Path, is_alone: bool, context: Context) -> list[Part]:
    blocks = [
        titled
        for block in split_blocks(tab.sheet, context)
        for titled in split_bands(block, context) or [(title_of(block), block)]
    ]
    label = f"the sheet {quoted(tab.name)}" if tab.name else f"the file {quoted(file.name)}"
    own = (tab.name or file.stem, file.stem if is_alone else "")
    if len(blocks) == 1:
        return [Part(tab.sheet, tab, own[0], label, (blocks[0][0], *own), file, context)]
    parts: list[Part] = []
    for title, block in blocks:
        corner = block.address(0, 0)
        where = f" of {label}" * (not is_alone)
        called = f"the block {quoted(title)}" if title else f"the block at {corner}{where}"
        titles = (title, *own) if not parts else (title, "", "")
        parts.append(Part(block, tab, title or corner, called, titles, file, context))
    return parts


def visible(parts: list[Part]) -> list[Part]:
    """A hidden sheet yields to one that is shown."""
    return [part for part in parts if not part.tab.hidden] or parts

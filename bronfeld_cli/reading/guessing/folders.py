"""A plan as a folder, whose files are known by their names."""

from pathlib import Path
from typing import NamedTuple

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.formats.files import table_files
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.roles import OWNER
from bronfeld_cli.reading.guessing.words import POSSIBLE, Role

_OF_RATES = "routing route operation маршрут операции техпроцесс техкарта нормы"
_OF_RESULTS = "result allocation solution результат"
_OF_OWNERS = "calendar master bom календарь справочник"


def folder_files(folder: str, context: Context) -> list[Path]:
    """The files of a folder that are named for a table, or that a flag names."""
    order = {"rate": 0, "time": 1, "assortment": 2}
    roles = {file: role for file in table_files(folder) if (role := _role(file, context))}
    if "rate" not in roles.values():
        roles |= dict.fromkeys(_unnamed(table_files(folder), context), "rate")
    return sorted(roles, key=lambda file: order.get(roles[file], len(order)))


class Folder(NamedTuple):
    tables: dict[Role, str]  # the files named for the rates, the time and the assortment
    further: list[str]  # those named for other tables
    unnamed: list[str]  # those that are opened only for a table which no name has shown


def folder_tables(folder: str, given: dict[Role, str], context: Context) -> Folder:
    files = table_files(folder)
    context.labels |= {fold(name) for file in files for name in (file.name, file.stem)}
    files = [file for file in files if not _is_ignored(file, context)]
    tables: dict[Role, str] = {}
    for role in ("rate", *OWNER):
        usual = "rates" if role == "rate" else role
        rivals = [file for file in files if _role(file, context) == role]
        named = [file for file in rivals if context.named_role(fold(file.stem))]
        chosen = named or [file for file in rivals if fold(file.stem) == usual] or rivals
        if len(chosen) > 1 and role not in given:
            raise InputError(
                f"{folder}: the {usual} could be in {listed(chosen, lambda file: file.name)}; "
                "leave out all but one with --ignore"
            )
        if chosen:
            tables[role] = str(chosen[0])
    others = [file for file in files if str(file) not in tables.values()]
    further = [str(file) for file in others if _role(file, context)]
    for file in [file for file in others if not _role(file, context) and _is_a_result(file)]:
        context.not_used(f"the file {quoted(file.name)}", "it is named like a result")
    return Folder(tables, further, [*map(str, _unnamed(others, context))])


def _unnamed(files: list[Path], context: Context) -> list[Path]:
    return [file for file in files if not _role(file, context) and not _is_a_result(file)]


def _is_a_result(file: Path) -> bool:
    key = fold(file.stem)
    return words.role_of(key) == "allocation" or words.mentions(key, _OF_RESULTS)


def _role(file: Path, context: Context) -> Role | None:
    """`unit` stands for any table but the three."""
    key = fold(file.stem)
    role = context.role_of(key)
    if role in ("rate", "cycle") or (
        role in (None, "operation") and words.mentions(key, _OF_RATES)
    ):
        return "rate"
    is_further = words.role_of(key, POSSIBLE) or words.mentions(key, _OF_OWNERS)
    if _is_a_result(file):
        return None
    return role or ("unit" if is_further else None)


def _is_ignored(file: Path, context: Context) -> bool:
    return context.ignores(fold(file.name)) or context.ignores(fold(file.stem))

"""What a mapping file says."""

import os
import re
import tomllib
from collections.abc import Iterable
from typing import Any, NamedTuple

from bronfeld_cli.model.calendar import Bucket
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.formats.decoding import to_utf8
from bronfeld_cli.reading.formats.files import read_bytes
from bronfeld_cli.reading.standard.schema import FORMAT, TABLES, unknown

_KEYS = ("format", "time_unit", "bucket", "period", "inputs", "tables")
_AN_INPUT = '{ file = "orders.xlsx" }'


class Input(NamedTuple):
    file: str  # as seen from the current folder
    sheet: str | None = None
    header: int = 1
    encoding: str | None = None
    decimal: str | None = None
    block: bool = False  # whether the table ends at its first empty row


class MappingFile(NamedTuple):
    path: str
    time_unit: str | None
    inputs: dict[str, Input]
    queries: dict[str, str]  # by the name of their table
    bucket: Bucket | None = None
    period: str | None = None


def read_mapping(path: str, context: Context) -> MappingFile:
    return mapping_of(_text(path), path, context)


def mapping_of(text: str, path: str, context: Context) -> MappingFile:
    """The mapping that this text would be in the file `path`."""
    stated = _parsed(text, path)
    if "format" not in stated:
        raise InputError(
            f"{path}: a mapping file starts with format = {FORMAT}; add that line at the top, "
            "or draft a file with `bronfeld map PLAN -o plan.toml`"
        )
    if stated["format"] != FORMAT or stated["format"] is True:
        raise InputError(
            f"{path}: the format is {stated['format']!r}, and this Bronfeld reads {FORMAT}; "
            "correct it, or update Bronfeld"
        )
    _check_keys(stated, "key", _KEYS, path, context)
    _check_texts(stated, ("time_unit", "bucket", "period"), path, context)
    inputs = _inputs(_section(stated, "inputs", f"orders = {_AN_INPUT}", path), path, context)
    queries = _section(stated, "tables", 'rates = "SELECT ..."', path)
    if todo := queries.pop("todo", None):
        raise InputError(
            *(f"{path}: to do: {task}" for task in (todo if isinstance(todo, list) else [todo])),
            f"{path}: this is still a draft; when its queries are right, remove its `todo`",
        )
    _check_keys(queries, "standard table", [x for x in TABLES if x != "about"], path, context)
    for name in [name for name, query in queries.items() if not isinstance(query, str)]:
        context.fault(
            f'{path}, table {name}: give it as one query in quotes: {name} = "SELECT ..."'
        )
    context.stop_on_faults()
    return MappingFile(
        path,
        stated.get("time_unit", "").strip() or None,
        inputs,
        queries,
        stated.get("bucket"),
        stated.get("period"),
    )


def named_files(path: str) -> list[str]:
    """The files of the inputs, as far as they can be told, however faulty the rest is."""
    text = ""
    try:
        inputs = _parsed(text := _text(path), path).get("inputs")
    except InputError:
        inputs = dict(enumerate(re.findall(r"""\bfile *= *["']([^"']*)""", text)))
    entries = inputs.values() if isinstance(inputs, dict) else ()
    files = [entry.get("file") if isinstance(entry, dict) else entry for entry in entries]
    return [_beside(path, file) for file in files if isinstance(file, str) and _is_local(file)]


def _text(path: str) -> str:
    return to_utf8(read_bytes(path), path, Context(encoding="utf-8")).decode()


def _parsed(text: str, path: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path}: this is not valid TOML: {error}; a text that has a backslash, a double "
            "quote or several lines goes between ''' and '''"
        ) from None


def _section(stated: dict[str, Any], name: str, example: str, path: str) -> dict[str, Any]:
    if not isinstance(section := stated.get(name), dict):
        raise InputError(
            f"{path}: the section [{name}] is missing; add it, with lines like {example}"
        )
    return section


def _check_keys(
    stated: Iterable[str], what: str, known: Iterable[str], where: str, context: Context
) -> None:
    for key in [key for key in stated if key not in known]:
        context.fault(f"{where}: {unknown(what, key, known)}")


def _check_texts(stated: dict[str, Any], keys: Iterable[str], where: str, context: Context) -> None:
    for key in [key for key in keys if not isinstance(stated.get(key, ""), str)]:
        context.fault(f'{where}: put the {key} in quotes, as in {key} = "{stated[key]}"')


def _inputs(section: dict[str, Any], path: str, context: Context) -> dict[str, Input]:
    inputs: dict[str, Input] = {}
    for name, entry in section.items():
        where = f"{path}, input {name}"
        if not isinstance(entry, dict) or not isinstance(entry.get("file"), str):
            context.fault(f"{where}: name its file, as in {name} = {_AN_INPUT}")
            continue
        _check_keys(entry, "key", Input._fields, where, context)
        given = {key: entry[key] for key in Input._fields if key in entry}
        header = given.get("header", 1)
        if type(header) is not int or header < 0:
            context.fault(f"{where}: header is {header!r}; give the number of a row, or 0 for none")
        if not isinstance(given.get("block", False), bool):
            context.fault(f"{where}: block is true or false, with no quotes")
        _check_texts(given, ("sheet", "encoding", "decimal"), where, context)
        if not _is_local(given["file"]):
            context.fault(f"{where}: the file is not on this computer; give its relative path")
        if not name or name.lower() in map(str.lower, inputs):
            context.fault(f"{where}: give it a name of its own, whatever the letter case")
        inputs[name] = Input(**given)._replace(file=_beside(path, given["file"]))
    return inputs


def _is_local(file: str) -> bool:
    """Windows would go out to the network for a path such as //server/share."""
    return not re.match(r"[/\\][/\\?]|\w\w+://", file) and "\0" not in file


def _beside(path: str, file: str) -> str:
    """A file that is named - is no standard input here."""
    joined = os.path.join(os.path.dirname(path), file.replace("\\", "/"))
    return os.path.join(os.curdir, joined) if joined == "-" else joined

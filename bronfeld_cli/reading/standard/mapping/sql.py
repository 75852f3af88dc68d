"""Names and texts as DuckDB's SQL writes them."""

import re


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def without_comments(query: str) -> str:
    kept = r"""('[^']*'|"[^"]*")"""
    return re.sub(rf"(?s){kept}|--[^\n]*|/\*.*?\*/", lambda match: match[1] or " ", query)


def mention(name: str) -> str:
    """A pattern for a table or a column in a query, with or without its quotes."""
    return rf"""(?:{re.escape(identifier(name))}|(?<![\w"']){re.escape(name)}(?![\w"']))"""


def mentions(query: str, name: str) -> bool:
    return re.search(mention(name), query, re.IGNORECASE) is not None

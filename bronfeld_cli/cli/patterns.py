"""`*` and `?` in the paths of plans, where the shell leaves them to the program.

click would expand every argument, and brackets and `$` too, so that `-o r[1].csv` could overwrite
r1.csv. That is switched off, and each PLAN argument has one of the callbacks here.
"""

import os
from collections.abc import Sequence

import click

_SHELL_EXPANDS = os.name != "nt"


def expand_plans(_: click.Context, __: click.Parameter, paths: Sequence[str]) -> list[str]:
    """For a command that takes many plans."""
    return [match for path in paths for match in _matches(path)]


def expand_plan(_: click.Context, __: click.Parameter, path: str | None) -> str | None:
    """For a command that takes one."""
    if path is None:
        return None
    match, *others = _matches(path)
    if others:
        raise click.BadParameter(f"{path} matches {len(others) + 1:,} files; name one of them.")
    return match


def _matches(path: str) -> list[str]:
    """A pattern that matches nothing stays as it is, and reading says that it is missing."""
    if _SHELL_EXPANDS or not ("*" in path or "?" in path):
        return [path]
    from glob import glob

    return sorted(glob(path.replace("[", "[[]"), recursive=True)) or [path]

"""`bronfeld map`."""

import os
from typing import Any

import click

from bronfeld_cli.cli import messages, options
from bronfeld_cli.cli.delivery import announce
from bronfeld_cli.cli.exits import Exit
from bronfeld_cli.cli.patterns import expand_plan
from bronfeld_cli.cli.reading_options import reading_options
from bronfeld_cli.cli.request import required_plan
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.writing.outputs import Output, Outputs
from bronfeld_cli.writing.targets import File


@click.command("map", short_help="Draft a mapping file for a plant's own exports.")
@click.argument("path", required=False, type=options.PATH, metavar="[PLAN]", callback=expand_plan)
@click.option(
    "-o",
    "--output",
    default="-",
    type=options.PATH,
    metavar="FILE.toml",
    help="Write the draft in place of printing it.",
)
@reading_options
def draft_mapping(path: str | None, output: str, reading: dict[str, Any]) -> Exit:
    """Draft a mapping file, which says in SQL how your own tables make a plan.

    It lists every table in PLAN, a file or a folder, and fills in the queries as far as they were
    understood. A file that holds anything else is never replaced.

    \b
    Example:
      bronfeld map exports -o plan.toml
    """
    from bronfeld_cli.drafting.draft import draft_of, source_files
    from bronfeld_cli.drafting.text import as_toml

    path = required_plan() if path is None else path
    if not output.lower().endswith(".toml") and output != "-":
        raise InputError(f"{output}: end the file's name in .toml")

    def write(file: Output) -> None:
        file.target.write(as_toml(draft, os.path.dirname(output) or "."))
        if isinstance(file.target, File) and file.target.would_lose_content():
            raise InputError(
                f"{output} already holds something else; remove it or choose another name"
            )

    with Outputs(["toml"], source_files(path, reading)) as outputs:
        outputs.add(output, "toml")
        with messages.progress_line():
            messages.doing(f"Reading {path}")
            draft = draft_of(path, reading)
        code = announce(outputs.deliver(write))
    messages.check(*draft.checks)
    if draft.todo:
        messages.warn("the draft does not run yet; its `todo` says what is left:")
        messages.note(*(f"  {task}" for task in draft.todo))
    else:
        messages.note("The draft was run, and gives the same numbers as the plan.")
    return code

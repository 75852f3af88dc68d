"""`bronfeld compile`."""

import click

from bronfeld_cli.cli import messages
from bronfeld_cli.cli.exits import Exit
from bronfeld_cli.model.errors import BronfeldError, OutputError


@click.command("compile", short_help="Compile the engine ahead, as in a Dockerfile.")
def compile_ahead() -> Exit:
    """Compile the engine into its cache, so that no solve has to. It takes a few seconds.

    This is never required: a solve compiles what it needs. It pays where each run starts
    afresh, as in a container. BRONFELD_CACHE_DIR chooses the cache's place.

    \b
    Example, in a Dockerfile:
      RUN bronfeld compile
    """
    from bronfeld_cli.cli.rehearsal import compile_all
    from bronfeld_cli.engine.runtime import cache

    with messages.progress_line():
        messages.doing("Compiling")
        try:
            folders = compile_all().folders
        except (ImportError, OSError) as error:
            raise BronfeldError(
                f"nothing can be compiled here ({error}); plans are still solved, in plain Python"
            ) from error
    if None in folders:
        tried = " or ".join(map(str, cache.folders()))
        raise OutputError(f"cannot write to {tried}; set BRONFELD_CACHE_DIR to another folder")
    messages.note(f"The compiled engine is in {' and '.join(sorted(map(str, folders)))}.")
    return Exit.DONE

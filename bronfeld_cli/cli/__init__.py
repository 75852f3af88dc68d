"""The `bronfeld` command: one file per subcommand. Only this package prints errors or exits.

Its modules import NumPy and the engine inside their functions, so that `--help` needs neither.
"""

from collections.abc import Sequence

from bronfeld_cli.cli.exits import Exit


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code."""
    try:
        from bronfeld_cli.cli.app import run

        return run(arguments)
    except KeyboardInterrupt:  # while still starting up
        return Exit.INTERRUPTED

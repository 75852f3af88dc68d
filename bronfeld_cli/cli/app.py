"""The group of commands, and the one place where a failure becomes a message and an exit code."""

from collections.abc import Sequence

import click

from bronfeld_cli import __version__
from bronfeld_cli.cli import messages
from bronfeld_cli.cli.check import check
from bronfeld_cli.cli.compile import compile_ahead
from bronfeld_cli.cli.example import example
from bronfeld_cli.cli.exits import Exit, explain, understood
from bronfeld_cli.cli.export import export
from bronfeld_cli.cli.load import load
from bronfeld_cli.cli.map import draft_mapping
from bronfeld_cli.cli.signals import insisting_on_ctrl_c, unwinding_on_termination
from bronfeld_cli.cli.solve import solve
from bronfeld_cli.cli.tidy import tidy
from bronfeld_cli.cli.trace import trace
from bronfeld_cli.writing.targets import prefer_utf8_in_pipes


@click.group(
    commands=[solve, load, trace, check, example, tidy, draft_mapping, export, compile_ahead],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, message="bronfeld %(version)s")
def bronfeld() -> None:
    """Share machine time between products to make the most complete sets, with a proof.

    \b
    Start with:
      bronfeld example -o plan.xlsx
      bronfeld solve plan.xlsx -o result.xlsx
    """


def run(arguments: Sequence[str] | None) -> int:
    """Each command returns its exit code."""
    prefer_utf8_in_pipes()
    try:
        with insisting_on_ctrl_c(), unwinding_on_termination():
            return _dispatch(arguments)
    except click.ClickException as error:
        error.show()
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        messages.note("Interrupted.")
        return Exit.INTERRUPTED
    except Exception as error:
        code, faults = explain(error)
        messages.error(*faults)
        messages.note(*understood(error))
        return code


def _dispatch(arguments: Sequence[str] | None) -> int:
    try:
        # Patterns are expanded in the paths of plans alone, by `patterns.py`.
        code = bronfeld.main(
            arguments, "bronfeld", standalone_mode=False, windows_expand_args=False
        )
        return int(code)
    except click.Abort as abort:  # which is click's word for Ctrl-C, and for any EOFError too
        cause = abort.__cause__ or KeyboardInterrupt()
    raise cause

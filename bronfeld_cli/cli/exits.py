"""The exit codes, and which one a failure earns."""

import sys
from collections.abc import Iterable
from enum import IntEnum

from bronfeld_cli.model.errors import BronfeldError, InputError


class Exit(IntEnum):
    DONE = 0
    FAILED = 1  # an output could not be written, or an internal check failed
    BAD_INPUT = 2
    LIMIT = 3
    NOT_MET = 4  # `--require` or `--sets` was not met, or a checked allocation cannot be run
    INTERRUPTED = 130


_GRAVEST_FIRST = (
    Exit.INTERRUPTED,
    Exit.FAILED,
    Exit.BAD_INPUT,
    Exit.NOT_MET,
    Exit.LIMIT,
    Exit.DONE,
)


def gravest(codes: Iterable[int]) -> Exit:
    """The one code that stands for several."""
    return min(map(Exit, codes), key=_GRAVEST_FIRST.index, default=Exit.DONE)


def explain(error: Exception) -> tuple[Exit, tuple[str, ...]]:
    """The exit code of a failure, and what to tell the user."""
    if isinstance(error, InputError):
        return Exit.BAD_INPUT, error.faults
    if isinstance(error, BronfeldError):
        return Exit.FAILED, (str(error),)
    if isinstance(error, MemoryError):
        return Exit.FAILED, ("there is not enough memory for this plan",)
    if isinstance(error, ImportError):
        fix = "reinstall Bronfeld with `pip install --force-reinstall`"
        return Exit.FAILED, (f"a library that this needs cannot be loaded ({error}); {fix}",)
    if sys.flags.dev_mode:
        raise error
    what = f"{type(error).__name__}: {error}"
    return Exit.FAILED, (f"Bronfeld failed unexpectedly ({what}); PYTHONDEVMODE=1 shows where",)


def understood(error: Exception) -> list[str]:
    """What had been read when a plan was refused, as lines to show under its faults."""
    notes = getattr(error, "__notes__", ()) if isinstance(error, InputError) else ()
    return ["Read so far:", *(f"  {note}" for note in notes)] if notes else []

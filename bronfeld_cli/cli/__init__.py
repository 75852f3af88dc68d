"""The `bronfeld` command: one file per subcommand. Only this package prints errors or exits.

Its modules import NumPy and the engine inside their functions, so that `--help` needs neither.
"""

import atexit
import gc
import os
from collections.abc import Sequence

from bronfeld_cli.cli.exits import Exit

# Nearly all that a run allocates is imported modules, which never become garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code."""
    try:
        if arguments is None:
            tune_own_process()
        from bronfeld_cli.cli.app import run

        return run(arguments)
    except KeyboardInterrupt:  # while still starting up
        return Exit.INTERRUPTED


def tune_own_process() -> None:
    """Settings that shorten a short run, and that a library has no right to make."""
    # No work here gains from these threads, and starting them slows the import of NumPy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or Python would sweep every object as it exits

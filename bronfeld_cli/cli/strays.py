"""Files that a pattern such as `*.xlsx` takes in, although they are no plans."""

import os
import re
from collections.abc import Sequence

from bronfeld_cli.cli import messages

# Beside an open file, Excel and LibreOffice keep a lock. A Mac leaves attributes on a shared disk.
_COMPANIONS = ("~$", ".~lock.", "._")
_RESULT_JSON = re.compile(rb'\{\s*"schema": \d')
# Some of the columns of each CSV report: an allocation, a summary of plans, a trace, a check.
_RESULT_COLUMNS = (
    {b"machine", b"product", b"time", b"output", b"mu"},
    {b"plan", b"status", b"mu", b"exit_code"},
    {b"t", b"phase", b"mu", b"outcome"},
    {b"fault", b"feasible", b"mu", b"best_mu"},
)
_SAMPLE = 4096


def without_strays(paths: Sequence[str]) -> Sequence[str]:
    """The plans among several paths. If there is none, reading will say what is wrong."""
    if len(paths) < 2:
        return paths
    companions = [path for path in paths if os.path.basename(path).startswith(_COMPANIONS)]
    results = [path for path in paths if path not in companions and _is_result(path)]
    strays = {*companions, *results}
    plans = [path for path in paths if path not in strays]
    if not plans:
        return paths
    if companions:
        messages.note(f"Left out, as lock files and the like: {_some(companions)}")
    if results:
        messages.note(f"Left out, as Bronfeld's own results: {_some(results)}")
    return plans


def _some(paths: Sequence[str], most: int = 3) -> str:
    more = f" and {len(paths) - most:,} more" if len(paths) > most else ""
    return ", ".join(paths[:most]) + more


def _is_result(path: str) -> bool:
    """Told by the content, since a plan may have any name."""
    if not os.path.isfile(path):  # a pipe can be read only once
        return False
    try:
        with open(path, "rb") as file:
            start = file.read(_SAMPLE)
        if start.startswith(b"PK"):
            return _is_result_workbook(path)
    except Exception:  # of every class, for a damaged archive; reading will explain it
        return False
    header = set(re.split(rb"[,;]", start.removeprefix(b"\xef\xbb\xbf").split(b"\n")[0].strip()))
    return bool(_RESULT_JSON.match(start)) or any(header >= keys for keys in _RESULT_COLUMNS)


def _is_result_workbook(path: str) -> bool:
    """A template names Bronfeld as its maker too, but does not open with a summary."""
    from zipfile import ZipFile

    with ZipFile(path) as archive:
        with archive.open("docProps/core.xml") as part:
            about = part.read(_SAMPLE)
        with archive.open("xl/workbook.xml") as part:
            first = re.search(rb'<sheet [^>]*?name="([^"]*)"', part.read(_SAMPLE))
    return b"Bronfeld</" in about and first is not None and first[1] == b"Summary"

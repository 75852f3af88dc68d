"""Ways to run the command: in this process, which is quick, or as a process of its own."""

import csv
import io
import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import bronfeld_cli
from bronfeld_cli.cli import main
from bronfeld_cli.cli.signals import handling

ROOT = Path(bronfeld_cli.__file__).parent.parent
PAPER_MU = 160 * 1.52 / 225
COMMAND = [sys.executable, "-m", "bronfeld_cli"]
TERMINAL = {"PYTHONIOENCODING": "utf-8", "COLUMNS": "80", "TERM": "xterm"}

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals, pipes or devices")


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


def run_here(arguments, capsys) -> Ran:
    return Ran(main(arguments), *capsys.readouterr())


def start(*arguments, command=COMMAND, env=None, **streams) -> subprocess.Popen:
    """Standard output is buffered, as it is for users."""
    env = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": "", **(env or {})}
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    # A test run in the background ignores Ctrl-C, and its children would inherit that.
    with handling(signal.SIGINT, signal.default_int_handler):
        return subprocess.Popen([*command, *arguments], env=env, **{**pipes, **streams})


def finish(process: subprocess.Popen, stdin: bytes | None = None) -> Ran:
    try:
        out, err = process.communicate(stdin, timeout=120)
    finally:
        process.kill()
    return Ran(process.returncode, (out or b"").decode(), (err or b"").decode())


def listing(folder=".") -> set[str]:
    return set(os.listdir(folder))


def read_until(terminal: int, text: str) -> bytes:
    seen = b""
    while text.encode() not in seen:
        assert select.select([terminal], [], [], 60)[0], f"{text!r} never came: {seen[-500:]!r}"
        seen += os.read(terminal, 1000)
    return seen

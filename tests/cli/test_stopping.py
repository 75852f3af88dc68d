"""Ctrl-C during a search under shop-floor rules."""

import json
import os
import signal
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.cli.running import COMMAND, TERMINAL, finish, listing, posix_only, read_until, start

pytestmark = posix_only

# The real command, with an engine that notices the first Ctrl-C and then hangs.
DEAF = """
import sys, time
from bronfeld_cli.cli import main
from bronfeld_cli.horizon import solve as engine

def deaf(plan, stop, **options):
    print("solving", flush=True)
    while not stop():
        time.sleep(0.01)
    print("asked", flush=True)
    time.sleep(100)

engine.solve = deaf
sys.exit(main())
"""


@pytest.fixture
def on_terminal():
    """Starts a command on a terminal of its own, where typing ^C reaches all its processes."""
    import fcntl
    import termios

    terminal, device = os.openpty()

    def run(*arguments, command=COMMAND):
        own = {
            "start_new_session": True,
            "preexec_fn": lambda: fcntl.ioctl(2, termios.TIOCSCTTY, 0),
        }
        return terminal, start(*arguments, command=command, stderr=device, env=TERMINAL, **own)

    yield run
    os.close(terminal)
    os.close(device)


def write_hard_plan():
    """Nobody proves this one's optimum within minutes."""
    rates = np.random.default_rng(1).integers(50, 100, (12, 30))
    lines = [["machine", *(f"P{j}" for j in range(30)), "time"]]
    lines += [[f"M{i}", *row, 97 + i] for i, row in enumerate(rates)]
    lines += [["assortment", *range(100, 400, 10), ""]]
    Path("hard.csv").write_text("".join(",".join(map(str, line)) + "\n" for line in lines))


@pytest.mark.parametrize("goal", [[], ["--goal", "level", "--sets", "max"]])
def test_the_first_shows_the_best_plan_and_saves_it_under_another_name(on_terminal, bronfeld, goal):
    write_hard_plan()
    Path("a.json").write_text("earlier")
    rules = ["--max-products", "3", "--min-run", "7"]
    options = ["--time-limit", "600", "-o", "a.json", "--format", "json"]
    terminal, process = on_terminal("solve", "hard.csv", *goal, *rules, *options)
    read_until(terminal, "Closing the gap")
    read_until(terminal, "Ctrl-C stops")
    os.write(terminal, b"\x03")
    assert b"a.interrupted.json" in read_until(terminal, "the search was interrupted")
    ran = finish(process)
    assert (ran.code, ran.json["status"], ran.json["interrupted"]) == (130, "limit", True)
    assert Path("a.json").read_text() == "earlier"
    assert json.loads(Path("a.interrupted.json").read_text()) == ran.json
    line = f"check hard.csv a.interrupted.json {' '.join(rules)} --time-limit 0 --format json"
    checked = bronfeld(line).json
    assert checked["feasible"] and checked["mu"] == pytest.approx(ran.json["mu"])
    assert checked["mu"] > 0


def test_the_second_aborts(on_terminal):
    before = listing()
    arguments = ["solve", "paper.csv", "--time-step", "1", "-o", "a.json"]
    terminal, process = on_terminal(*arguments, command=[sys.executable, "-c", DEAF])
    for said in (b"solving", b"asked"):
        assert process.stdout.readline().strip() == said
        os.write(terminal, b"\x03")
    read_until(terminal, "Interrupted.")
    assert (finish(process).code, listing()) == (130, before)


def test_without_a_terminal_the_first_aborts():
    process = start("solve", "paper.csv", "--time-step", "1", command=[sys.executable, "-c", DEAF])
    assert process.stdout.readline().strip() == b"solving"
    process.send_signal(signal.SIGINT)
    ran = finish(process)
    assert (ran.code, ran.out, ran.err.strip()) == (130, "", "Interrupted.")

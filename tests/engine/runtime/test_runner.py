"""When machine code is loaded or compiled. The clock here is made up."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from threading import Event

import numpy as np
import pytest

from bronfeld_cli import InputError
from bronfeld_cli.engine.runtime import library, native, runner
from bronfeld_cli.engine.runtime.compiler import module
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.runtime.keys import reached_from
from tests.engine.runtime.samples import scaled_sum

SMALL, MIDDLING, LARGE = 10, 3000, 100_000

pytestmark = pytest.mark.usefixtures("folder", "restart")


@pytest.fixture(autouse=True)
def made_up_times(monkeypatch):
    """A plain call takes a millisecond, and compiling about 30."""
    size = sum(len(kernel.__code__.co_code) for kernel in reached_from(scaled_sum))
    monkeypatch.setattr(library, "_SECONDS_PER_BYTE", 0.03 / size)
    monkeypatch.setattr(runner, "thread_time", count(step=1e-3).__next__)


def solve(size, calls=1, **options):
    """Whether the last call ran compiled."""
    context, items = SolveContext(**options), np.ones(size)
    for _ in range(calls):
        assert context.call(scaled_sum, items) == scaled_sum(items.tolist())
    return context.is_compiled(scaled_sum)


def test_a_small_solve_leaves_the_cache_alone(folder):
    assert not solve(SMALL, calls=5)
    assert not folder.exists()


def test_a_kernel_is_compiled_once_its_calls_add_up():
    assert [solve(SMALL, calls=20) for _ in range(4)] == [False, False, True, True]


def test_a_large_solve_compiles_at_once():
    assert solve(LARGE)


def test_a_warm_cache_serves_a_middling_solve_but_is_not_worth_loading_for_a_small_one(restart):
    solve(LARGE)
    restart()
    assert [solve(SMALL), solve(MIDDLING, time_limit=0)] == [False, True]


def test_the_second_middling_solve_of_a_process_compiles():
    assert [solve(MIDDLING), solve(MIDDLING)] == [False, True]


def test_the_second_middling_run_compiles_unless_time_is_short(restart):
    assert not solve(MIDDLING)
    restart()
    assert not solve(MIDDLING, time_limit=1)
    restart()
    assert solve(MIDDLING)


def test_nothing_is_compiled_for_later_runs_if_it_cannot_be_kept(folder, restart):
    folder.parent.touch()
    for _ in range(3):
        restart()
        assert not solve(MIDDLING)


def test_the_path_can_be_forced(monkeypatch):
    monkeypatch.setenv("BRONFELD_COMPILE", "always")
    assert solve(SMALL)
    monkeypatch.setenv("BRONFELD_COMPILE", "never")
    assert not solve(LARGE)
    monkeypatch.setenv("BRONFELD_COMPILE", "yes")
    with pytest.raises(InputError, match="auto, always or never"):
        solve(SMALL)


def test_where_machine_code_cannot_run_python_does_with_one_notice(monkeypatch, caplog):
    def refuse():
        raise OSError("cannot allocate executable memory")

    monkeypatch.setattr(native.binding, "check_jit_execution", refuse)
    assert not solve(LARGE, calls=2) and not solve(LARGE)
    (notice,) = caplog.messages
    assert "cannot allocate executable memory" in notice


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_process_forked_while_another_thread_compiles_can_compile(monkeypatch):
    def slowly(*arguments, **options):
        is_compiling.set()
        has_forked.wait(0.3)
        return machine_code(*arguments, **options)

    machine_code, is_compiling, has_forked = module.machine_code, Event(), Event()
    monkeypatch.setattr(module, "machine_code", slowly)
    monkeypatch.setenv("BRONFELD_COMPILE", "always")
    with ThreadPoolExecutor(1) as pool:
        pool.submit(solve, SMALL)
        assert is_compiling.wait(60)
        if (child := os.fork()) == 0:
            try:
                signal.alarm(60)  # which ends it if it hangs
                os._exit(SolveContext().call(scaled_sum, np.arange(3)) < 0)
            finally:
                os._exit(1)
        has_forked.set()
    assert os.waitpid(child, 0)[1] == 0


def test_threads_share_one_compilation(folder, monkeypatch):
    monkeypatch.setenv("BRONFELD_COMPILE", "always")
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda size: solve(size, calls=50), range(1, 9)))
    assert len(list(folder.iterdir())) == 1

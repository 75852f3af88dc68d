"""Machine code calls only the C functions that the linker looks for, and never a missing one."""

import re
from types import SimpleNamespace

import numpy as np
import pytest
from llvmlite import binding

from bronfeld_cli.cli import rehearsal
from bronfeld_cli.engine.runtime import native
from bronfeld_cli.engine.runtime.compiler.arithmetic import Unsupported
from bronfeld_cli.engine.runtime.compiler.module import machine_code
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.runtime.frames import packed
from tests.engine.runtime.samples import clearing

FLOAT_ARRAY = (packed(np.ones(3))[0],)
SYSTEMS = (
    "x86_64-pc-windows-msvc",
    "x86_64-apple-darwin21",
    "arm64-apple-darwin21",
    "aarch64-unknown-linux-gnu",
)

# In assembly: the operands; a name among them that is no register or shift; a label.
OPERANDS = re.compile(r"^\t[a-z][\w.]*\t([^;#/\n]*)", re.MULTILINE)
NAME = re.compile(r"(?<![\w.%@:])(?![su]xt[bhwx]\b)[a-zA-Z_]{2}[\w.]{2,}")
LABEL = re.compile(r"^([\w.]+):", re.MULTILINE)


@pytest.fixture(scope="module")
def kernels():
    routines = rehearsal.compile_all().routines
    return [(kernel, kinds) for kernel, ways in routines.items() for kinds in ways]


@pytest.fixture
def calls_on(monkeypatch):
    """Compiles for another system, and gives the functions that the code calls."""

    def assembly(machine, module):
        return machine.emit_assembly(module).encode()

    def calls(system, kernel, kinds):
        with monkeypatch.context() as patch:
            host = SimpleNamespace(name="nt" if "windows" in system else "posix")
            patch.setattr(binding.targets, "os", host)
            patch.setattr(binding, "get_process_triple", lambda: system)
            patch.setattr(binding.TargetMachine, "emit_object", assembly)
            text = machine_code(kernel, kinds, "entry").decode()
        names = {*NAME.findall(" ".join(OPERANDS.findall(text)))} - {*LABEL.findall(text)}
        return {name.removeprefix("_") if "apple" in system else name for name in names}

    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    return calls


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_linker_knows_every_function_that_a_kernel_calls(system, kernels, calls_on):
    called = set().union(*(calls_on(system, *kernel) for kernel in kernels))
    assert called <= set(native.C_FUNCTIONS)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_loop_that_clears_becomes_such_a_call(system, calls_on):
    (called,) = calls_on(system, clearing, FLOAT_ARRAY)
    assert called in native.C_FUNCTIONS


def test_where_the_process_lacks_a_function_plain_python_runs(folder, restart, monkeypatch, caplog):
    monkeypatch.setattr(binding, "address_of_symbol", lambda name: None)
    context, items = SolveContext(), np.ones(100_000)
    context.call(clearing, items)
    assert not items.any() and not context.is_compiled(clearing)
    assert "needs the C function" in caplog.text


def test_a_call_that_the_linker_would_not_look_for_is_refused(monkeypatch):
    parse, more = binding.parse_assembly, "\n@used = global ptr @wcslen\ndeclare i64 @wcslen(ptr)"
    monkeypatch.setattr(binding, "parse_assembly", lambda text, within: parse(text + more, within))
    with pytest.raises(Unsupported, match="wcslen"):
        machine_code(clearing, FLOAT_ARRAY, "entry")

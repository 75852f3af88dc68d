"""`bronfeld compile` reaches every kernel, and every kernel gives the same bits either way."""

import ast
import importlib
import inspect
import itertools
import pkgutil
from pathlib import Path

import numpy as np
import pytest

from bronfeld_cli import engine, horizon
from bronfeld_cli.cli import main, rehearsal
from bronfeld_cli.engine.runtime import jit, library
from bronfeld_cli.engine.runtime.compiler import module


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BRONFELD_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield rehearsal.compile_all()


def named_functions():
    """The functions that are named outside kernels, as `name` or `module.name`."""
    walks = (pkgutil.walk_packages(top.__path__, f"{top.__name__}.") for top in (engine, horizon))
    for found in itertools.chain(*walks):
        names = vars(source := importlib.import_module(found.name))
        for part in ast.parse(Path(source.__file__).read_bytes()).body:
            if names.get(getattr(part, "name", None)) not in jit.KERNELS:
                yield from filter(inspect.isfunction, (meant(n, names) for n in ast.walk(part)))


def meant(node, names):
    if isinstance(node, ast.Attribute) and inspect.ismodule(owner := meant(node.value, names)):
        return vars(owner).get(node.attr)
    return names.get(node.id) if isinstance(node, ast.Name) else None


def test_every_kernel_is_compiled_and_only_once(compiled):
    assert set(compiled.routines) == set(named_functions()) & jit.KERNELS, (
        "add a scene to the rehearsal"
    )
    assert [kernel for kernel, ways in compiled.routines.items() if len(ways) > 1] == []


class Guarded:
    """An array that refuses a negative index, which machine code would not count from the end."""

    def __init__(self, array):
        self.items = array.data

    def __len__(self):
        return len(self.items)

    def __getitem__(self, index):
        return self.items[index if index >= 0 else None]

    def __setitem__(self, index, value):
        self.items[index if index >= 0 else None] = value


@pytest.mark.parametrize("scene", rehearsal.SCENES, ids=str)
def test_both_paths_take_the_same_steps(compiled, scene, monkeypatch):
    with library.eager():
        fast = rehearsal.rehearse(*scene)
    viewed = jit._viewed
    monkeypatch.setattr(
        jit, "_viewed", lambda v: Guarded(v) if isinstance(v, np.ndarray) else viewed(v)
    )
    monkeypatch.setenv("BRONFELD_COMPILE", "never")
    slow = rehearsal.rehearse(*scene)
    assert fast.iterations and repr(slow.iterations) == repr(fast.iterations)


def test_the_command_says_where_the_code_is(compiled, monkeypatch, capsys):
    monkeypatch.delattr(module, "machine_code")  # the cache has it all
    assert main(["compile"]) == 0
    assert str(*compiled.folders) in capsys.readouterr().err


def test_the_command_fails_if_it_can_keep_nothing(tmp_path, monkeypatch, capsys):
    (tmp_path / "taken").touch()
    monkeypatch.setenv("BRONFELD_CACHE_DIR", str(tmp_path / "taken"))
    monkeypatch.setattr(rehearsal, "SCENES", [(4, {"method": "paper", "epsilon": 1.0})])
    assert main(["compile"]) == 1
    assert "BRONFELD_CACHE_DIR" in capsys.readouterr().err

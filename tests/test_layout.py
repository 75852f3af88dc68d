"""Which of the source's files may import which. Imports for type checking count too."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def imports_of(folder):
    """For each module in the folder, the modules of ours that it imports."""
    found = {}
    for path in (ROOT / "bronfeld_cli" / folder).rglob("*.py"):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        found[module] = {
            f"{node.module}.{alias.name}" if is_module(node.module, alias.name) else node.module
            for node in ast.walk(ast.parse(path.read_bytes()))
            if isinstance(node, ast.ImportFrom) and node.module.startswith("bronfeld_cli")
            for alias in node.names
        }
    assert found
    return found


def is_module(package, name):
    folder = ROOT.joinpath(*package.split("."))
    return folder.is_dir() and any(path.stem == name for path in folder.iterdir())


def test_the_model_stands_alone_and_has_no_circle():
    imports = imports_of("model")
    assert set().union(*imports.values()) <= imports.keys()
    TopologicalSorter(imports).prepare()  # raises on a circle


@pytest.mark.parametrize(("one", "other"), [("goals", "shop"), ("shop", "goals")])
def test_goals_and_shop_do_not_import_each_other(one, other):
    imported = set().union(*imports_of(f"engine/{one}").values())
    assert not [name for name in imported if name.startswith(f"bronfeld_cli.engine.{other}")]


def test_the_engine_knows_nothing_of_the_horizon():
    imported = set().union(*imports_of("engine").values())
    assert {name.split(".")[1] for name in imported} == {"engine", "model"}

"""What pip may install, and installs that lack something. `.ci/wheels.py` asks the index itself."""

import sys
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement
from pytest import approx

from benchmarks.families import make, write
from bronfeld_cli import Plan, solve
from tests.cli.running import ROOT, finish, start

NO_LLVMLITE = "sys.modules['llvmlite'] = None"
UNDER_RULES = "solve", str(ROOT / "samples/bronfeld.csv"), "--time-step", "1", "--format", "json"

INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64", "python_version": "3.13"}
APPLE_MAC = {"sys_platform": "darwin", "platform_machine": "arm64", "python_version": "3.14"}
WINDOWS = {"sys_platform": "win32", "platform_machine": "AMD64", "python_version": "3.14"}


def requirements(name, machine):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [need for need in map(Requirement, project["dependencies"]) if need.name == name]
    return [need for need in needs if need.marker is None or need.marker.evaluate(machine)]


def run_after(set_up, *arguments, **env):
    """The real command, in a process that first runs the code `set_up`."""
    script = f"import sys; {set_up}; from bronfeld_cli.cli import main; sys.exit(main())"
    return finish(start(*arguments, command=[sys.executable, "-c", script], env=env))


@pytest.mark.parametrize(
    ("name", "version", "machine", "allowed"),
    [
        ("highspy", "1.14.0", WINDOWS, False),
        ("highspy", "1.15.0", WINDOWS, True),
        ("llvmlite", "0.45.1", INTEL_MAC, True),
        ("llvmlite", "0.46.0", INTEL_MAC, False),
        ("llvmlite", "0.46.0", APPLE_MAC, True),
        ("llvmlite", "0.46.0", WINDOWS, True),
        ("pandas", "2.2.1", WINDOWS, False),
        ("pandas", "2.2.2", WINDOWS, True),
    ],
)
def test_releases_that_are_wrong_or_need_a_compiler_are_kept_out(name, version, machine, allowed):
    (need,) = requirements(name, machine)
    assert (version in need.specifier) == allowed


def test_an_intel_mac_with_python_3_14_does_without_llvmlite():
    assert requirements("llvmlite", INTEL_MAC | {"python_version": "3.14"}) == []


def test_without_llvmlite_a_large_plan_is_solved_with_one_notice(tmp_path):
    write(arrays := make("uniform", "dense", 60, 60), tmp_path)
    ran = run_after(NO_LLVMLITE, "solve", str(tmp_path), "--format", "json", BRONFELD_COMPILE="")
    assert (ran.code, ran.json["mu"]) == (0, approx(solve(Plan.from_pairs(*arrays)).mu))
    assert ran.err.count("Plain Python gives the same answer") == 1


def test_without_llvmlite_compile_says_why_it_cannot():
    ran = run_after(NO_LLVMLITE, "compile")
    assert ran.code == 1 and "nothing can be compiled here" in ran.err and "llvmlite" in ran.err


def test_highs_runs_from_a_zipped_install(tmp_path):
    with zipfile.ZipFile(tmp_path / "bronfeld.zip", "w") as zipped:
        for file in (ROOT / "bronfeld_cli").rglob("*.py"):
            zipped.write(file, file.relative_to(ROOT))
    set_up = f"sys.path.insert(0, {zipped.filename!r}); import bronfeld_cli"
    ran = run_after(f"{set_up}; assert '.zip' in bronfeld_cli.__file__", *UNDER_RULES)
    assert (ran.code, ran.json["status"], ran.json["warnings"]) == (0, "optimal", [])


@pytest.fixture
def broken_highs(tmp_path):
    (tmp_path / "highspy.py").write_text("raise ImportError('DLL load failed', name='_core')")
    return f"sys.path.insert(0, {str(tmp_path)!r})"


def test_where_highs_cannot_load_a_plan_that_needs_it_says_so(broken_highs):
    plan = str(ROOT / "samples" / "moulding.csv")
    ran = run_after(broken_highs, "solve", plan, "--max-time", "5")
    assert ran.code == 1 and "cannot be loaded (DLL load failed)" in ran.err


def test_where_highs_cannot_load_our_plan_stands_and_the_reason_is_given(broken_highs):
    ran = run_after(broken_highs, *UNDER_RULES)
    (warning,) = ran.json["warnings"]
    assert ran.code == 3 and ran.json["mu"] > 1
    assert "DLL load failed" in warning and "--force-reinstall highspy" in warning

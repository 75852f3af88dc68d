"""What pip may install. `.ci/wheels.py` asks the index itself."""

import tomllib

import pytest
from packaging.requirements import Requirement

from tests.cli.running import ROOT

INTEL_MAC = {"sys_platform": "darwin", "platform_machine": "x86_64"}
WINDOWS = {"sys_platform": "win32", "platform_machine": "AMD64"}


@pytest.mark.parametrize(
    ("name", "version", "machine", "allowed"),
    [
        ("highspy", "1.14.0", WINDOWS, False),
        ("highspy", "1.15.0", WINDOWS, True),
        ("llvmlite", "0.45.1", INTEL_MAC, True),
        ("llvmlite", "0.46.0", INTEL_MAC, False),
        ("llvmlite", "0.46.0", WINDOWS, True),
    ],
)
def test_releases_that_are_wrong_or_need_a_compiler_are_kept_out(name, version, machine, allowed):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [need for need in map(Requirement, project["dependencies"]) if need.name == name]
    holding = [need for need in needs if need.marker is None or need.marker.evaluate(machine)]
    assert all(version in need.specifier for need in holding) == allowed

"""Check that every dependency resolves to a wheel for Windows and for both kinds of Mac.

pip can pick another platform's wheels, but judges markers such as `sys_platform == "win32"` for
the machine that it runs on. So the markers are judged here, ours and those of all that pip finds.
Asked for wheels only, pip would also fall back to an old release, where a user's pip would compile
the newest. So the releases are picked for this machine, and those very ones must have wheels there.
"""

import json
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

# The oldest that we allow, the last with llvmlite on an Intel Mac, and the first without it there.
PYTHONS = ("3.11", "3.13", "3.14")


class Platform(NamedTuple):
    tag: str  # pip takes the wheels for older versions of macOS too
    os_name: str
    sys_platform: str
    platform_system: str
    platform_machine: str


PLATFORMS = {
    "Windows": Platform("win_amd64", "nt", "win32", "Windows", "AMD64"),
    "an Apple silicon Mac": Platform("macosx_12_0_arm64", "posix", "darwin", "Darwin", "arm64"),
    "an Intel Mac": Platform("macosx_12_0_x86_64", "posix", "darwin", "Darwin", "x86_64"),
}


def applying(requirements: Iterable[str], platform: Platform, python: str) -> set[str]:
    """The requirements that hold there, without their markers."""
    versions = {"python_version": python, "python_full_version": f"{python}.0"}
    markers = {**platform._asdict(), **versions, "extra": ""}
    found = set()
    for requirement in map(Requirement, requirements):
        if requirement.marker is None or requirement.marker.evaluate(markers):
            requirement.marker = None
            found.add(str(requirement))
    return found


def releases(requirements: Iterable[str], platform: Platform, python: str) -> list[str]:
    """The releases that a plain `pip install` would pick there, each as `name==version`."""
    wanted = applying(requirements, platform, python)
    while True:
        found = _ask_pip(python, *sorted(wanted))
        needs = (need for release in found for need in release.get("requires_dist", ()))
        missed = {
            need
            for need in applying(needs, platform, python) - wanted
            if not any(_meets(release, Requirement(need)) for release in found)
        }
        if not missed:
            return [f"{release['name']}=={release['version']}" for release in found]
        wanted |= missed


def _meets(release: dict[str, Any], need: Requirement) -> bool:
    same = canonicalize_name(release["name"]) == canonicalize_name(need.name)
    return same and release["version"] in need.specifier


@cache
def _ask_pip(python: str, *arguments: str) -> list[dict[str, Any]]:
    """The metadata of each wheel that pip would install."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--report", "-"]
        command += ["--ignore-installed", "--target", folder, "--only-binary", ":all:"]
        command += ["--python-version", python, *arguments]
        report = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    return [entry["metadata"] for entry in json.loads(report)["install"]]


def main() -> None:
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    for name, platform in PLATFORMS.items():
        for python in PYTHONS:
            try:
                picked = releases(project["project"]["dependencies"], platform, python)
                _ask_pip(python, "--platform", platform.tag, "--no-deps", *picked)
            except subprocess.CalledProcessError:
                sys.exit(f"A dependency has no wheel for Python {python} on {name}; see above.")
            print(f"Python {python} on {name}: {len(picked)} wheels", flush=True)


if __name__ == "__main__":
    main()

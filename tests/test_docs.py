"""The docs tell the truth about the command line.

Every line of an `sh` or `console` block that starts with `bronfeld` is run, a page at a time, in a
folder that holds samples/ and the example as plan.xlsx. It must exit with 0, or with the code in a
closing `# exit N`. In a `console` block, each line shown under it must be in its output.
"""

import glob
import re
import shlex
import shutil
import sys
from typing import NamedTuple

import pytest

from bronfeld_cli.cli.app import bronfeld
from tests.cli.running import ROOT, Ran, finish, run_here, start

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


class Shown(NamedTuple):
    command: str
    output: list[str]


def shown_in(page) -> list[Shown]:
    found = []
    text = page.read_text(encoding="utf-8")
    for kind, block in re.findall(r"^```(sh|console)\n(.*?)^```", text, re.M | re.S):
        block = block.replace("\\\n", " ")
        entries = re.split(r"^\$ ", block, flags=re.M) if kind == "console" else block.splitlines()
        for command, *output in filter(None, map(str.splitlines, entries)):
            if re.match(r"bronfeld( |$)", command):
                found.append(Shown(command, [x for x in output if x.strip() not in ("...", "…")]))
    return found


def run(command: str, capsys) -> Ran:
    """A plain command runs in this process, and one that needs a shell in Bash."""
    words = shlex.split(command, comments=True)
    if not re.search(r"[|<>&;$]", " ".join(words)):
        return run_here([name for w in words[1:] for name in sorted(glob.glob(w)) or [w]], capsys)
    if sys.platform == "win32" or not shutil.which("bash"):
        pytest.skip("needs Bash")
    program = f'bronfeld() {{ {shlex.quote(sys.executable)} -m bronfeld_cli "$@"; }}'
    return finish(start(f"{program}; {command}", command=["bash", "-o", "pipefail", "-c"]))


@pytest.mark.parametrize("page", list(filter(shown_in, PAGES)), ids=lambda page: page.name)
def test_the_commands_shown_work(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "samples", tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    shown = shown_in(page)
    if not any("-o plan.xlsx" in command for command, _ in shown):
        run("bronfeld example -o plan.xlsx", capsys)
    for command, output in shown:
        ran = run(command, capsys)
        expected = re.search(r"# exit (\d+)$", command)
        assert ran.code == (int(expected[1]) if expected else 0), f"{command}\n{ran.err}"
        printed = (ran.out + ran.err).splitlines()
        assert [line for line in output if line and line not in printed] == [], command


def test_the_guide_is_among_the_pages_that_are_run():
    commands = [command for command, _ in shown_in(ROOT / "docs" / "guide.md")]
    assert commands[0] == "bronfeld example -o plan.xlsx" and len(commands) > 5


def test_every_command_and_option_is_documented():
    commands, reading = (
        (ROOT / "docs" / name).read_text(encoding="utf-8")
        for name in ("commands.md", "plan-files.md")
    )
    assert [name for name in bronfeld.commands if f"\n## {name}\n" not in commands] == []
    documented = set(re.findall(r"`(-[-\w]+)", commands + reading))
    params = [
        param for command in (bronfeld, *bronfeld.commands.values()) for param in command.params
    ]
    flags = {flag for param in params for flag in param.opts if flag.startswith("-")}
    assert flags - documented == set()
    assert set(re.findall(r"`(--[-\w]+)", commands)) - flags == {"--help"}


def test_every_json_field_is_documented(capsys):
    def keys(value):
        if isinstance(value, dict):
            return set(value).union(*map(keys, value.values()))
        return set().union(*map(keys, value)) if isinstance(value, list) else set()

    plan, mine = (
        str(ROOT / "samples" / f"bronfeld{end}.csv") for end in ("", "-printed-allocation")
    )
    commands = [
        ["solve", plan, "--sensitivity"],
        ["trace", plan, "--verbose"],
        ["check", plan, mine, "--set-time", "M01=1"],
    ]
    written = keys([run_here([*command, "--format", "json"], capsys).json for command in commands])
    outputs = (ROOT / "docs" / "outputs.md").read_text(encoding="utf-8")
    assert written - set(re.findall(r"`(\w+)`", outputs)) == set()


def test_the_python_shown_works(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    names = {}
    exec("\n".join(re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)), names)
    assert names["trace"].iterations[-1].outcome == "feasible"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]

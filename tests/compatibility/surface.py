"""What a user's program can see of whichever `bronfeld_cli` is imported.

Run as a script with the release e557ed0 on PYTHONPATH, this records that release in released/.
"""

import contextlib
import csv
import inspect
import io
import json
import os
import shlex
import shutil
import tempfile
from pathlib import Path

import click
import openpyxl

import bronfeld_cli
from bronfeld_cli.cli import main
from bronfeld_cli.cli.app import bronfeld

RELEASED = Path(__file__).with_name("released")
PLANS = ("bronfeld.csv", "lathes.csv", "shop-rules.csv", "names.csv", "mine.csv")
ALL = "-o out.json -o out.csv -o out.xlsx"

COMMANDS = [
    f"solve bronfeld.csv {ALL}",
    f"solve names.csv --sensitivity {ALL}",
    f"solve bronfeld.csv --method paper --epsilon 0.01 {ALL}",
    f"solve lathes.csv --time-step 1 --min-run 1 --max-products 2 {ALL}",
    "solve bronfeld.csv --spare balance --set-time M07=96 --set-assortment P01=40 -o out.json",
    "solve lathes.csv --trace out.xlsx -v -o out.xlsx",
    "solve lathes.csv --trace out.json --format csv --csv-dialect excel",
    "solve bronfeld.csv --require 1 --format json",
    "solve bronfeld.csv --require 2 --format json",
    "solve bronfeld.csv --time-step 1 --time-limit 0",
    f"solve bronfeld.csv lathes.csv missing.csv --out-dir out --out-format json -j 1 {ALL}",
    "solve missing.csv",
    "solve bronfeld.csv --no-such-flag",
    "solve bronfeld.csv -o missing/out.csv",
    f"trace bronfeld.csv {ALL}",
    f"trace lathes.csv --verbose {ALL}",
    f"trace lathes.csv --method paper --verbose {ALL}",
    f"check bronfeld.csv mine.csv {ALL}",
    f"check bronfeld.csv mine.csv --set-time M01=1 {ALL}",
    "check bronfeld.csv mine.csv --require 2",
    "example -o out.csv -o out.xlsx",
    "example kantorovich-lathes",
    "export lathes.csv --time-step 1 -o out.mps -o out.lp",
]

# Results that a user may have kept: the plan, the options, and the file written.
STORED = [
    *(("bronfeld.csv", "", f"plain.{kind}") for kind in ("json", "csv", "xlsx")),
    *(("names.csv", "--sensitivity", f"ranges.{kind}") for kind in ("json", "csv", "xlsx")),
    ("names.csv", "--csv-dialect excel-decimal-comma", "excel.csv"),
    ("lathes.csv", "--trace traced.xlsx --verbose", "traced.xlsx"),
    ("shop-rules.csv", "", "rules.json"),
]


def run(line: str) -> tuple[int, str]:
    printed, said = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8") for _ in range(2))
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(said):
        code = main(shlex.split(line))
    printed.seek(0)
    return int(code), printed.read()


def outcome(line: str) -> dict:
    """The exit code of a command, and the fields of all that it writes for programs."""
    for name in PLANS:
        shutil.copy(RELEASED / name, name)
    code, printed = run(line)
    for kind in ("json", "csv"):
        if f"--format {kind}" in line:
            Path(f"out.printed.{kind}").write_text(printed, encoding="utf-8")
    files = sorted([*Path().glob("out.*"), *Path().glob("out/*")])
    return {"code": code, "files": {path.as_posix(): _fields(path) for path in files}}


def _fields(path: Path) -> list[str]:
    if path.suffix == ".json":
        return sorted(set(typed_keys(json.loads(path.read_bytes()))))
    if path.suffix == ".csv":
        return next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
    return openpyxl.load_workbook(path).sheetnames if path.suffix == ".xlsx" else []


def typed_keys(value, path: str = ""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield from typed_keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        yield f"{path}: list"
        for item in value:
            yield from typed_keys(item, f"{path}[]")
    elif path == ".schema":
        yield f"{path} = {value}"
    else:
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"


def flags() -> list[str]:
    """A line for each thing that the command line accepts."""
    found = []
    for name, command in bronfeld.commands.items():
        for param in command.params:
            spellings = param.opts if isinstance(param, click.Option) else ["ARGUMENT"]
            if getattr(param, "is_flag", False):
                values = [""]
            else:
                values = getattr(param.type, "choices", ["VALUE"])
            uses = ["", "..."] if param.multiple or param.nargs == -1 else [""]
            found += [f"{name} {s} {v}{u}".strip() for s in spellings for v in values for u in uses]
    return sorted(set(found))


def signatures() -> dict[str, list[str]]:
    """The parameters of each public function. A star marks one that is given by keyword only."""
    plan = bronfeld_cli.Plan
    functions = [bronfeld_cli.read_plan, bronfeld_cli.solve, bronfeld_cli.Trace, plan]
    functions += [plan.from_pairs, plan.with_changes, plan.with_rules]
    return {
        function.__name__: [
            "*" * (p.kind is p.KEYWORD_ONLY)
            + p.name
            + ("" if p.default is p.empty else f"={p.default!r}")
            for p in inspect.signature(function).parameters.values()
            if p.kind is not p.VAR_KEYWORD
        ]
        for function in functions
    }


def _record() -> None:
    outcomes = {}
    for line in COMMANDS:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            outcomes[line] = outcome(line)
    os.chdir(RELEASED)
    stored = {}
    for plan, options, file in STORED:
        stored[file] = json.loads(run(f"solve {plan} {options} -o {file} --format json")[1])["mu"]
    surface = {"flags": flags(), "signatures": signatures(), "outcomes": outcomes, "mu": stored}
    Path("surface.json").write_text(json.dumps(surface, indent=1) + "\n")


if __name__ == "__main__":
    _record()

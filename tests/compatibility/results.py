"""Results under the goals, with operations, shared limits and set-ups.

Run as a script with the release c4f45cc on PYTHONPATH, this records that release in its folder.
"""

import json
import os

from tests.compatibility import surface

FOLDER = surface.RELEASED / "c4f45cc"

# name: the plan with its options, and the forms that are stored beside JSON
RESULTS = {
    "time": ("costs.csv --goal time", ()),
    "cost": ("costs.csv --goal cost", ("csv", "xlsx")),
    "cost-most": ("costs.csv --goal cost --sets max", ()),
    "cost-short": ("costs.csv --goal cost --sets 1.2", ()),
    "level": ("costs.csv --goal level", ()),
    "profit": ("costs.csv --goal profit", ("csv",)),
    "profit-floor": ("costs.csv --goal profit --sets 0.5", ()),
    "operations": ("routing.csv", ("csv", "xlsx")),
    "operations-time": ("routing.csv --goal time", ()),
    "limits": ("moulding.csv", ("csv",)),
    "limits-level": ("moulding.csv --goal level", ()),
    "setups": ("moulding.csv --use setup", ("csv", "xlsx")),
    "setups-time": ("moulding.csv --use setup --goal time --sets 0.9", ()),
    "setups-cost": ("costs.csv --goal cost --setup 1", ()),
}


def solved(name: str, more: str = "") -> tuple[int, dict]:
    """The exit code and the JSON of a result. Prices come with their ranges."""
    options = RESULTS[name][0]
    ranges = "" if "setup" in options else "--sensitivity"
    code, printed = surface.run(f"solve {options} {ranges} --format json {more}")
    return code, json.loads(printed)


def _record() -> None:
    os.chdir(FOLDER)
    codes = {}
    for name, (_, forms) in RESULTS.items():
        codes[name] = solved(name, " ".join(f"-o result-{name}.{x}" for x in ("json", *forms)))[0]
    seen = {"flags": surface.flags(), "signatures": surface.signatures(), "codes": codes}
    (FOLDER / "surface.json").write_text(json.dumps(seen, indent=1) + "\n")


if __name__ == "__main__":
    _record()

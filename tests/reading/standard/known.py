"""Every plan of tests/cases and every example, with the options that it is read with."""

import shlex
from functools import partial
from pathlib import Path
from typing import NamedTuple

from bronfeld_cli.cli import main
from bronfeld_cli.cli.reading_options import _FLAGS
from bronfeld_cli.cli.solve import solve
from bronfeld_cli.examples import EXAMPLES
from tests.cases.test_answers import ANSWERS, CASES
from tests.cases.test_typed import TABLES


class Known(NamedTuple):
    name: str
    save: object  # writes the plan into the current folder if need be, and returns its path
    options: str

    @property
    def _parsed(self):
        return solve.make_context("solve", shlex.split(self.options)).params

    @property
    def goal(self):
        return self._parsed["goal"]

    @property
    def reading(self):
        """The keywords of `read_plan` among the options."""
        parsed = self._parsed
        return {keyword: parsed[keyword] for keyword in _FLAGS if parsed[keyword]}

    @property
    def flags(self):
        flags = []
        for keyword, value in self.reading.items():
            for each in value if isinstance(value, tuple) else [value]:
                flags += [f"--{keyword.replace('_', '-')}", *([] if each is True else [each])]
        return flags


def _example(name):
    assert main(["example", name, "-o", "example.xlsx"]) == 0
    return "example.xlsx"


KNOWN = [
    *(Known(x["plan"], partial(str, Path(CASES, x["plan"])), x["options"]) for x in ANSWERS),
    *(
        Known(x.name, partial(x.forms[k % len(x.forms)], x), x.options)
        for k, x in enumerate(TABLES)
    ),
    *(Known(f"example {name}", partial(_example, name), "") for name in EXAMPLES),
]

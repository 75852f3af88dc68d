"""Solutions made by hand, so that writing is tested apart from the engine."""

import dataclasses
import io
from collections.abc import Sequence

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import Source
from bronfeld_cli.model.solution import Milestone, Sensitivity, Solution
from bronfeld_cli.writing.formats import writer_for
from bronfeld_cli.writing.outputs import Output
from bronfeld_cli.writing.report import Report
from bronfeld_cli.writing.reports.answer import answer_report
from bronfeld_cli.writing.targets import Target

AWKWARD_NAMES = [
    "=1+1",
    "@A1",
    "-5",
    "'=x",
    "01",
    "1e3",
    "NA",
    "[red]x[/red]",
    'a,b;"c"',
    "<b>&amp;",
    "Токарный №1",
    "旋盤",
    "100%s",
    ":smile:",
]


class Memory(Target):
    """A target whose bytes can be looked at."""

    def __init__(self, encoding="utf-8", is_terminal=False):
        super().__init__("memory")
        self.encoding, self.is_terminal = encoding, is_terminal
        self.buffer = io.BytesIO()

    def _open(self):
        return self.buffer

    @property
    def text(self):
        return self.buffer.getvalue().decode(self.encoding)


def diagonal(names: int | Sequence[str], **changes) -> Solution:
    """Machine k makes only product k, at rate 2. The first machine is the bottleneck: μ = 2/3."""
    count = names if isinstance(names, int) else len(names)
    named = {} if isinstance(names, int) else {"machines": names, "products": names}
    k = np.arange(count)
    plan = Plan.from_pairs(k, k, np.full(count, 2.0), k + 1.0, np.full(count, 3.0), **named)
    solution = Solution(
        plan=plan,
        status="optimal",
        method="exchange",
        mu=2 / 3,
        upper_bound=2 / 3,
        runs=Allocation(k, k, np.ones(count)),
        bounds=(Milestone(1, 0.5, np.inf), Milestone(2, 2 / 3, 2 / 3)),
        need_prices=(k == 0) / 3,
        machine_prices=(k == 0) * 2 / 3,
    )
    return dataclasses.replace(solution, **changes)


def with_sensitivity(exact=True) -> Solution:
    """Figures of every kind: finite, without limit, and unknown."""
    figures = {
        "gain": np.array([2 / 3, 0.0]),
        "up_to": np.array([2.0, np.inf]),
        "loss": np.array([0.75, np.nan]),
        "down_to": np.array([0.0, 1.0]),
        "one_sided": np.array([True, False]),
    }
    pair = {"machine": ["M1"], "product": ["P2"]}
    sensitivity = Sensitivity(
        machines={"name": ["M1", "M2"], "available": np.array([1.0, 2.0]), **figures},
        products={"name": ["P1", "P2"], "assortment": np.array([3.0, 3.0]), **figures},
        pairs={**pair, "rate": np.array([1.0]), "break_even": np.array([np.inf])},
        exact=exact,
    )
    return diagonal(2, sensitivity=sensitivity)


def workshop(goal="sets", sets=0.0, unit="h", columns=None, **changes) -> Solution:
    """Shafts are turned and then ground, and pins only turned. The allocation makes one set."""
    plan = Plan.from_pairs(
        [0, 1, 0],
        [0, 0, 1],
        [2.0, 1.0, 4.0],
        [20, 10],
        [10, 8],
        machines=["Lathe", "Grinder"],
        products=["Shaft", "Pin"],
        operation=["turn", "grind", "turn"],
        cost=[1.0, 2.0, 0.5],
    ).with_columns(**columns or {})
    plan.source = Source(time_unit=unit)
    aim = Goal(goal, sets)
    runs = Allocation(np.array([0, 0, 1]), np.array([0, 2, 1]), np.array([5.0, 2.0, 10.0]))
    solution = Solution(
        plan=plan,
        status="optimal",
        method="exchange",
        mu=1.0,
        upper_bound=1.0,
        runs=runs,
        bounds=(Milestone(1, 1.0, 1.0),),
        need_prices=np.array([0, 0.1, 0]),
        machine_prices=np.array([0, 0.1]),
        aim=aim,
        goal_figures=None if goal == "sets" else (aim.value(plan, runs),) * 2,
    )
    return dataclasses.replace(solution, **changes)


def written(solution: Solution | Report, output_format: str, dialect="plain", **target) -> Memory:
    report = answer_report(solution) if isinstance(solution, Solution) else solution
    memory = Memory(**target)
    writer_for(Output(memory, output_format), dialect).write(report)
    return memory


def prose(solution: Solution | Report) -> str:
    """The table format on one line, so that a test need not know where it wraps."""
    return " ".join(written(solution, "table").text.split())

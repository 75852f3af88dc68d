"""Share machine time between products to make the most complete sets, with a proof.

The names in `__all__` are the public API. They load on first use, so that the command
can print its help without importing NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bronfeld_cli.engine.load import load
    from bronfeld_cli.horizon.solve import solve
    from bronfeld_cli.model.errors import BronfeldError, InputError
    from bronfeld_cli.model.load import Load
    from bronfeld_cli.model.plan import Plan
    from bronfeld_cli.model.solution import Solution
    from bronfeld_cli.model.trace import Trace
    from bronfeld_cli.reading import read_plan

__version__ = "0.1.0"
__all__ = [
    "BronfeldError",
    "InputError",
    "Load",
    "Plan",
    "Solution",
    "Trace",
    "load",
    "read_plan",
    "solve",
]

_HOMES = {
    "BronfeldError": "model.errors",
    "InputError": "model.errors",
    "Load": "model.load",
    "Plan": "model.plan",
    "Solution": "model.solution",
    "Trace": "model.trace",
    "load": "engine.load",
    "read_plan": "reading",
    "solve": "horizon.solve",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

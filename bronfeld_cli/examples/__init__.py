"""The built-in plans. Each is a CSV grid in this folder."""

from pathlib import Path

PAPER = "bronfeld"

EXAMPLES = {
    PAPER: "the worked example of Bronfeld's paper",
    "kantorovich-lathes": "Kantorovich's first example, of 1939",
}


def example_path(name: str) -> Path:
    """The file that holds a built-in plan."""
    return Path(__file__).with_name(f"{name}.csv")

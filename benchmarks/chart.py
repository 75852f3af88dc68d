"""The chart of docs/performance.md."""

from pathlib import Path

from benchmarks.measure import Result

_LOOKS = {
    "Bronfeld": ("#d55e00", "o"),
    "IPX": ("#0072b2", "s"),
    "simplex": ("#56b4e9", "D"),
    "GLOP": ("#009e73", "^"),
    "PDLP": ("#7f7f7f", "v"),
}


def draw(results: dict[str, dict[str, Result]], path: Path) -> None:
    """A row per case, and a mark per solver on a scale of seconds."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 1.4 + 0.34 * len(results)), layout="constrained")
    axes = figure.subplots()
    for place, (name, (colour, marker)) in enumerate(_LOOKS.items()):
        axes.scatter([], [], color=colour, marker=marker, label=name)
        for y, row in enumerate(results.values()):
            fill = "none" if row[name].trouble else colour
            apart = 0.15 * (place - 2.5) * (place > 0)
            axes.scatter(row[name].seconds, y + apart, marker=marker, fc=fill, ec=colour, zorder=2)
    axes.set(xscale="log", xlabel="seconds to solve; a hollow mark was stopped unfinished")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_yticks(range(len(results)), list(results))
    axes.invert_yaxis()
    axes.grid(color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=len(_LOOKS), frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})

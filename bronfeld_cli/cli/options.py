"""The options that several commands share, and the layout of their help."""

import math
import re
from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from bronfeld_cli.model.goal_kinds import GOALS
from bronfeld_cli.model.rules import RULES, Rule
from bronfeld_cli.writing.formats import CSV_DIALECTS, PRINTED_FORMATS

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

# The files are looked at when they are read or written, which gives better messages.
PATH = click.Path(readable=False, allow_dash=True)


def _amount(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a number such as 8 or 7.5.") from None
    if not 0 <= number < math.inf:
        raise click.BadParameter(f"{text!r} is not a finite number of 0 or more.")
    return number


def _time(text: str) -> float:
    if re.fullmatch(r"[\d.]+ ?[^\W\d]+\.?", text):
        raise click.BadParameter(f"give {text!r} as a number, in the unit of the machines' time.")
    return _amount(text)


def _length(text: str) -> float:
    if not (length := _time(text)):
        raise click.BadParameter("it must be above 0.")
    return length


def _sets(text: str) -> float | str:
    try:
        return "max" if text.lower() == "max" else _amount(text)
    except click.BadParameter:
        raise click.BadParameter(f"{text!r} is neither max nor a number of 0 or more.") from None


def _count(text: str, least: int = 0) -> int:
    if (count := _amount(text)) < least or count % 1:
        raise click.BadParameter(f"{text!r} is not a whole number of {least} or more.")
    return int(count)


def positive_count(text: str) -> int:
    return _count(text, 1)


def _setting(parse: Callable[[str], float], text: str) -> tuple[str, float]:
    """NAME=NUMBER, where the name may hold `=` too."""
    name, _, number = text.rpartition("=")
    if not name:
        raise click.BadParameter(f"{text!r} is not NAME=NUMBER, such as Lathe=96.")
    return name, parse(number)


class SectionedCommand(click.Command):
    """A command whose help groups its options under headings, with the usual ones first."""

    _USUAL = ("output", "goal", "sets", "set_time", "sensitivity", "use")
    # Each of these options opens a section.
    _HEADINGS = (
        ("format", "Output"),
        ("goal", "Solving"),
        ("time_step", "Shop-floor rules"),
        ("setup", "Shop-floor rules"),
        ("set_time", "What if"),
        ("out_dir", "Many plans"),
        ("time", "Reading the plan"),
        ("help", "Help"),
    )

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        headings, heading = dict(self._HEADINGS), "Options"
        usual: dict[str, tuple[str, str]] = {}
        sections: dict[str, list[tuple[str, str]]] = {}
        for param in self.get_params(ctx):
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                name = max(param.opts, key=len).lstrip("-").replace("-", "_")
                heading = headings.get(name, heading)
                if name in self._USUAL:
                    usual[name] = record
                else:
                    sections.setdefault(heading, []).append(record)
        first = [usual[name] for name in self._USUAL if name in usual]
        for heading, records in {"Most used": first, **sections}.items():
            with formatter.section(heading):
                formatter.write_dl(records, col_max=26)


def _bundle(name: str, **flags: dict[str, Any]) -> Decorator:
    """Options named after the keywords of `flags`, passed on in the one dict `name`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def gather(**options: Any) -> Any:
            options.setdefault(name, {}).update({key: options.pop(key) for key in flags})
            return command(**options)

        for key, settings in reversed(flags.items()):
            click.option(f"--{key.replace('_', '-')}", key, **settings)(gather)
        return gather

    return decorate


def _choice(*choices: str, help: str) -> dict[str, Any]:
    """The first choice is the default."""
    return {"type": click.Choice(choices), "default": choices[0], "help": help}


def _number(metavar: str, help: str, parse: Callable[[str], object] = _amount) -> dict[str, Any]:
    return {"type": parse, "metavar": metavar, "help": help}


def _of_rule(rule: Rule) -> dict[str, Any]:
    time = _time if rule.may_be_zero else _length
    return _number(rule.letter, rule.help, time if rule.is_time else positive_count)


def _settings(metavar: str, help: str, parse: Callable[[str], float]) -> dict[str, Any]:
    return {
        "type": lambda text: _setting(parse, text),
        "multiple": True,
        "metavar": metavar,
        "help": help,
    }


# The keys of `aim` and `solving` are keywords of `solve`, and those of `rules` of `with_rules`.
goal_options = _bundle(
    "aim",
    goal={
        "type": click.Choice(list(GOALS)),
        "metavar": "GOAL",
        "help": " ".join(f"{name}: {kind.words.help}." for name, kind in GOALS.items()),
    },
    sets=_number(
        "N|max", "The sets to make under a goal; 1 by default. Alone, it means --goal time.", _sets
    ),
    build_ahead=_number(
        "N", "With periods, make nothing more than N of them early. No limit by default.", _count
    ),
)
time_limit_option = _bundle(
    "solving",
    time_limit=_number(
        "SECONDS", "Stop with the best plan so far. Under shop-floor rules, 60 by default."
    ),
)
method_options = _bundle(
    "solving",
    method=_choice(
        "exchange", "paper", help="The exact engine (default), or the published method."
    ),
    epsilon=_number(
        "E", "Stop within E of the bound, in the goal's unit. Under rules, 0 asks for the proof."
    ),
    spare=_choice(
        "idle",
        "fill",
        "balance",
        help="Time that mu does not need is left idle (default), all used, or used to raise the "
        "other products evenly.",
    ),
)
_SETUP = _number("S", "Start every run with a set-up that takes S.", _time)
setup_option = _bundle("rules", setup=_SETUP)
rule_options = _bundle("rules", **{name: _of_rule(x) for name, x in RULES.items()}, setup=_SETUP)
what_if_options = _bundle(
    "what_if",
    set_time=_settings(
        "MACHINE=T",
        "Give a machine another time; MACHINE@PERIOD, in one period. May be repeated.",
        _time,
    ),
    set_assortment=_settings(
        "PRODUCT=N", "Put N of a product in a set; or PRODUCT@PERIOD. May be repeated.", _amount
    ),
)
require_option = click.option("--require", **_number("MU", "Exit with 4 unless mu reaches MU."))
csv_dialect_option = click.option(
    "--csv-dialect",
    **_choice(*CSV_DIALECTS, help="Write CSV for programs (default), or for Excel to open."),
)


def output_option(help: str) -> Decorator:
    return click.option(
        "-o", "--output", "files", type=PATH, multiple=True, metavar="FILE", help=help
    )


def format_option(*choices: str) -> Decorator:
    help = f"What goes to standard output; {choices[0]} by default."
    return click.option("--format", "printed", **_choice(*choices, help=help))


def report_options(command: Command) -> Command:
    """The options of a command that prints a report: `printed`, `files` and `csv_dialect`."""
    files = output_option("Also write .xlsx, .csv or .json. May be repeated.")
    return format_option(*PRINTED_FORMATS)(files(csv_dialect_option(command)))

"""`bronfeld export`."""

from typing import Any

import click

from bronfeld_cli.cli import messages, options
from bronfeld_cli.cli.delivery import announce
from bronfeld_cli.cli.exits import Exit
from bronfeld_cli.cli.patterns import expand_plan
from bronfeld_cli.cli.reading_options import reading_options
from bronfeld_cli.cli.request import Request, required_plan
from bronfeld_cli.writing.formats import MODEL_FORMATS
from bronfeld_cli.writing.outputs import Outputs


@click.command(cls=options.SectionedCommand, short_help="Write a plan as an MPS or LP model.")
@click.argument("path", required=False, type=options.PATH, metavar="[PLAN]", callback=expand_plan)
@options.format_option(*MODEL_FORMATS)
@options.output_option("Write .mps or .lp in place of printing. May be repeated.")
@options.goal_options
@options.rule_options
@options.what_if_options
@reading_options
def export(path: str | None, printed: str, files: tuple[str, ...], **asked: Any) -> Exit:
    """Write a plan, with its goal and any shop-floor rules, as a model for another solver.

    The LP file maximises mu or profit. The MPS file minimises their negative.

    \b
    Example:
      bronfeld export plan.xlsx -o model.mps
    """
    from bronfeld_cli.horizon.options import check_all_options
    from bronfeld_cli.model.read_as import checks
    from bronfeld_cli.writing.model_files import write_model

    request = Request(**asked)
    if path is None:
        path = required_plan()
    with Outputs(MODEL_FORMATS, request.inputs(path)) as outputs:
        for file in files or ["-"]:
            outputs.add(file, printed)
        plan, _ = request.load(path)
        check_all_options(plan, request.goal, build_ahead=request.aim["build_ahead"])
        messages.check(*checks(plan, request.goal.name, None))
        delivered = outputs.deliver(
            lambda output: write_model(plan, output.format, output.target, **request.aim)
        )
    return announce(delivered)

"""`bronfeld solve` with many plans: each in a worker process, and one summary of them all."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from bronfeld_cli.cli import messages
from bronfeld_cli.cli.delivery import Delivery, report_of
from bronfeld_cli.cli.exits import Exit, explain, gravest
from bronfeld_cli.cli.request import Request
from bronfeld_cli.cli.workers import Died, Note, run_in_workers
from bronfeld_cli.engine.runtime.cores import usable_cores
from bronfeld_cli.model.errors import InputError, OutputError
from bronfeld_cli.writing.formats import FILE_FORMATS, writer_for
from bronfeld_cli.writing.outputs import Outputs
from bronfeld_cli.writing.reports.batch import Entry, batch_report
from bronfeld_cli.writing.targets import File, protect_inputs

_DIED = "the process that solved it was ended, perhaps for lack of memory; try fewer --jobs"


class _Job(NamedTuple):
    request: Request
    plan: str
    result: str  # the file to write, or ""
    csv_dialect: str


class Batch:
    def __init__(
        self,
        request: Request,
        plans: Sequence[str],
        out_dir: str | None,
        out_format: str,
        csv_dialect: str,
    ) -> None:
        """Checks that the results can be written, and makes their folder."""
        if "-" in (*plans, request.reading["time"], request.reading["assortment"]):
            raise InputError("standard input works for one plan only, without --out-dir")
        self.inputs: list[Path] = []
        for plan in plans:
            with suppress(InputError):  # its own job will report that
                self.inputs += request.inputs(plan)
        results = [""] * len(plans)
        if out_dir is not None:
            results = [
                os.path.join(out_dir, f"{stem}.result.{out_format}") for stem in _stems(plans)
            ]
            protect_inputs(results, self.inputs)
            _make_folder(out_dir)
            File(results[0]).probe()
        pairs = zip(plans, results, strict=True)
        self._jobs = [_Job(request, plan, result, csv_dialect) for plan, result in pairs]

    def run(self, workers: int | None, delivery: Delivery) -> Exit:
        results = {File(job.result).path for job in self._jobs if job.result}
        for target, _ in delivery.outputs:
            if isinstance(target, File) and target.path in results:
                raise InputError(f"{target.name} is a plan's result; give the summary another name")
        entries: dict[int, Entry] = {}
        self._show_progress(0)
        with closing(run_in_workers(_solve, self._jobs, workers or usable_cores())) as events:
            for k, event in events:
                if isinstance(event, Note):
                    messages.note(event.text)
                else:
                    entries[k] = _finished(self._jobs[k], event)
                    self._show_progress(len(entries))
        sent = delivery.send(batch_report([entries[k] for k in range(len(self._jobs))]))
        return gravest([sent, *(entry.exit_code for entry in entries.values())])

    def _show_progress(self, done: int) -> None:
        messages.doing(f"Solving: {done:,} of {len(self._jobs):,} plans done")


def _stems(plans: Sequence[str]) -> Iterator[str]:
    """A name for each plan's result. Plans of one name, in any letter case, are numbered."""
    stems = [Path(os.path.abspath(plan)).stem for plan in plans]
    reserved = {stem.casefold() for stem in stems}
    taken: set[str] = set()
    for stem in stems:
        if stem.casefold() in taken:
            numbered = (f"{stem}-{k}" for k in count(2))
            stem = next(name for name in numbered if name.casefold() not in reserved)
        reserved.add(stem.casefold())
        taken.add(stem.casefold())
        yield stem


def _make_folder(folder: str) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise OutputError(f"cannot make the folder {folder}: {error.strerror}") from error


def _finished(job: _Job, outcome: Entry | Died) -> Entry:
    entry = _failed(job, Exit.FAILED, [_DIED]) if isinstance(outcome, Died) else outcome
    say = messages.error if entry.exit_code in (Exit.FAILED, Exit.BAD_INPUT) else messages.warn
    say(*(_about(job, text) for text in entry.messages))
    return entry


def _about(job: _Job, text: str) -> str:
    return text if text.startswith(job.plan) else f"{job.plan}: {text}"


def _failed(job: _Job, code: Exit, faults: Sequence[str]) -> Entry:
    return Entry(job.plan, "error", exit_code=code, messages=faults)


def _solve(job: _Job, note: Callable[[str], None]) -> Entry:
    """Runs in a worker, which prints nothing itself."""
    try:
        with Outputs(FILE_FORMATS) as outputs:
            if job.result:
                outputs.add(job.result, "json")
            plan, what_if = job.request.load(job.plan, lambda text: note(_about(job, text)))
            solution = job.request.solve(plan, progress=None)
            written, failures = outputs.deliver(
                lambda output: writer_for(output, job.csv_dialect).write(
                    report_of(solution, what_if, [output])
                )
            )
    except Exception as error:
        return _failed(job, *explain(error))
    code, warnings = job.request.verdict(solution)
    if failures:
        code, warnings = Exit.FAILED, [*failures, *warnings]
    return Entry.of(job.plan, solution, code, "".join(written), warnings)

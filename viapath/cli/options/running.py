"""The options that say how many requests are worked through."""

from __future__ import annotations

import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

import click

from viapath.batches.digests import fingerprint, under_ids, with_consulted
from viapath.batches.journal import Journal
from viapath.batches.members import for_each_row
from viapath.batches.running import run_all
from viapath.batches.tasks import Record, Task, Work
from viapath.cli.options.bundles import bundle, refuse
from viapath.cli.output import notice, with_progress
from viapath.instances import InputError, Network
from viapath.instances.formats.results.files import Codec


@dataclass
class Running:
    """How many requests are worked through."""

    jobs: int
    scheduler: str | None
    resume: bool
    overwrite: bool

    def __post_init__(self) -> None:
        if self.resume and self.overwrite:
            raise InputError("--resume and --overwrite exclude each other.")
        if self.scheduler:
            refuse(["jobs"], "with --scheduler, whose workers set the number of jobs")

    @property
    def elsewhere(self) -> bool:
        """Whether other processes do the work."""
        return self.jobs > 1 or bool(self.scheduler)

    @contextmanager
    def rows(
        self,
        work: Work[Task, Record],
        networks: Sequence[Network],
        tasks: Callable[[], Iterator[Task]],
        out: Path | None,
        codec: Codec,
        settings: Sequence[object],
        follow: Callable[[Record, Task], Record] = lambda first, _: first,
        complete: Callable[[Record, Task], Record] = lambda row, _: row,
    ) -> Iterator[Iterator[Record]]:
        """Every task's row, in order and with progress shown, each written to `out` before it is handed on.

        `settings` is all that the rows depend on besides the networks. `follow` gives a later row of a sheet's set
        from its first, and `complete` adds to each row what only the codec needs.
        """
        if out is None and (self.resume or self.overwrite):
            refuse(["resume", "overwrite"], "without --out")
        total = sum(1 for _ in tasks())
        for task in islice(tasks(), 1):
            if task.entry.note:
                notice(f"note: {task.entry.note}")
        with ExitStack() as stack:
            journal = None
            if out:
                inputs = with_consulted(fingerprint(networks, *settings), networks, tasks())
                earlier = fingerprint(map(under_ids, networks), *settings) if self.resume else ""
                journal = stack.enter_context(Journal(out, codec, inputs, self.resume, self.overwrite, earlier))
            run = partial(run_all, work, networks, jobs=self.jobs, scheduler=self.scheduler, say=notice)

            def answer(held: Iterable[Record] = ()) -> Generator[Record, None, None]:
                with closing(for_each_row(tasks(), run, follow, held)) as answers:
                    yield from map(complete, answers, tasks())

            rows = stack.enter_context(closing(journal.complete(answer) if journal else answer()))
            try:
                yield stack.enter_context(closing(with_progress(rows, total, bar=bool(out) or not sys.stdout.isatty())))
            except KeyboardInterrupt:
                stack.close()
                if out:
                    notice(f"The finished rows are in {out}. The same command with --resume does the rest.")
                raise


running_options = bundle(
    "running",
    Running,
    click.option("--jobs", type=click.IntRange(1), default=1, metavar="N", help="Worker processes."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of this Dask scheduler."),
    click.option("--resume", is_flag=True, help="Finish what an interrupted run left in --out."),
    click.option("--overwrite", is_flag=True, help="Replace what is in --out."),
)

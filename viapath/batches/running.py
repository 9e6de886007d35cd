"""The machinery that `batch`, `compare` and the experiments have in common."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice

from viapath.batches.cluster import run_on_cluster
from viapath.batches.journal import Journal
from viapath.batches.processes import run_in_processes
from viapath.batches.tasks import Row, Task, Work
from viapath.instances import Network


def run_all(
    work: Work,
    networks: Sequence[Network],
    tasks: Iterable[Task],
    jobs: int = 1,
    scheduler: str | None = None,
    journal: Journal | None = None,
) -> Generator[Row, None, None]:
    """One row for each task, in their order: first those that the journal holds, then the rest as they are written."""
    done = 0
    for row in journal.rows() if journal else ():
        done += 1
        yield row
    rest: Iterator[Task] = islice(tasks, done, None)
    if scheduler:
        rows = run_on_cluster(work, networks, rest, scheduler)
    elif jobs > 1:
        rows = run_in_processes(work, networks, rest, jobs)
    else:
        rows = (work(networks[task.network], task) for task in rest)
    with closing(rows):
        for row in rows:
            if journal:
                journal.append(row)
            yield row

"""The machinery that `batch`, `compare`, the experiments and `solve_many` have in common."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Sequence

from viapath.batches.cluster import run_on_cluster
from viapath.batches.processes import run_in_processes
from viapath.batches.tasks import Answer, AnyTask, Work
from viapath.instances import Network


def run_all(
    work: Work[AnyTask, Answer],
    networks: Sequence[Network],
    tasks: Iterable[AnyTask],
    *,
    jobs: int,
    scheduler: str | None,
    say: Callable[[str], None],
) -> Generator[Answer, None, None]:
    """One answer for each task, in their order. `say` is told what the user should know meanwhile.

    `tasks` may run dry and go on again, as long as it has a task whenever an answer is asked for.
    """
    if scheduler:
        return run_on_cluster(work, networks, tasks, scheduler, say)
    if jobs > 1:
        return run_in_processes(work, networks, tasks, jobs)
    return (work(networks[task.network], task) for task in tasks)

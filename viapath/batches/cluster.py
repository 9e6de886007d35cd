"""The same work on the workers of a Dask scheduler."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from viapath.batches.tasks import Row, Task, Work
from viapath.instances import InputError, Network

_CONNECT_SECONDS = 10
_SUBMITTED = 1000
"""The most tasks that the scheduler holds at a time."""


def run_on_cluster(
    work: Work, networks: Sequence[Network], tasks: Iterable[Task], address: str
) -> Generator[Row, None, None]:
    """The tasks' rows, in their order. The scheduler runs a dead worker's tasks again on another."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. In the folder of viapath, run: pip install ".[dask]"') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}).") from None

    # A network is the result of a task of its own. Each worker fetches it once, and it outlives any worker.
    held: dict[int, Any] = {}

    def submit(task: Task) -> tuple[Task, Any]:
        if task.network not in held:
            held[task.network] = client.submit(_Sealed(networks[task.network]).open, pure=False)
        return task, client.submit(_Sealed((work, task)).run, held[task.network], pure=False)

    with client:
        submitted = map(submit, tasks)
        running = deque(islice(submitted, _SUBMITTED))
        while running:
            task, future = running.popleft()
            try:
                yield future.result()
            except distributed.KilledWorker:
                yield work.failed(task, f"{task.entry.place}: every worker process that tried it died.")
            except (CancelledError, OSError) as error:
                raise InputError(
                    f"the scheduler at {address} was lost ({error!r}). --resume finishes the rest."
                ) from None
            running.extend(islice(submitted, 1))


class _Sealed:
    """Keeps Dask from reading a value's tuples and lists as tasks."""

    def __init__(self, content: Any) -> None:
        self.content = content

    def open(self) -> Any:
        return self.content

    def run(self, network: Network) -> Any:
        work, task = self.content
        return work(network, task)

"""Worker processes. The standard library's pools either lose all work when one worker dies, or hang."""

from __future__ import annotations

import pickle
import sys
from collections import deque
from collections.abc import Generator, Iterable, Sequence
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import Connection, wait
from time import perf_counter
from typing import Any

from viapath.batches.tasks import Answer, Task, Work
from viapath.instances import Network
from viapath.instances.runtime.processes import spawned

_AHEAD = 3000
"""The most rows that wait for an earlier one. This is what keeps memory flat."""
_QUEUED = 8
"""The tasks that a worker is given in advance while they are quick."""
_QUICK_SECONDS = 0.02
_PARTING_SECONDS = 1.0
_SMALL_BYTES = 1000
"""A larger message goes only to an idle worker, so that a full pipe can never block both sides."""
_MOST_AWAITED = 60 if sys.platform == "win32" else sys.maxsize
"""Windows cannot wait for more than 63 handles at once, of which Python needs a few."""
_GLANCE_SECONDS = 0.005


def run_in_processes(
    work: Work[Answer], networks: Sequence[Network], tasks: Iterable[Task], jobs: int
) -> Generator[Answer, None, None]:
    """The tasks' answers, in their order. A worker that dies is replaced, and its task is tried once more."""
    numbered, waiting = enumerate(tasks), deque[tuple[int, Task]]()
    finished: dict[int, Answer] = {}
    workers: list[_Worker] = []
    retried: set[int] = set()
    turn = 0
    try:
        while True:
            while waiting or len(finished) < _AHEAD:
                waiting.extend(islice(numbered, 0 if waiting else 1))
                if not waiting:
                    break
                if len(workers) < jobs and all(worker.queue for worker in workers):
                    workers.append(_Worker(work))
                if not min(workers, key=lambda worker: len(worker.queue)).accept(waiting[0], networks):
                    break
                waiting.popleft()
            busy = {worker.pipe: worker for worker in workers if worker.queue}
            if not busy:
                return
            ready = _ready(list(busy))
            for worker in (worker for pipe, worker in busy.items() if pipe in ready):
                number, task = worker.queue.popleft()
                try:
                    finished[number] = worker.receive()
                except (EOFError, OSError):
                    how = worker.end()
                    workers.remove(worker)
                    waiting.extendleft(reversed(worker.queue))
                    if number in retried:
                        cause = f"its worker process died, and so did the next that tried it ({how})."
                        finished[number] = work.failed(task, f"{task.entry.place}: {cause}")
                    else:
                        retried.add(number)
                        waiting.appendleft((number, task))
            while turn in finished:
                yield finished.pop(turn)
                turn += 1
    finally:
        for worker in workers:
            worker.end()


def _ready(pipes: Sequence[Connection]) -> list[object]:
    """Wait until some of the pipes can be read. Where they are too many for one wait, each group is watched in turn."""
    groups = [pipes[first : first + _MOST_AWAITED] for first in range(0, len(pipes), _MOST_AWAITED)]
    patience = _GLANCE_SECONDS if len(groups) > 1 else None
    ready: list[object] = []
    while not ready:
        ready = [pipe for group in groups for pipe in wait(group, patience)]
    return ready


class _Worker:
    def __init__(self, work: Work[object]) -> None:
        self.pipe, self.process = spawned(_serve, work)
        self.queue: deque[tuple[int, Task]] = deque()
        self.networks: set[int] = set()
        self.quick, self.heard = False, perf_counter()

    def accept(self, item: tuple[int, Task], networks: Sequence[Network]) -> bool:
        """Send a task, with its network if the worker does not have that yet, unless it has enough to do."""
        task = item[1]
        known = task.network in self.networks
        if self.queue and not (known and self.quick and len(self.queue) < _QUEUED):
            return False
        message = pickle.dumps((task, None if known else networks[task.network]))
        if self.queue and len(message) > _SMALL_BYTES:
            return False
        with suppress(OSError):  # a worker that has died is noticed when it is read from
            self.pipe.send_bytes(message)
        self.networks.add(task.network)
        self.queue.append(item)
        return True

    def receive(self) -> Any:
        answer = self.pipe.recv()
        now = perf_counter()
        self.quick, self.heard = now - self.heard < _QUICK_SECONDS, now
        return answer

    def end(self) -> str:
        """Stop the process, and say how it ended."""
        self.pipe.close()
        if not self.queue:  # an idle worker ends by itself, and so releases the locks that Pyomo has made
            self.process.join(_PARTING_SECONDS)
        self.process.kill()
        self.process.join()
        code = self.process.exitcode or 0
        return f"signal {-code}" if code < 0 else f"exit code {code}"


def _serve(pipe: Connection, work: Work[object]) -> None:
    networks = {}
    with suppress(EOFError, ConnectionError, KeyboardInterrupt):
        while True:
            task, network = pipe.recv()
            if network is not None:
                networks[task.network] = network
            pipe.send(work(networks[task.network], task))

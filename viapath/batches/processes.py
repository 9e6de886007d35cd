"""A batch on worker processes. The standard library's pools either lose all work when one worker dies, or hang."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterable, Sequence
from itertools import islice
from queue import SimpleQueue
from time import perf_counter
from typing import Any

from viapath.batches.tasks import Answer, AnyTask, Work
from viapath.instances import Network, ViapathError
from viapath.instances.runtime.processes import Child, ChildDied, Inbox, Parent

_AHEAD = 3000
"""The most rows that wait for an earlier one. This is what keeps memory flat."""

_QUEUED = 8
"""The tasks that a worker is given in advance while they are quick."""

_QUICK_SECONDS = 0.02


def run_in_processes(
    work: Work[AnyTask, Answer], networks: Sequence[Network], tasks: Iterable[AnyTask], jobs: int
) -> Generator[Answer, None, None]:
    """The tasks' answers, in their order. A worker that dies is replaced, and its task is tried once more."""
    numbered, waiting = enumerate(tasks), deque[tuple[int, AnyTask]]()
    finished: dict[int, Answer] = {}
    workers: dict[Child, _Worker] = {}
    inbox: Inbox = SimpleQueue()
    retried, turn = set[int](), 0

    def hand_out() -> None:
        while waiting or len(finished) < _AHEAD:
            waiting.extend(islice(numbered, 0 if waiting else 1))
            if waiting and len(workers) < jobs and all(worker.queue for worker in workers.values()):
                child = Child(_serve, work)
                workers[child] = _Worker(child)
                child.forward(inbox)
            if not (waiting and min(workers.values(), key=lambda each: len(each.queue)).accept(waiting[0], networks)):
                return
            waiting.popleft()

    def take_back(queue: deque[tuple[int, AnyTask]], how: str) -> None:
        if queue and queue[0][0] in retried:
            number, task = queue.popleft()
            cause = f"its worker process died, and so did the next that tried it ({how})."
            finished[number] = work.failed(task, ViapathError(cause))
        elif queue:
            retried.add(queue[0][0])
        waiting.extendleft(reversed(queue))

    try:
        hand_out()
        while any(worker.queue for worker in workers.values()):
            child, answer = inbox.get()
            if answer is ChildDied:
                take_back(workers.pop(child).queue, child.end())
            else:
                finished[workers[child].answered()] = answer
            while turn in finished:
                yield finished.pop(turn)
                turn += 1
            hand_out()
    finally:
        for child in workers:
            child.end()


class _Worker:
    """What a child has been sent."""

    def __init__(self, child: Child) -> None:
        self.queue: deque[tuple[int, Any]] = deque()
        self._child, self._networks = child, set[int]()
        self._is_quick, self._heard = False, perf_counter()

    def accept(self, item: tuple[int, Any], networks: Sequence[Network]) -> bool:
        """Send a task, with its network if the worker does not have that yet, unless it has enough to do."""
        task = item[1]
        known = task.network in self._networks
        if self.queue and not (known and self._is_quick and len(self.queue) < _QUEUED):
            return False
        self._child.send((task, None if known else networks[task.network]))
        self._networks.add(task.network)
        self.queue.append(item)
        return True

    def answered(self) -> int:
        """Take its first task off the queue, and return that task's number."""
        now = perf_counter()
        self._is_quick, self._heard = now - self._heard < _QUICK_SECONDS, now
        return self.queue.popleft()[0]


def _serve(parent: Parent, work: Work[Any, object]) -> None:
    networks = {}
    for task, network in parent:
        if network is not None:
            networks[task.network] = network
        parent.send(work(networks[task.network], task))

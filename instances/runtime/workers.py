"""One request's subproblems, spread over several processes, as §5.2 of the dissertation proposes.

The request's own process keeps a tree's open subproblems, and works on them as it would alone. It also dispatches some
to workers, as *work items*. A worker has its own copy of the tree, searches below the item for a little while, and
hands back what is still open with its best paths. An item counts as open until then, and comes back unchanged if its
worker fails.
"""

from __future__ import annotations

import math
import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from heapq import heappop, heappush
from importlib import import_module
from queue import SimpleQueue
from threading import Thread
from typing import Any, Generic, Protocol, Self, TypeAlias, TypeVar

from viapath.instances.model.network import Network
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.instances.runtime.processes import Child, ChildDied, Parent
from viapath.instances.runtime.steps import log

ITEM_TICKS = 100_000
"""How long a worker searches before it reports. Longer work items go stale, and shorter ones leave it waiting."""
_START_TICKS = 200_000
"""A request that ends within this much work starts no process."""
_LARGEST_ITEM = 6


class Bounded(Protocol):
    """A subproblem. The lesser of two is taken up first."""

    bound: float

    def __lt__(self, other: Self, /) -> bool: ...


Subproblem = TypeVar("Subproblem", bound=Bounded)
Paths: TypeAlias = Sequence[Sequence[int]]
Explore: TypeAlias = Callable[[list[Subproblem], Paths], tuple[list[Subproblem], Paths]]
"""From a work item and the best paths known, to what is left open of it and the best paths then."""
Recipe: TypeAlias = "partial[Explore[Any]]"
"""What a worker calls with its own budget to build its copy of a tree."""


class Workers:
    """The processes that help with one request: one fewer than `jobs`. They end with the `with` block."""

    def __init__(self, jobs: int, budget: Budget) -> None:
        self.budget, self._unstarted = budget, jobs - 1
        self._children: list[Child] = []
        self._ready: set[Child] = set()
        self._queue: SimpleQueue[tuple[Future[Any], Recipe, Any] | None] = SimpleQueue()
        self._unanswered: list[Future[Any]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for child in self._children:
            self._queue.put(None)
            child.end()

    def have_room(self, recipe: Recipe) -> bool:
        """Whether a work item would soon be taken up. Each worker may have one in hand, and one waiting."""
        while self._unstarted and self.budget.work >= _START_TICKS:
            self._unstarted -= 1
            self._children.append(child := Child(_serve, recipe.func.__module__, self.budget.memory_limit))
            Thread(target=self._relay, args=(child,), daemon=True).start()
            log.info("workers: started process %d", len(self._children))
        self._unanswered = [answer for answer in self._unanswered if not answer.done()]
        return len(self._unanswered) < 2 * len(self._ready)

    def dispatch(self, recipe: Recipe, item: list[Any], paths: Paths) -> Future[Any]:
        """The worker's answer, which is None if it has failed."""
        self._unanswered.append(Future())
        self._queue.put((self._unanswered[-1], recipe, (item, paths)))
        return self._unanswered[-1]

    def _relay(self, child: Child) -> None:
        """Pass items to one worker and its answers back, on a thread, so that neither process waits for the other."""
        sent: dict[object, Recipe] = {}
        answer: Future[Any] | None = None
        with suppress(ChildDied):
            child.receive()
            self._ready.add(child)
            for future, recipe, question in iter(self._queue.get, None):
                if future.set_running_or_notify_cancel():
                    answer, is_new = future, sent.get(recipe.func) is not recipe
                    child.send((recipe.func, recipe if is_new else None, question), _WithoutNames)
                    sent[recipe.func] = recipe
                    answer.set_result(child.receive())
        self._ready.discard(child)
        if answer and not answer.done():
            answer.set_result(None)


class _WithoutNames(pickle.Pickler):
    """A search knows nodes by their positions alone."""

    def reducer_override(self, value: object) -> Any:
        return value.without_names().__reduce__() if isinstance(value, Network) else NotImplemented


def _serve(parent: Parent, module: str, memory_limit: float | None) -> None:
    """A worker. It keeps the latest tree of each kind, and leaves at its memory limit."""
    import_module(module)
    budget, trees = Budget(None, memory_limit), {}
    parent.send("ready")
    with suppress(LimitReached):
        for kind, recipe, question in parent:
            if recipe:
                trees[kind] = recipe(budget)
            parent.send(trees[kind](*question))


class OpenList(Generic[Subproblem]):
    """A tree's open subproblems: those that wait, least first, and those that are with a worker."""

    def __init__(self, workers: Workers, recipe: Recipe) -> None:
        self._workers, self._recipe = workers, recipe
        self._waiting: list[Subproblem] = []
        self._dispatched: dict[Future[Any], list[Subproblem]] = {}

    def __len__(self) -> int:
        return len(self._waiting) + sum(map(len, self._dispatched.values()))

    @property
    def bound(self) -> float:
        """The least of their bounds."""
        return min((some[0].bound for some in (self._waiting, *self._dispatched.values()) if some), default=math.inf)

    def push(self, subproblem: Subproblem) -> None:
        """Add one."""
        heappush(self._waiting, subproblem)

    def pop(self) -> Subproblem | None:
        """The least that is waiting, if any is."""
        return heappop(self._waiting) if self._waiting else None

    def dispatch(self, paths: Paths) -> None:
        """Give the workers some of those that wait, if they have room."""
        while self._waiting and self._workers.have_room(self._recipe):
            item = [heappop(self._waiting) for _ in range(min(1 + len(self._waiting) // 4, _LARGEST_ITEM))]
            self._dispatched[self._workers.dispatch(self._recipe, item, paths)] = item

    def collect(self, idle: bool) -> Paths:
        """Take back the work items that have been answered, and return the workers' paths.

        A caller that is `idle` but for this list does not wait: it cancels the latest work item, and drops its answer.
        """
        found: list[Sequence[int]] = []
        for answer in [answer for answer in self._dispatched if answer.done()]:
            item = self._dispatched.pop(answer)
            still_open, paths = answer.result() or (item, ())
            found += paths
            for subproblem in still_open:
                self.push(subproblem)
        if idle and self._dispatched and not self._waiting:
            answer, self._waiting = self._dispatched.popitem()
            answer.cancel()
        return found

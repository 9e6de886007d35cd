"""Searches for single services, many at a time: in this process, in worker processes or on Dask."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from viapath.batches.running import run_all
from viapath.instances import Network, Reason
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.problem import Problem
from viapath.instances.runtime.budget import Budget
from viapath.methods.table import Algorithm, load
from viapath.planning.tuning import TUNING


class _Chunk(NamedTuple):
    """Some searches. Each problem is sent without its network."""

    problems: Sequence[tuple[Any, ...]]
    weights: Sequence[float] | None
    patience: float
    seconds: float
    network: int = 0


@dataclass(frozen=True)
class _Work:
    method: str
    memory_limit: float | None

    def __call__(self, network: Network, task: _Chunk) -> list[Outcome]:
        problems = [Problem(network, *rest) for rest in task.problems]
        budget = Budget(max(task.seconds, 1e-3), self.memory_limit)
        return list(_in_turn(load(self.method), problems, task.weights, task.patience, budget))

    def failed(self, task: _Chunk, error: Exception) -> list[Outcome]:
        return [Outcome(Reason.SOLVER)] * len(task.problems)


def _in_turn(
    algorithm: Algorithm, problems: Sequence[Problem], weights: Sequence[float] | None, patience: float, budget: Budget
) -> Iterator[Outcome]:
    weighed = problems[0].network.weighed(weights) if problems and weights else None
    for problem in problems:
        yield algorithm(problem._replace(network=weighed) if weighed else problem, budget.aside(patience))


class _Feed(deque[_Chunk]):
    """An iterator that goes on after it has run dry, so that the same workers serve round after round."""

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> _Chunk:
        if not self:
            raise StopIteration
        return self.popleft()


class Searches:
    """Counted work limits each search, so the outcomes are the same wherever they are found."""

    def __init__(
        self,
        network: Network,
        method: str,
        budget: Budget,
        jobs: int = 1,
        scheduler: str | None = None,
        say: Callable[[str], None] = print,
        solver: str | None = None,
    ) -> None:
        self._algorithm, self._budget, self._feed, self._answers = load(method, solver), budget, _Feed(), None
        if jobs > 1 or scheduler:
            work, sent = _Work(method, budget.memory_limit), [network.without_names()]
            self._answers = run_all(work, sent, self._feed, jobs=jobs, scheduler=scheduler, say=say)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._answers:
            self._answers.close()

    def each(
        self, problems: Sequence[Problem], patience: float = math.inf, weights: Sequence[float] | None = None
    ) -> Iterator[Outcome]:
        """Each problem's outcome, with the arcs' `weights` in place of their costs. Raises `LimitReached`."""
        for outcome in self._outcomes(problems, patience, weights):
            yield outcome
            self._budget.check()

    def _outcomes(
        self, problems: Sequence[Problem], patience: float, weights: Sequence[float] | None
    ) -> Iterator[Outcome]:
        if not self._answers or len(problems) < 2:
            yield from _in_turn(self._algorithm, problems, weights, patience, self._budget)
            return
        size = min(TUNING.chunk, 1 + len(problems) // 8)
        parts = [[problem[1:] for problem in problems[i : i + size]] for i in range(0, len(problems), size)]
        self._feed.extend(_Chunk(part, weights, patience, self._budget.seconds_left) for part in parts)
        for _ in parts:
            yield from next(self._answers)

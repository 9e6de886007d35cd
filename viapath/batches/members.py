"""One result for each row of a sheet's diverse set. Only its first row is worked on, and the others follow from it."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from itertools import tee
from typing import TypeVar

from viapath.batches.tasks import Task

T = TypeVar("T")


def for_each_row(
    tasks: Iterable[Task],
    run: Callable[[Iterable[Task]], Generator[T, None, None]],
    follow: Callable[[T, Task], T],
    held: Iterable[T] = (),
) -> Generator[T, None, None]:
    """Each task's answer, in order: first those `held` from an earlier run, and then the rest.

    A set is never solved twice, not even across an interruption: another run might route it otherwise, and rows from
    two runs would then not be diverse.
    """
    firsts: dict[str, T] = {}

    def noted(answer: T, task: Task) -> T:
        if task.entry.in_set and not task.entry.member:
            firsts[task.entry.place] = answer
        return answer

    tasks = iter(tasks)
    yield from map(noted, held, tasks)
    rows, ahead = tee(tasks)
    with closing(run(task for task in ahead if not task.entry.member)) as answers:
        for task in rows:
            if task.entry.in_set and task.entry.member:
                yield follow(firsts[task.entry.in_set.rows[0].place], task)
            else:
                yield noted(next(answers), task)
        next(answers, None)  # lets the workers end in their own way

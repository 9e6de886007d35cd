"""A process of its own for an outside solver, which can then neither hold Python's lock nor take the caller with it."""

from __future__ import annotations

import atexit
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar, TypeVarTuple, cast

from viapath.instances import Reason
from viapath.instances.runtime.budget import LimitReached
from viapath.instances.runtime.processes import Child, ChildDied, Parent
from viapath.milp.solvers.interfaces import last_words

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

_idle: list[SolverProcess] = []
"""Starting one takes a second, so each is kept for the next call."""


class SolverProcess(Child):
    """It has Pyomo's solvers loaded, and calls one function after another."""

    def __init__(self) -> None:
        self._environment = dict(os.environ)
        super().__init__(_serve, quiet=True)

    @classmethod
    @contextmanager
    def borrow(cls) -> Iterator[SolverProcess]:
        """One that is ready, and that no other thread has. It is ended if it is left in the middle of a call."""
        process = cls._reusable() or cls()
        try:
            process.call(os.getpid)
            yield process
        except BaseException:
            process.end()
            raise
        _idle.append(process)

    @staticmethod
    def _reusable() -> SolverProcess | None:
        """Solvers and their licences are found through the environment, so that must not have changed."""
        with suppress(IndexError):
            while process := _idle.pop():
                if process.is_running and process._environment == {**os.environ}:
                    return process
                process.end()
        return None

    def call(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """The function's result. If the process dies instead, `LimitReached` has its last words."""
        self.send((function, arguments))
        try:
            return cast(T, self.receive())
        except ChildDied:
            words = f"its process ended unexpectedly. {last_words(self.log())}"
            raise LimitReached(Reason.SOLVER, words.strip()) from None


@atexit.register
def _end_idle() -> None:
    while _idle:
        _idle.pop().end()


def _serve(parent: Parent) -> None:
    import pyomo.environ  # noqa: F401 (registers the solvers)

    for function, arguments in parent:
        parent.send(function(*arguments))

"""What every solver offers, and how a call to one is kept within the budget."""

from __future__ import annotations

import math
from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import NamedTuple, Protocol, TypeVar

from viapath.instances import Reason
from viapath.instances.runtime.budget import Budget, LimitReached
from viapath.milp.families import Expression

T = TypeVar("T")

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.4
"""How long a solver has to notice its time limit, and how long to obey when it is told to stop."""


class Run(NamedTuple):
    """What one call to a solver has shown."""

    bound: float
    """No solution has a lower objective value. Infinity if there is none."""
    found: bool = False
    """Whether the model's variables now hold a solution."""
    stopped: Reason | None = None


class Solver(Protocol):
    """Solves one Pyomo model again and again, as variables and constraints are added to it."""

    def minimise(self, objective: Expression, *, cutoff: float = math.inf) -> Run:
        """Solve with a zero gap. Solutions from `cutoff` on may be passed over."""


def supervise(work: Callable[[], T], stop: Callable[[], object], check: Callable[[], None], budget: Budget) -> T:
    """Run `work` in a thread, so that this one hears Ctrl-C and can call `check`, which raises at a memory limit.

    If the work must end, `stop` is called. Work that does not obey is left behind, to run into its own time limit.
    """
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    thread = Thread(target=run, daemon=True)
    overtime = Budget(budget.seconds_left + _GRACE_SECONDS)
    thread.start()
    try:
        while thread.is_alive():
            thread.join(_POLL_SECONDS)
            if not future.done():
                check()
                overtime.check()
    except (LimitReached, KeyboardInterrupt):
        stop()
        thread.join(_GRACE_SECONDS)
        raise
    return future.result()

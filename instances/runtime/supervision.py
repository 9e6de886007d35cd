"""How a call to a solver is kept within the budget."""

import math
from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import Any, TypeVar

from viapath.instances.runtime.budget import Budget

T = TypeVar("T")

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.4
"""How long a solver has to notice its time limit, and how long to obey when it is told to stop."""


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
    except BaseException:  # a limit, Ctrl-C, or whatever a progress callback has raised
        stop()
        thread.join(_GRACE_SECONDS)
        raise
    return future.result()


class Watch:
    """Follows a run through HiGHS's callbacks: to interrupt it, and to have its best findings if it is left behind."""

    def __init__(self, highs: Any) -> None:
        self.bound = -math.inf
        self.solution: list[float] | None = None
        self._stopping = False
        highs.cbSimplexInterrupt.subscribe(self._poll)
        highs.cbMipInterrupt.subscribe(self._poll_search)
        highs.cbMipImprovingSolution.subscribe(self._keep)

    def stop(self) -> None:
        self._stopping = True

    def _poll(self, event: Any) -> None:
        if self._stopping:
            event.interrupt()

    def _poll_search(self, event: Any) -> None:
        self.bound = event.data_out.mip_dual_bound
        self._poll(event)

    def _keep(self, event: Any) -> None:
        self.solution = list(event.data_out.mip_solution)

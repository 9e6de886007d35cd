"""A process that answers one request at a time.

It keeps what the methods derive from the network. Ending it stops any search at once, and gives the memory back.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from time import perf_counter
from typing import TypeAlias, cast

from viapath.instances import Network, Reason, Result, ViapathError
from viapath.instances.runtime.processes import Child, ChildDied, Inbox, Parent

Job: TypeAlias = Callable[..., Result]
"""It is called with the network and `progress`, in the other process."""

_PATIENCE = 0.2
"""Seconds between looks at whether the answer is still wanted."""
_GRACE = 1.0
"""Seconds for which a job may run though it is no longer wanted. A new process would take longer to start."""
_READY = "ready"
"""What the process says before each job, and so at the end of the last."""


class Worker:
    """A new job stops the one before it. Any thread may call these methods."""

    def __init__(self, network: Network, warm_up: Callable[[], object] | None = None) -> None:
        """Each new process calls `warm_up` before it says that it is ready."""
        self._warm_up, self._job_began = warm_up, 0.0
        self._network, self._turn, self._unwanted = network, threading.Lock(), threading.Event()
        self._closed = self._idle = self._has_job = False
        self._start()

    def wait(self) -> None:
        """Return once the first process is ready. If it has died, the first job will say so."""
        with self._turn, suppress(ChildDied):
            while not self._idle:
                self._hear()

    def answers(self, job: Job, latest: Result) -> Generator[Result | None, None, None]:
        """The job's results as they improve, with None while there is no news. The last result is the answer.

        `latest` is what is known beforehand. Raises the job's `ViapathError`. Closing the generator stops the job.
        """
        unwanted = threading.Event()
        earlier, self._unwanted = self._unwanted, unwanted
        earlier.set()
        return self._answers(job, latest, unwanted)

    def _answers(self, job: Job, latest: Result, unwanted: threading.Event) -> Generator[Result | None, None, None]:
        began = perf_counter()
        with self._turn:
            try:
                while not self._idle and not unwanted.is_set():
                    self._hear()
                    yield None
                if not unwanted.is_set():
                    self._idle, self._has_job, self._job_began = False, True, perf_counter()
                    self._child.send(job)
                while self._has_job and not unwanted.is_set():
                    news = self._hear()
                    latest = news or latest
                    yield news
                    if not self._has_job:
                        return
            except ChildDied:
                self._has_job = True
                raise ViapathError("the process that was solving has died. A new one takes the next request.") from None
            finally:
                late = self._recover()
        if late:
            yield late
        elif not latest.status.proved:
            message = "The search was stopped before a proof."
            yield replace(latest, reason=Reason.INTERRUPTED, message=message, seconds=perf_counter() - began)

    def stop(self) -> None:
        """End the job at hand, if there is one."""
        self._unwanted.set()

    def close(self) -> None:
        """End the process for good."""
        self._closed = True
        self._child.end()

    def _start(self) -> None:
        self._child = Child(_work, self._network, self._warm_up)
        self._inbox: Inbox = SimpleQueue()
        self._child.forward(self._inbox)
        self._idle = self._has_job = False

    def _hear(self) -> Result | None:
        try:
            _, message = self._inbox.get(timeout=_PATIENCE)
        except Empty:
            return None
        if message is ChildDied:
            self._inbox.put((self._child, message))  # for whoever listens next
            raise ChildDied
        if message == _READY:
            self._idle, self._has_job = True, False
            return None
        if isinstance(message, ViapathError):
            raise message
        return cast(Result, message)

    def _recover(self) -> Result | None:
        """Replace the process, unless its job is over soon. Most are, and then this returns the answer."""
        deadline, answer = max(perf_counter() + _PATIENCE, self._job_began + _GRACE), None
        with suppress(ChildDied):
            while self._has_job and perf_counter() < deadline:
                try:
                    answer = self._hear() or answer
                except ViapathError:
                    answer = None
        if not self._has_job:
            return answer
        if not self._closed:
            self._child.end()
            self._start()
        return None


def _work(parent: Parent, network: Network, warm_up: Callable[[], object] | None) -> None:
    if warm_up:
        warm_up()
    parent.send(_READY)
    for job in parent:
        try:
            parent.send(job(network, progress=parent.send))
        except ViapathError as error:
            parent.send(error)
        except Exception as error:
            parent.send(ViapathError(f"viapath itself failed, with {error!r:.500}."))
        parent.send(_READY)

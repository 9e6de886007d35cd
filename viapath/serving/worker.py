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
_READY = "ready"
"""What the process says before each job, and so at the end of the last."""


class Worker:
    """A new job stops the one before it. Any thread may call these methods."""

    def __init__(self, network: Network) -> None:
        self._network, self._turn, self._unwanted = network, threading.Lock(), threading.Event()
        self._closed = self._idle = self._has_job = False
        self._start()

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
                    self._idle, self._has_job = False, True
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
                self._recover()
        if not latest.status.proved:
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
        self._child = Child(_work, self._network)
        self._inbox: Inbox = SimpleQueue()
        self._child.forward(self._inbox)
        self._idle = self._has_job = False

    def _hear(self) -> Result | None:
        try:
            _, message = self._inbox.get(timeout=_PATIENCE)
        except Empty:
            return None
        if message is ChildDied:
            raise ChildDied
        if message == _READY:
            self._idle, self._has_job = True, False
            return None
        if isinstance(message, ViapathError):
            raise message
        return cast(Result, message)

    def _recover(self) -> None:
        """Replace the process, unless its job is over within a moment. Most are, and a new one takes a second."""
        deadline = perf_counter() + _PATIENCE
        with suppress(ChildDied):
            while self._has_job and perf_counter() < deadline:
                with suppress(ViapathError):
                    self._hear()
        if self._has_job and not self._closed:
            self._child.end()
            self._start()


def _work(parent: Parent, network: Network) -> None:
    parent.send(_READY)
    for job in parent:
        try:
            parent.send(job(network, progress=parent.send))
        except ViapathError as error:
            parent.send(error)
        except Exception as error:
            parent.send(ViapathError(f"viapath itself failed, with {error!r:.500}."))
        parent.send(_READY)

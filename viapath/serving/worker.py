"""A process that answers one request at a time.

It keeps what the methods derive from the network. Ending it stops any search at once, and gives the memory back.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection
from time import perf_counter
from typing import TypeAlias

import psutil

from viapath.instances import Network, Reason, Result, ViapathError
from viapath.instances.runtime.processes import spawned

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
                    self._pipe.send(job)
                while self._has_job and not unwanted.is_set():
                    news = self._hear()
                    latest = news or latest
                    yield news
                    if not self._has_job:
                        return
            except (EOFError, OSError):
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
        self._kill()

    def _start(self) -> None:
        self._pipe, self._process = spawned(_work, self._network)
        self._idle = self._has_job = False

    def _hear(self) -> Result | None:
        message = self._pipe.recv() if self._pipe.poll(_PATIENCE) else None
        if message == _READY:
            self._idle, self._has_job = True, False
            return None
        if isinstance(message, ViapathError):
            raise message
        return message

    def _recover(self) -> None:
        """Replace the process, unless its job is over within a moment. Most are, and a new one takes a second."""
        deadline = perf_counter() + _PATIENCE
        with suppress(EOFError, OSError):
            while self._has_job and perf_counter() < deadline:
                with suppress(ViapathError):
                    self._hear()
        if self._has_job and not self._closed:
            self._kill()
            self._pipe.close()
            self._start()

    def _kill(self) -> None:
        """With any outside solver that it runs."""
        with suppress(psutil.Error):
            for child in psutil.Process(self._process.pid).children(recursive=True) if self._process.is_alive() else ():
                child.kill()
        self._process.kill()
        self._process.join()


def _work(pipe: Connection, network: Network) -> None:
    with suppress(EOFError, ConnectionError, KeyboardInterrupt):
        while True:
            pipe.send(_READY)
            job = pipe.recv()
            try:
                pipe.send(job(network, progress=pipe.send))
            except ViapathError as error:
                pipe.send(error)
            except Exception as error:
                pipe.send(ViapathError(f"viapath itself failed, with {error!r:.500}."))

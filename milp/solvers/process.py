"""A process of its own for an outside solver.

There it can be ended at any moment, with whatever it has started and nothing else. It cannot print among the results,
swallow Ctrl-C, hold Python's lock or take the caller with it when it crashes.
"""

from __future__ import annotations

import atexit
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar, TypeVarTuple, cast

import psutil

from viapath.instances import Reason
from viapath.instances.runtime.budget import LimitReached
from viapath.milp.solvers.interfaces import last_words

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

_idle: list[SolverProcess] = []
"""Starting one takes a second, so each is kept for the next call."""


class SolverProcess:
    """A Python process that has Pyomo's solvers loaded, and calls one function after another."""

    def __init__(self) -> None:
        self._owner, self._environment = os.getpid(), dict(os.environ)
        self._folder = tempfile.mkdtemp(prefix="viapath-")
        self._log = Path(self._folder, "log")
        with self._log.open("wb") as log:
            self._process = psutil.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({self._folder!a})"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=self._environment | {"PYTHONPATH": os.pathsep.join(sys.path)},
                start_new_session=True,  # out of the reach of Ctrl-C, which is the caller's to act on
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # the same on Windows
            )

    @classmethod
    @contextmanager
    def borrow(cls) -> Iterator[SolverProcess]:
        """One that is ready, and that no other thread has. It is ended if it is left in the middle of a call."""
        process = cls._reusable()
        try:
            if process is None:
                process = cls()
                process.call(os.getpid)
            yield process
        except BaseException:
            if process:
                process.end()
            raise
        _idle.append(process)

    @staticmethod
    def _reusable() -> SolverProcess | None:
        """Solvers and their licences are found through the environment, so that must not have changed."""
        with suppress(IndexError):
            while process := _idle.pop():
                if (process._owner, process._environment) == (os.getpid(), {**os.environ}) and process._family():
                    return process
                process.end()
        return None

    def call(self, function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
        """The function's result. If the process dies instead, `LimitReached` has its last words."""
        try:
            pickle.dump((function, arguments), self._process.stdin)
            self._process.stdin.flush()
            return cast(T, pickle.load(self._process.stdout))
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            words = ""
            with suppress(OSError):
                words = last_words(self._log.read_text(errors="replace"))
            raise LimitReached(Reason.SOLVER, f"its process ended unexpectedly. {words}".strip()) from None

    def memory(self) -> int:
        """The bytes that it holds, with what it has started."""
        with suppress(psutil.Error):
            return sum(process.memory_info().rss for process in self._family())
        return 0

    def end(self) -> None:
        """Kill it and what it has started, and remove their files. A fork of the caller leaves it alone."""
        if self._owner == os.getpid():
            _kill(self._family())
            self._process.wait()
            for pipe in (self._process.stdin, self._process.stdout):
                with suppress(OSError):
                    pipe.close()
            shutil.rmtree(self._folder, ignore_errors=True)

    def _family(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            if self._process.poll() is None:
                return [self._process, *self._process.children(recursive=True)]
        return []


@atexit.register
def _end_idle() -> None:
    while _idle:
        _idle.pop().end()


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def serve(folder: str) -> None:
    """The other side: answer calls until the caller is gone, and then leave nothing behind."""
    questions, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tempfile.tempdir = folder
    calls: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(questions))
        finally:
            _kill(psutil.Process().children(recursive=True))
            shutil.rmtree(folder, ignore_errors=True)
            os._exit(0)

    import pyomo.environ  # noqa: F401 (registers the solvers)

    Thread(target=listen, daemon=True).start()
    while True:
        function, arguments = calls.get()
        pickle.dump(function(*arguments), answers)
        answers.flush()

"""Child processes, for all who need one: a batch, a hard request, the live page and an outside solver.

A child is a fresh interpreter. It does not run the calling program again, inherits none of its locks, cannot print
among its results, and leaves Ctrl-C to it. It can be ended at any moment, with whatever it has started and its
temporary files, and it ends by itself once its parent is gone.
"""

from __future__ import annotations

import io
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import IO, Any, TypeAlias

import psutil

Inbox: TypeAlias = "SimpleQueue[tuple[Child, Any]]"
"""Messages, each with its sender. A child's last is `ChildDied`."""


class ChildDied(Exception):
    """The process ended while a message from it was awaited."""


class Child:
    """A process that runs `serve(parent, *arguments)`. If it is `quiet`, what it prints goes to its `log`."""

    def __init__(self, serve: Callable[..., object], *arguments: object, quiet: bool = False) -> None:
        self._owner, self._folder = os.getpid(), tempfile.mkdtemp(prefix="viapath-")
        path = list(map(str, sys.path))
        program = f"import sys; sys.path = {path!a}; from {__name__} import main; main({self._folder!a})"
        with Path(self._folder, "log").open("wb") as log, _ctrl_c_held_back():
            self._process = psutil.Popen(
                [sys.executable, "-Puc", program],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log if quiet else None,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # out of Ctrl-C's reach on Windows
            )
        self.send((serve, arguments))

    def send(self, message: object, pickler: type[pickle.Pickler] = pickle.Pickler) -> None:
        """A child that has died is noticed when it is read from, and not here."""
        pickler(pickled := io.BytesIO()).dump(message)
        with suppress(OSError, ValueError):
            _write(pickled.getvalue(), self._process.stdin)

    def receive(self) -> Any:
        """Wait for its next message. Raises `ChildDied`."""
        try:
            return pickle.loads(pickle.load(self._process.stdout))
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            raise ChildDied from None

    def forward(self, inbox: Inbox) -> None:
        """From now on receive on a thread, so that several children can be awaited at once, or one for a while."""

        def relay() -> None:
            with suppress(Exception):  # a message that cannot be read is as bad as none
                while True:
                    inbox.put((self, self.receive()))
            inbox.put((self, ChildDied))

        Thread(target=relay, daemon=True).start()

    @property
    def is_running(self) -> bool:
        """To a fork of its parent, it is not."""
        return self._owner == os.getpid() and self._process.poll() is None

    def log(self) -> str:
        """What a quiet child has printed."""
        with suppress(OSError):
            return Path(self._folder, "log").read_text(errors="replace")
        return ""

    def memory(self) -> int:
        """The bytes that it holds, with what it has started."""
        with suppress(psutil.Error):
            return sum(process.memory_info().rss for process in self._family())
        return 0

    def end(self) -> str:
        """Kill it and what it has started, remove their files, and say how it ended. A fork leaves it alone."""
        if self._owner != os.getpid():
            return ""
        _kill(self._family())
        code = self._process.wait() or 0
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self._folder, ignore_errors=True)
        return f"signal {-code}" if code < 0 else f"exit code {code}"

    def _family(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            return [self._process, *self._process.children(recursive=True)] if self.is_running else []
        return []


class Parent:
    """The other end, as a child sees it. Iterating over it gives its messages."""

    def __init__(self, folder: str) -> None:
        while os.open(os.devnull, os.O_RDWR) < 2:  # the parent may have no standard error
            pass
        self._reading, self._writing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._folder, self._unread = folder, SimpleQueue[bytes]()
        Thread(target=self._listen, daemon=True).start()

    def __iter__(self) -> Iterator[Any]:
        while True:
            yield pickle.loads(self._unread.get())

    def send(self, message: object) -> None:
        """Send it a message."""
        with suppress(OSError):  # it is gone, and `_listen` is about to end this process
            _write(pickle.dumps(message), self._writing)

    def _listen(self) -> None:
        """The pipe is always emptied, so that the two sides can never both wait to write."""
        try:
            while True:
                self._unread.put(pickle.load(self._reading))
        finally:
            _kill(psutil.Process().children(recursive=True))
            shutil.rmtree(self._folder, ignore_errors=True)
            os._exit(0)


def main(folder: str) -> None:
    """What a child runs."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tempfile.tempdir = folder
    serve, arguments = next(iter(parent := Parent(folder)))
    serve(parent, *arguments)
    os._exit(0)  # the listening thread holds the pipe, which an orderly exit would wait for


def _write(message: bytes, pipe: IO[bytes]) -> None:
    """A message is pickled twice, so that it can be taken off the pipe before its classes are imported."""
    pickle.dump(message, pipe)
    pipe.flush()


def _kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


@contextmanager
def _ctrl_c_held_back() -> Iterator[None]:
    """Ctrl-C goes to the whole process group. Any thread can block it for itself, and its children inherit that."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)

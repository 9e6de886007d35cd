"""Starting a worker process, whatever the calling program is like."""

from __future__ import annotations

import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from types import ModuleType

_STARTING = threading.Lock()


def spawned(target: Callable[..., object], *arguments: object) -> tuple[Connection, BaseProcess]:
    """A pipe to a new process that runs `target(far_end, *arguments)`, and that process. It is deaf to Ctrl-C."""
    context = multiprocessing.get_context("spawn")  # a fork would inherit the locks of this process's threads
    pipe, far_end = context.Pipe()
    process = context.Process(target=target, args=(far_end, *arguments), daemon=True)
    with _deaf_to_ctrl_c(), _without_main():
        process.start()
    far_end.close()
    return pipe, process


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Ctrl-C goes to the whole process group, and is for the parent alone to act on. A child inherits this."""
    handler = None
    with suppress(ValueError):  # not the main thread
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        if handler is not None:
            signal.signal(signal.SIGINT, handler)


@contextmanager
def _without_main() -> Iterator[None]:
    """Hide the calling program, which a spawned process would run again. It may have no guard, or no file at all."""
    with _STARTING:
        main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = main

"""The time and memory that one request may use, and the work that it has done.

The clock only ever ends a request. What a search does next depends on its *work*, which it counts in ticks as it goes:
so much for a label, a simplex iteration or a shortest-path tree. A tick is about a microsecond on an ordinary machine,
but the count is the same on every run, and so are the paths of a request that finishes.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from time import perf_counter

import psutil

from viapath.instances.errors import InputError
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.status import Reason

TIME_LIMIT = 60.0
"""Seconds per request, unless another limit is given."""
MEMORY_LIMIT = 2048.0
"""Megabytes that a request may add to its process, unless another limit is given."""

_POLL_SECONDS = 0.02


class LimitReached(Exception):
    """Unwinds a method to where it can report the best that it has. `detail` holds a solver's own words."""

    def __init__(self, reason: Reason, detail: str = "") -> None:
        self.reason, self.detail = reason, detail


class _Imports(threading.local):
    seconds = 0.0
    """How long this thread has spent importing, which no budget counts."""


_imports = _Imports()


def _clock() -> float:
    return perf_counter() - _imports.seconds


class Budget:
    """A deadline and a memory limit, which a method checks as it works. None means no limit.

    `listener` is called at each poll of the memory, many times a second, on the thread that made the request.
    """

    def __init__(
        self,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        listener: Callable[[], None] | None = None,
    ) -> None:
        check_limits(time_limit, memory_limit)
        self.memory_limit = memory_limit
        self._meter = _Meter(listener)
        self._deadline, self._most_work = self._meter.start + (time_limit or math.inf), math.inf
        self._published: list[Callable[[], Outcome]] = []
        self._is_watched = True

    @property
    def seconds_left(self) -> float:
        """The time until the deadline."""
        return max(self._deadline - _clock(), 0.0)

    @property
    def seconds_used(self) -> float:
        """The time since the request began, without imports."""
        return _clock() - self._meter.start

    @property
    def work(self) -> float:
        """The ticks that the request has spent."""
        return self._meter.work

    def spend(self, ticks: float) -> None:
        """Count some work. The count must not depend on what earlier requests have left in a cache."""
        self._meter.work += ticks

    def check(self) -> None:
        """Raise `LimitReached` once the time or the memory is used up. Cheap enough for an inner loop."""
        now, meter = _clock(), self._meter
        if now > self._deadline or meter.work > self._most_work:
            raise LimitReached(Reason.TIME_LIMIT)
        if now > meter.next_poll:
            meter.next_poll = now + _POLL_SECONDS
            self.poll()

    def poll(self) -> None:
        """Call the listener, and raise `LimitReached` if the memory is used up."""
        if self._meter.listener:
            self._meter.listener()
        self.reserve(0)

    def publish(self, findings: Callable[[], Outcome]) -> None:
        """Say where the best paths and bound so far can be had, for progress reports and for Ctrl-C."""
        if self._is_watched:
            self._published.append(findings)

    @property
    def findings(self) -> list[Outcome]:
        """What each search under this budget has found so far. None of it is proved."""
        return [findings() for findings in self._published]

    def listen(self, listener: Callable[[], None]) -> None:
        """Set the listener."""
        self._meter.listener = listener

    def forget(self) -> None:
        """Let go of the searches. They refer back to the budget, so their memory would linger."""
        self._published.clear()

    def close(self) -> None:
        """Let go of the listener too."""
        self._meter.listener = None
        self.forget()

    def reserve(self, size: int) -> None:
        """Raise `LimitReached` unless there is room for `size` more bytes."""
        if self._meter.growth() + size > (self.memory_limit or math.inf) * 2**20:
            raise LimitReached(Reason.MEMORY_LIMIT)

    def aside(self, ticks: float = math.inf, watched: bool = False) -> Budget:
        """The same budget for a side question. It ends after so many ticks, and has `findings` only if `watched`."""
        part = copy(self)
        part._most_work, part._published, part._is_watched = min(self._most_work, self.work + ticks), [], watched
        return part

    @staticmethod
    @contextmanager
    def importing() -> Iterator[None]:
        """Stop the clock of every budget on this thread during an import."""
        began = _clock()
        yield
        _imports.seconds += _clock() - began


class _Meter:
    """What a budget and its asides have in common. Memory is first read at the first poll: quick requests skip it."""

    def __init__(self, listener: Callable[[], None] | None) -> None:
        self.listener = listener
        self.start = _clock()
        self.next_poll = self.start + _POLL_SECONDS
        self.work = 0.0
        self._least = math.inf

    def growth(self) -> float:
        resident = psutil.Process().memory_info().rss
        self._least = min(self._least, resident)
        return resident - self._least


def check_limits(time_limit: float | None, memory_limit: float | None) -> None:
    """Raise `InputError` unless each limit is None or above zero."""
    for name, unit, limit in (("time", "seconds", time_limit), ("memory", "megabytes", memory_limit)):
        if limit is not None and not (isinstance(limit, int | float) and limit > 0):
            raise InputError(f"the {name} limit must be a number of {unit} above 0, not {limit!r}.")

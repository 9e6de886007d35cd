"""The columns: the paths that are known for each service, and the best plan that has been made of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from viapath.instances.model.plan_problem import PlanProblem, Routes
from viapath.instances.model.problem import Solution

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Choice: TypeAlias = Sequence[int]
"""A column for each service."""


class Column(NamedTuple):
    """One way to serve a service; or without a `solution`, to leave it out."""

    service: int
    solution: Solution | None
    cost: float
    uses: dict[int, int]
    """How often it takes each channel."""


class Table(NamedTuple):
    """The columns as arrays. The last three have an entry for each channel of each column."""

    service: Ints
    cost: Floats
    column: Ints
    channel: Ints
    times: Floats

    def least(self, values: Floats) -> Floats:
        """For each service, the least of its columns' values."""
        least = np.full(self.service.max(initial=-1) + 1, np.inf)
        np.minimum.at(least, self.service, values)
        return least

    def charged(self, prices: Floats) -> Floats:
        """What each column pays for its channels."""
        return np.bincount(self.column, self.times * prices[self.channel], len(self.cost)).astype(np.float64)


class Pool:
    """Column s leaves service s out."""

    def __init__(self, problem: PlanProblem) -> None:
        self.problem, self.size = problem, len(problem.services)
        self.demands = [service.demand for service in problem.services]
        self.columns = [Column(place, None, 0.0, {}) for place in range(self.size)]
        self.of: list[list[int]] = [[] for _ in range(self.size)]
        """The columns that serve each service."""
        self.best: Choice = range(self.size)
        self.value = self.value_of(self.best)
        self._known: dict[tuple[object, ...], int] = {}
        self._table = Table(np.zeros(0, np.intp), np.zeros(0), np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))

    def add(self, place: int, solution: Solution | None) -> int | None:
        """The column of some paths, if the service may have them. They need not fit."""
        problem, service = self.problem, self.problem.services[place]
        if not (solution and service.admits(solution)):
            return None
        channels, cost = sorted(problem.channels(service, solution)), problem.cost(service, solution)
        if (key := (place, cost, *channels)) not in self._known:
            self._known[key] = len(self.columns)
            self.of[place].append(len(self.columns))
            self.columns.append(Column(place, solution, cost, dict(Counter(channels))))
        return self._known[key]

    def fits(self, column: Column, room: Sequence[int]) -> bool:
        """Whether there is room for a column."""
        demand = self.demands[column.service]
        return all(room[channel] >= count * demand for channel, count in column.uses.items())

    def room_beside(self, columns: Iterable[int]) -> list[int]:
        """What each channel has left."""
        room = list(self.problem.room)
        for number in columns:
            self.take(number, room)
        return room

    def take(self, number: int, room: list[int]) -> None:
        """Take a column's capacity."""
        column = self.columns[number]
        for channel, count in column.uses.items():
            room[channel] -= count * self.demands[column.service]

    def value_of(self, choice: Choice) -> tuple[int, float]:
        """The demand left out, and the cost."""
        unserved = sum(self.demands[number] for number in choice if number < self.size)
        return unserved, sum(
            demand * self.columns[number].cost for demand, number in zip(self.demands, choice, strict=True)
        )

    def offer(self, choice: Choice) -> None:
        """Keep a plan if it fits, and is the best so far."""
        if (value := self.value_of(choice)) < self.value and min(self.room_beside(choice), default=0) >= 0:
            self.best, self.value = list(choice), value

    @property
    def routes(self) -> Routes:
        """Those of the best plan."""
        return [self.columns[number].solution for number in self.best]

    @property
    def table(self) -> Table:
        """All the columns."""
        if new := self.columns[(first := len(self._table.cost)) :]:
            more = (
                [column.service for column in new],
                [column.cost for column in new],
                [number for number, column in enumerate(new, first) for _ in column.uses],
                [channel for column in new for channel in column.uses],
                [count for column in new for count in column.uses.values()],
            )
            joined = (np.append(old, np.array(own, old.dtype)) for old, own in zip(self._table, more, strict=True))
            self._table = Table._make(joined)
        return self._table

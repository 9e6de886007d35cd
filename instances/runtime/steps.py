"""Searches that go step by step, and the loop by which several take turns.

A search is a generator. It yields where it can be paused, and ends in one of two ways: it returns its `Proof`, or it
raises `LimitReached` with the reason why it has none. One that merely runs out has proved nothing.
"""

import logging
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeAlias

from viapath.instances.model.outcome import Outcome, Proof
from viapath.instances.model.status import Reason
from viapath.instances.runtime.budget import Budget, LimitReached

Steps: TypeAlias = Generator[None, None, Proof]

log = logging.getLogger("viapath")
"""The search log. Each line begins with the name of the search that writes it."""

_LEAST_TICKS = 20
"""What any step counts for, so that no search keeps the turn for ever."""


class Search(Protocol):
    """An exact search for one problem."""

    def steps(self) -> Steps:
        """Do the search."""

    def outcome(self, ending: Proof | Reason) -> Outcome:
        """The best paths and bound so far."""


def run(search: Search, budget: Budget) -> Outcome:
    """Take a search to its end, or to the budget's."""
    budget.publish(lambda: search.outcome(Reason.TIME_LIMIT))
    steps = search.steps()
    try:
        while not (proof := advance(steps)):
            budget.check()
    except LimitReached as limit:
        log.info("stopped after %d ticks: %s", budget.work, limit.reason)
        return replace(search.outcome(limit.reason), detail=limit.detail)
    log.info("proved after %d ticks: %s", budget.work, proof.value)
    return search.outcome(proof)


def advance(steps: Iterator[None]) -> Proof | None:
    """Take one step, and return the proof if that was the last."""
    try:
        next(steps)
    except StopIteration as end:
        if isinstance(end.value, Proof):
            return end.value
        raise LimitReached(Reason.HEURISTIC) from None
    return None


@dataclass(slots=True)
class Turn:
    """A search's claim on the work: from the time `start` on, `share` ticks for each tick of that time."""

    steps: Iterator[None]
    share: float
    start: float = 0.0
    exact: bool = True
    """False for a heuristic, which only helps the others."""


def take_turns(turns: Sequence[Turn], budget: Budget) -> Steps:
    """Always advance whichever search is furthest behind its share, until one has a proof or no exact one is left."""
    turns, due = list(turns), [turn.start for turn in turns]
    while True:
        behind, before = due.index(min(due)), budget.work
        try:
            if proof := advance(turns[behind].steps):
                return proof
            due[behind] += max(budget.work - before, _LEAST_TICKS) / turns[behind].share
        except LimitReached:
            del turns[behind], due[behind]
            if not any(turn.exact for turn in turns):
                raise
        yield

"""Each service as if it were alone, which settles what a plan may ask of it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from viapath.instances.model.capacities import Capacities
from viapath.instances.model.costs import grain
from viapath.instances.model.outcome import Outcome
from viapath.instances.model.plan_problem import PlanProblem, Service
from viapath.instances.model.problem import Problem
from viapath.planning.searches import Searches

Bans: TypeAlias = frozenset[tuple[int | None, int]]
"""Channels that one path of a service may not take, or with None, that none may."""


def closed(problem: Problem, capacities: Capacities, bans: Iterable[tuple[int | None, int]]) -> Problem:
    """The problem without these channels."""
    if not (bans := list(bans)):
        return problem
    paths = (
        path._replace(banned=path.banned.union(*(capacities.arcs(each) for on, each in bans if on in (None, place))))
        for place, path in enumerate(problem.paths)
    )
    return problem._replace(paths=tuple(paths))


def within(problem: Problem, capacities: Capacities, room: Sequence[int], demand: int) -> Problem:
    """The problem without the channels that have too little room for a demand."""
    return closed(problem, capacities, ((None, channel) for channel, left in enumerate(room) if left < demand))


def settle(problem: PlanProblem, searches: Searches, patience: float) -> None:
    """Search for the best paths of each service for which they are not proved yet."""
    services = problem.services
    unsettled = [place for place, service in enumerate(services) if service.sharing is None]
    for place, outcome in zip(
        unsettled, searches.each([services[s].problem for s in unsettled], patience), strict=True
    ):
        services[place] = _settled(problem, services[place], outcome)


def _settled(plan: PlanProblem, service: Service, outcome: Outcome) -> Service:
    """The service with what a search for its best paths has shown."""
    problem, best = service.problem, next(iter(outcome.solutions), None)
    if outcome.stopped:
        least = max((outcome.bound or 0) / problem.network.derived(grain).unit, service.least_cost)
        return service._replace(alone=best, least_cost=least)
    *sharing, cost = problem.value(best) if best else (0, 0, 0, math.inf)
    beside_the_kept = within(problem, plan.capacities, plan.room, service.demand) if best else problem
    return service._replace(problem=beside_the_kept, alone=best, least_cost=cost, sharing=tuple(sharing))

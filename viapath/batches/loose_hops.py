"""GNPy's loose hops, which a route must have if it can, and which are dropped otherwise."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations

from viapath.answers.culprits import has_routes
from viapath.instances import Network
from viapath.instances.formats.gnpy.hops import Hops, dropped
from viapath.instances.formats.requests.entries import Entry
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import Question
from viapath.instances.runtime.budget import Budget

_PATIENCE = 5e6
"""The ticks for each question. Hops that cannot be shown impossible within them are kept."""


def asked_by(entry: Entry, network: Network) -> tuple[Question, list[str]]:
    """What a row asks, with notes on the hops that were skipped or dropped. Raises `InputError`.

    It is settled before any method runs, and by counted work, so that each command takes the row to mean the same.
    """
    request = entry.request(network)
    rows = entry.in_set.rows if entry.in_set else [entry]
    services = [
        hops.resolved(row.values, network)
        for row in rows
        if isinstance(row.values, dict) and isinstance(hops := row.given("hops"), Hops)
    ]
    notes = [note for service in services for note in service.notes]
    loose = [place for place, service in enumerate(services) if service.is_loose]
    if not loose:
        return request, notes
    alone = [place for place in loose if _is_infeasible(Problem.of(network, request).among([place]))]
    request = _without_hops(request, alone)
    together = _fewest_to_drop(network, request, [place for place in loose if place not in alone])
    notes += [dropped(rows[place].id, "no route has them") for place in alone]
    notes += [dropped(rows[place].id, "no diverse routes have them") for place in together]
    return _without_hops(request, together), notes


def _fewest_to_drop(network: Network, request: Question, loose: Sequence[int]) -> Sequence[int]:
    """The members whose hops stand in the set's way; none if it has no routes without them either."""
    if len(request.services) == 1 or _is_infeasible(Problem.of(network, _without_hops(request, loose))):
        return ()
    choices = (some for size in range(len(loose)) for some in combinations(loose, size))
    return next(
        (some for some in choices if not _is_infeasible(Problem.of(network, _without_hops(request, some)))), loose
    )


def _is_infeasible(problem: Problem) -> bool:
    return has_routes(problem, Budget().aside(_PATIENCE)) is False


def _without_hops(request: Question, places: Collection[int]) -> Question:
    return request.with_services(
        replace(service, via=(), via_links=(), ordered=False) if place in places else service
        for place, service in enumerate(request.services)
    )

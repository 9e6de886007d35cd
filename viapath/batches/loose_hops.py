"""GNPy's loose hops, which a route must have if it can, and which are dropped otherwise."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from viapath.answers.culprits import has_routes
from viapath.instances import Network, Result
from viapath.instances.formats.gnpy.hops import dropped, without_hops
from viapath.instances.formats.requests.entries import Entry
from viapath.instances.model.problem import Problem
from viapath.instances.model.question import Question
from viapath.instances.model.roles import Id
from viapath.instances.runtime.budget import Budget

_PATIENCE = 5e6
"""The ticks for each question. Hops that cannot be shown impossible within them are kept."""


class Asked(NamedTuple):
    """What a row is taken to ask."""

    request: Question
    notes: list[str]
    """On the hops that were skipped or dropped."""
    dropped_hops: tuple[Id, ...] = ()

    def noted_in(self, result: Result) -> Result:
        """The result, which then says what it answers."""
        if not self.notes:
            return result
        return replace(result, notes=(*self.notes, *result.notes), dropped_hops=self.dropped_hops)


def asked_by(entry: Entry, network: Network) -> Asked:
    """Raises `InputError`. It goes by counted work, so that every method is asked the same."""
    request, services = entry.request(network), entry.resolved_hops(network)
    notes = [note for service in services.values() for note in service.notes]
    if not (loose := [name for name, service in services.items() if service.is_loose]):
        return Asked(request, notes)
    problem = Problem.of(network, request)
    places = {service.id: place for place, service in enumerate(request.services)}
    alone = [name for name in loose if _is_infeasible(problem.among([places[name]]))]
    together = _fewest_to_drop(network, without_hops(request, alone), [name for name in loose if name not in alone])
    notes += [dropped(name, "no route has them") for name in alone]
    notes += [dropped(name, "no diverse routes have them") for name in together]
    return Asked(without_hops(request, [*alone, *together]), notes, (*alone, *together))


def _fewest_to_drop(network: Network, request: Question, loose: Sequence[Id]) -> Sequence[Id]:
    """The members whose hops stand in the set's way; none if it has no routes without them either."""

    def is_feasible_without(some: Collection[Id]) -> bool:
        return not _is_infeasible(Problem.of(network, without_hops(request, some)))

    if len(request.services) == 1 or not is_feasible_without(loose):
        return ()
    return next(
        filter(is_feasible_without, (some for n in range(len(loose)) for some in combinations(loose, n))), loose
    )


def _is_infeasible(problem: Problem) -> bool:
    return has_routes(problem, Budget().aside(_PATIENCE)) is False

"""The branchings that cut off a fractional solution."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from viapath.certifying.flows import Flows, leg_matrix
from viapath.certifying.naming import Name, element_name, link_name, node_name
from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.graph import Element

_SOME = 1e-3


class Candidate(NamedTuple):
    """A branching with two children, and how much of the solution each cuts off."""

    name: Name
    cuts: tuple[float, float]

    @property
    def family(self) -> str:
        """Its kind; for `owner`, the kind of the element."""
        return str(self.name[1] if self.name[0] == "owner" else self.name[0])


def candidates(goal: Goal, flows: Flows, closed: frozenset[int]) -> list[Candidate]:
    """Those of the paths that matter most, if they have any: paths that are counted, and have no double."""
    demands = goal.model.demands
    first = [path for path, demand in enumerate(demands) if demand.counted and demands.count(demand) == 1]
    for paths in (first, range(len(demands))):
        found = [*_successors(flows, paths), *_forks(flows, paths), *_owners(goal, flows, closed, paths)]
        if found := [candidate for candidate in found if min(candidate.cuts) > _SOME]:
            return found
    return []


def _successors(flows: Flows, paths: Sequence[int]) -> Iterator[Candidate]:
    model = flows.model
    for path in paths:
        stops, legs = model.demands[path].stops, leg_matrix(model, path, flows.used)
        for start, end in np.argwhere((legs > _SOME) & (legs < 1 - _SOME)).tolist():
            name = "successor", path, node_name(model, stops[start]), node_name(model, stops[end])
            yield Candidate(name, (legs.item(start, end), 1 - legs.item(start, end)))


def _forks(flows: Flows, paths: Sequence[int]) -> Iterator[Candidate]:
    for path in paths:
        amounts = flows.arcs[path]
        for first, *others in flows.leaving(path).values():
            if others:
                yield Candidate(_fork(flows, path, first), (amounts[first], sum(amounts[arc] for arc in others)))


def _fork(flows: Flows, path: int, arc: int) -> Name:
    return "fork", path, node_name(flows.model, flows.model.graph.tails[arc]), (link_name(flows.model, arc // 2),)


def _owners(goal: Goal, flows: Flows, closed: frozenset[int], paths: Sequence[int]) -> Iterator[Candidate]:
    model = goal.model
    for kind in goal.allowance:
        if kind == "link" and goal.allowance.get("node") == 0:
            continue
        for position, load in flows.loads(kind).items():
            if len(load) < 2:
                continue
            element = Element(kind, position)
            if goal.allowance[kind] == 0 or model.shared(element) in closed:
                for path in [path for path in paths if path in load][: len(load) - 1]:
                    rivals = tuple(other for other in range(len(model.demands)) if model.compete(path, other, element))
                    name = "owner", kind, element_name(model, element), path, rivals
                    yield Candidate(name, (load[path], min(sum(load.get(rival, 0) for rival in rivals), 1)))


def next_fork(flows: Flows, closed: frozenset[int]) -> Name | None:
    """The first place at which a path still has a choice. Forks alone come down to single solutions in the end."""
    model = flows.model
    for path, demand in enumerate(model.demands):
        node, visited = demand.source, set()
        while node != demand.target and node not in visited:
            visited.add(node)
            ways = [arc for arc in model.graph.leaving[node] if model.arc(path, arc) not in closed]
            if len(ways) > 1:
                return _fork(flows, path, max(ways, key=lambda arc: flows.arcs[path].get(arc, 0)))
            if ways:
                node = model.graph.heads[ways[0]]
    return None

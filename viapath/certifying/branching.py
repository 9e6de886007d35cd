"""The branchings that cut off a fractional solution."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from viapath.certifying.flows import Flows, leg_matrix
from viapath.certifying.naming import Name, element_name, link_name, node_name
from viapath.validate.certificates.embedding import Dart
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


def candidates(goal: Goal, flows: Flows) -> list[Candidate]:
    """Those of the paths that matter most, if they have any: paths that are counted, and have no double."""
    demands = goal.model.demands
    first = [path for path, demand in enumerate(demands) if demand.counted and demands.count(demand) == 1]
    for paths in (first, range(len(demands))):
        found = [*_successors(flows, paths), *_forks(flows, paths), *_owners(goal, flows, paths), *_faces(goal, flows)]
        if found := [candidate for candidate in found if min(candidate.cuts) > _SOME]:
            return found
    return []


def _successors(flows: Flows, paths: Sequence[int]) -> Iterator[Candidate]:
    model = flows.model
    for path in paths:
        stops, legs = model.demands[path].stops, leg_matrix(model, path, flows.used)
        for start, end in np.argwhere((legs > _SOME) & (legs < 1 - _SOME)).tolist():
            name = "successor", path, node_name(model, stops[start]), node_name(model, stops[end])
            amount = legs.item(start, end)
            yield Candidate(name, (amount, float(legs[start].sum()) - amount))


def _forks(flows: Flows, paths: Sequence[int]) -> Iterator[Candidate]:
    for path in paths:
        amounts = flows.arcs[path]
        for first, *others in flows.leaving(path).values():
            if others:
                yield Candidate(_fork(flows, path, first), (amounts[first], sum(amounts[arc] for arc in others)))


def _fork(flows: Flows, path: int, arc: int) -> Name:
    return "fork", path, node_name(flows.model, flows.model.graph.tails[arc]), (link_name(flows.model, arc // 2),)


def _owners(goal: Goal, flows: Flows, paths: Sequence[int]) -> Iterator[Candidate]:
    """Where nodes have owners, links need none. Of two paths at an element, one names the branching for both."""
    model, kinds = goal.model, [kind for kind, most in goal.allowance.items() if most == 0]
    if "node" in kinds and "link" in kinds:
        kinds.remove("link")
    for kind in kinds:
        for position, load in flows.loads(kind).items():
            element = Element(kind, position)
            for path in [path for path in paths if path in load][: len(load) - 1]:
                rivals = tuple(other for other in range(len(model.demands)) if model.compete(path, other, element))
                name = "owner", kind, element_name(model, element), path, rivals
                yield Candidate(name, (load[path], min(sum(load.get(rival, 0) for rival in rivals), 1)))


def _faces(goal: Goal, flows: Flows) -> Iterator[Candidate]:
    """Those to which the sides of path 0 give both colours."""
    model, embedding, demand = goal.model, goal.embedding, goal.model.demands[0]
    if embedding is None:
        return
    claims = defaultdict[Dart, list[float]](lambda: [0.0, 0.0])
    for node, load in flows.nodes.items():
        if 0 in load and node not in (demand.source, demand.target):
            for other, side in product(embedding.around[node], (0, 1)):
                claim, colour = claims[embedding.faces[node, other][0]], (side + embedding.offsets[node, other]) % 2
                claim[colour] = max(claim[colour], flows.used.item(model.arrives(0, node, side)))
    for corner, (of_0, of_1) in claims.items():
        yield Candidate(("face", *(node_name(model, node) for node in corner)), (of_1, of_0))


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

"""Ways to divide a set of solutions without losing any.

A branching gives each of its children some items to *close*. The child holds the solutions that use none of them, so
each function says why every solution does without all the items of one child at least.
"""

from collections.abc import Collection, Sequence
from typing import TypeAlias

from viapath.validate.certificates.goals import Goal, require
from viapath.validate.certificates.graph import Element, Kind
from viapath.validate.certificates.model import Model

Children: TypeAlias = list[list[int]]


def fork(model: Model, path: int, node: int, links: Collection[int]) -> Children:
    """A path leaves a node at most once: by none of these links, or by none of the others."""
    leaving = model.graph.leaving[node]
    these = [arc for arc in leaving if arc // 2 in links]
    others = [arc for arc in leaving if arc // 2 not in links]
    return [model.arcs(path, these), model.arcs(path, others)]


def successor(model: Model, path: int, start: int, end: int) -> Children:
    """One leg leaves a stop: it does not end at this stop, or it ends at no other."""
    stops = model.demands[path].stops
    require(start in stops and end in stops, "those are not stops of the path")
    return [[model.leg(path, start, end)], [model.leg(path, start, other) for other in stops if other != end]]


def owner(goal: Goal, closed: Collection[int], element: Element, path: int, rivals: Collection[int]) -> Children:
    """Where an element cannot be shared, a path does without it, or all its rivals do."""
    model = goal.model
    require(goal.allowance.get(element.kind) == 0 or model.shared(element) in closed, "the element may be shared")
    require(all(model.compete(path, rival, element) for rival in rivals), "two of the paths need not be apart there")
    arcs = model.graph.arcs_at(element)
    return [model.arcs(path, arcs), [item for rival in rivals for item in model.arcs(rival, arcs)]]


def sharing(goal: Goal, kind: Kind, positions: Sequence[int]) -> Children:
    """Of as many elements as may be shared, the first is not, or the second is not, and so on; or else no other is."""
    require(len(set(positions)) == goal.allowance.get(kind), "those are not as many elements as may be shared")
    model = goal.model
    others = set(range(model.counts[kind])).difference(positions)
    return [
        *([model.shared(Element(kind, position))] for position in positions),
        [model.shared(Element(kind, position)) for position in others],
    ]

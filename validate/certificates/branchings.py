"""Ways to divide a set of solutions without losing any.

A branching gives each of its children some items to *close*. The child holds the solutions that use none of them, so
each function says why every solution does without all the items of one child at least.
"""

from collections.abc import Collection
from typing import TypeAlias

from viapath.validate.certificates.embedding import Dart
from viapath.validate.certificates.faults import Fault, require
from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.graph import Element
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


def owner(goal: Goal, element: Element, path: int, rivals: Collection[int]) -> Children:
    """Where an element cannot be shared, a path does without it, or all its rivals do."""
    model = goal.model
    require(goal.allowance.get(element.kind) == 0, "the element may be shared")
    require(all(model.compete(path, rival, element) for rival in rivals), "two of the paths need not be apart there")
    arcs = model.graph.arcs_at(element)
    return [model.arcs(path, arcs), [item for rival in rivals for item in model.arcs(rival, arcs)]]


def face(goal: Goal, corner: Dart) -> Children:
    """A face has the colour 0, or 1. Path 0 arrives at no node of it on the side that would give it the other."""
    model, embedding, demand = goal.model, goal.embedding, goal.model.demands[0]
    if embedding is None or corner not in embedding.faces:
        raise Fault("no drawing has such a face")
    require(has_sides(goal), "path 0 has no node-disjoint rival between the same ends")
    offsets = [(node, embedding.offsets[node, other]) for node, other in embedding.faces[corner]]
    inner = [(node, offset) for node, offset in offsets if node not in (demand.source, demand.target)]
    return [[model.arrives(0, node, (offset + other) % 2) for node, offset in inner] for other in (1, 0)]


def has_sides(goal: Goal) -> bool:
    """Whether path 0 has a rival between the same two ends, and shares no node with it."""
    ends = [{demand.source, demand.target} for demand in goal.model.demands]
    rivals = [other for one, other in goal.model.apart if one == 0]
    return goal.allowance.get("node") == 0 and any(ends[rival] == ends[0] for rival in rivals)

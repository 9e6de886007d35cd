"""Separation: the names of the rows that a fractional solution may violate."""

from collections.abc import Iterator, Mapping
from itertools import combinations, pairwise

from viapath.certifying.flows import Flows, leg_matrix
from viapath.certifying.naming import Name, element_name, link_name, node_name
from viapath.milp.branch_and_price.cuts import subtours, support_of
from viapath.milp.minimum_cut import minimum_cut
from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.graph import Element, Kind

_OVER = 1 + 1e-4


def suspects(goal: Goal, flows: Flows) -> Iterator[list[Name]]:
    """In groups, since rows of an early group often mend those of the later ones."""
    yield [*_subtours(flows), *_orders(flows)]
    yield [*_visits(goal, flows), *_conflicts(goal, flows, "node"), *_conflicts(goal, flows, "group")]
    yield [*_conflicts(goal, flows, "link"), *_listed(goal, flows)]


def _subtours(flows: Flows) -> Iterator[Name]:
    model = flows.model
    for path, demand in enumerate(model.demands):
        if len(demand.stops) > 3:
            for ranks in subtours(leg_matrix(model, path, flows.used)):
                yield "subtour", path, tuple(node_name(model, demand.stops[rank]) for rank in sorted(ranks))


def _orders(flows: Flows) -> Iterator[Name]:
    model = flows.model
    for path, demand in enumerate(model.demands):
        if 2 < len(demand.milestones) < len(demand.stops):
            support = support_of(leg_matrix(model, path, flows.used))
            ranks = list(map(demand.stops.index, demand.milestones))
            for start, end in pairwise(ranks):
                if near := minimum_cut(support, start, {end}, 0.99, barred=set(ranks) - {start, end}):
                    yield "order", path, tuple(node_name(model, demand.stops[rank]) for rank in sorted(near))


def _visits(goal: Goal, flows: Flows) -> Iterator[Name]:
    for node, load in flows.nodes.items():
        for path, amount in load.items():
            if amount > _OVER:
                rivals = _clique(goal, Element("node", node), path, load)
                if goal.allowance.get("node") == 0 and len(rivals) > 1:
                    yield "node_disjoint", node_name(goal.model, node), rivals
                else:
                    yield "visit_once", path, node_name(goal.model, node)


def _conflicts(goal: Goal, flows: Flows, kind: Kind) -> Iterator[Name]:
    if kind not in goal.allowance:
        return
    for position, load in flows.loads(kind).items():
        if len(load) > 1 and sum(load.values()) > _OVER:
            element = Element(kind, position)
            if goal.allowance[kind] == 0:
                teams = list(dict.fromkeys(_clique(goal, element, path, load) for path in load))
            else:
                teams = [pair for pair in combinations(load, 2) if goal.model.compete(*pair, element)]
            for paths in teams:
                if len(paths) > 1 and sum(load.get(path, 0) for path in paths) - flows.shared(element) > _OVER:
                    yield _disjoint(flows, element, paths)


def _clique(goal: Goal, element: Element, first: int, load: Mapping[int, float]) -> tuple[int, ...]:
    """As many paths as a greedy choice finds, the fullest first, of which each two compete for the element."""
    paths = [first]
    for path in sorted(range(len(goal.model.demands)), key=lambda path: -load.get(path, 0)):
        if all(goal.model.compete(path, other, element) for other in paths):
            paths.append(path)
    return tuple(sorted(paths))


def _disjoint(flows: Flows, element: Element, paths: tuple[int, ...]) -> Name:
    model, name = flows.model, element_name(flows.model, element)
    if element.kind != "group":
        return f"{element.kind}_disjoint", name, paths
    members = model.graph.members[element.position]
    fullest = [max(members, key=lambda link: flows.links.get(link, {}).get(path, 0)) for path in paths]
    return "group_disjoint", name, paths, tuple(link_name(model, link) for link in fullest)


def _listed(goal: Goal, flows: Flows) -> Iterator[Name]:
    for rank, route in enumerate(goal.unlisted):
        if sum(flows.arcs[0].get(arc, 0) for arc in route) - len(route) + 2 > _OVER:
            yield "unlisted", rank

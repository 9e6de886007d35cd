"""A fractional solution of the master problem, as a flow for each path."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

from viapath.milp.arcs import Floats
from viapath.validate.certificates.graph import Element, Kind, Route
from viapath.validate.certificates.model import Model


def leg_matrix(model: Model, path: int, vector: Floats) -> Floats:
    """A view of a path's legs in a vector over the items, with a row and a column for each stop."""
    demand = model.demands[path]
    first, count = model.leg(path, demand.source, demand.source), len(demand.stops)
    return vector[first : first + count**2].reshape(count, count)


class Flows:
    """`used` says how much of each item the solution uses."""

    def __init__(self, model: Model, used: Floats) -> None:
        self.model, self.used = model, used
        self.arcs: list[dict[int, float]] = []
        """For each path, the arcs that it takes at all, with their amounts."""
        for path in range(len(model.demands)):
            amounts = used[model.arc(path, 0) : model.arc(path + 1, 0)]
            taken = amounts.nonzero()[0]
            self.arcs.append(dict(zip(taken.tolist(), amounts[taken].tolist(), strict=True)))

    @cached_property
    def nodes(self) -> Mapping[int, Mapping[int, float]]:
        """For each node, how much of each path has it."""
        heads, loads = self.model.graph.heads, defaultdict[int, dict[int, float]](dict)
        for path, arcs in enumerate(self.arcs):
            loads[self.model.demands[path].source][path] = 1.0
            for arc, amount in arcs.items():
                load = loads[heads[arc]]
                load[path] = load.get(path, 0.0) + amount
        return loads

    @cached_property
    def links(self) -> Mapping[int, Mapping[int, float]]:
        """The same for each link."""
        loads = defaultdict[int, dict[int, float]](dict)
        for path, arcs in enumerate(self.arcs):
            for arc, amount in arcs.items():
                load = loads[arc // 2]
                load[path] = load.get(path, 0.0) + amount
        return loads

    @cached_property
    def groups(self) -> Mapping[int, Mapping[int, float]]:
        """For each risk group, the most that each path has of any one of its links."""
        loads = defaultdict[int, dict[int, float]](dict)
        for link, load in self.links.items():
            for group in self.model.graph.groups_of[link]:
                for path, amount in load.items():
                    loads[group][path] = max(loads[group].get(path, 0.0), amount)
        return loads

    def loads(self, kind: Kind) -> Mapping[int, Mapping[int, float]]:
        """`nodes`, `links` or `groups`."""
        return self.nodes if kind == "node" else self.links if kind == "link" else self.groups

    def shared(self, element: Element) -> float:
        """How much of an element counts as shared."""
        return self.used.item(self.model.shared(element))

    def leaving(self, path: int) -> dict[int, list[int]]:
        """The arcs by which a path leaves each node, the fullest first."""
        arcs, leaving = self.arcs[path], defaultdict(list)
        for arc in sorted(arcs, key=lambda arc: -arcs[arc]):
            leaving[self.model.graph.tails[arc]].append(arc)
        return leaving

    def route(self, path: int) -> Route:
        """Follow the fullest arcs from a path's source, until there is none or a node comes round again."""
        leaving, node, route = dict(self.leaving(path)), self.model.demands[path].source, []
        while node in leaving:
            route.append(leaving.pop(node)[0])
            node = self.model.graph.heads[route[-1]]
        return route

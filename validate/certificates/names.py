"""How a certificate's JSON names rows and branchings. Nothing in it is trusted: each value is checked as it is read."""

import math
from fractions import Fraction
from typing import Any

from viapath.validate.certificates import branchings, rows
from viapath.validate.certificates.embedding import PlanarEmbedding
from viapath.validate.certificates.faults import Fault, require
from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.graph import KINDS, Element, exact


class Names:
    """Builds the rows and branchings of one goal from their names."""

    def __init__(self, goal: Goal) -> None:
        self._goal, self._model, self._network = goal, goal.model, goal.model.network

    def row(self, name: object) -> rows.Row:
        goal, model = self._goal, self._model
        match name:
            case ["cost", unit]:
                return rows.cost(goal, _unit(unit))
            case ["limit", path, str(attribute), unit]:
                return rows.limit(model, self._path(path), attribute, _unit(unit))
            case ["visit_once", path, node]:
                return rows.visit_once(model, self._path(path), self._node(node))
            case ["arrive_once", path, stop]:
                return rows.arrive_once(model, self._path(path), self._node(stop))
            case ["via_link", path, link]:
                return rows.via_link(model, self._path(path), self._link(link))
            case ["subtour", path, [*stops]]:
                return rows.subtour(model, self._path(path), set(map(self._node, stops)))
            case ["order", path, [*stops]]:
                return rows.order(model, self._path(path), set(map(self._node, stops)))
            case ["same_side", path, stop, side]:
                return rows.same_side(model, self._path(path), self._node(stop), index(side, 2, "side"))
            case ["node_disjoint", node, [*paths]]:
                return rows.node_disjoint(goal, self._node(node), list(map(self._path, paths)))
            case ["link_disjoint", link, [*paths]]:
                return rows.link_disjoint(goal, self._link(link), list(map(self._path, paths)))
            case ["group_disjoint", group, [*paths], [*links]] if len(paths) == len(links):
                ways = list(zip(map(self._path, paths), map(self._link, links), strict=True))
                return rows.group_disjoint(goal, self._group(group), ways)
            case ["allowance", kind] if kind in KINDS:
                return rows.allowance(goal, kind)
            case ["unlisted", rank]:
                return rows.unlisted(goal, index(rank, len(goal.unlisted), "listed route"))
        raise Fault("that is no row")

    def branching(self, name: object) -> branchings.Children:
        goal, model = self._goal, self._model
        match name:
            case ["fork", path, node, [*links]]:
                return branchings.fork(model, self._path(path), self._node(node), set(map(self._link, links)))
            case ["successor", path, start, end]:
                return branchings.successor(model, self._path(path), self._node(start), self._node(end))
            case ["owner", kind, place, path, [*rivals]] if kind in KINDS:
                find = {"node": self._node, "link": self._link, "group": self._group}[kind]
                return branchings.owner(
                    goal, Element(kind, find(place)), self._path(path), set(map(self._path, rivals))
                )
            case ["face", node, neighbour]:
                return branchings.face(goal, (self._node(node), self._node(neighbour)))
        raise Fault("that is no branching")

    def embedding(self, lists: Any) -> PlanarEmbedding:
        """Each list has a node, and then its neighbours."""
        are_lists = isinstance(lists, list) and all(isinstance(each, list) and each for each in lists)
        require(are_lists, "it is no list of lists")
        return PlanarEmbedding(
            self._model, {self._node(node): list(map(self._node, others)) for node, *others in lists}
        )

    def _path(self, number: object) -> int:
        return index(number, len(self._model.demands), "path")

    def _node(self, name: object) -> int:
        require(isinstance(name, str | int), "a node is named by a text or a whole number")
        return self._network.find_node(name)

    def _link(self, name: Any) -> int:
        require(isinstance(name, str), "a link is named by its id")
        return self._network.find_link(name)

    def _group(self, name: Any) -> int:
        require(isinstance(name, str) and name in self._model.graph.group_index, "there is no such risk group")
        return self._model.graph.group_index[name]


def index(number: object, count: int, what: str) -> int:
    """One of so many things, numbered from 0."""
    if type(number) is int and 0 <= number < count:
        return number
    raise Fault(f"there is no such {what}")


def _unit(number: Any) -> Fraction:
    require(type(number) in (int, float) and 0 < number < math.inf, "a unit is a number above 0")
    return exact(number)

"""Inequalities that every solution of a goal meets. Each function checks the conditions of its own argument.

No row has a negative coefficient on an arc or a leg, which is what lets Dijkstra's algorithm find the bound.
"""

import math
from collections.abc import Iterable, Sequence, Set
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from viapath.validate.certificates.faults import Fault, require
from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.graph import Element, Kind, in_units
from viapath.validate.certificates.model import Model


class Row(NamedTuple):
    """The coefficients of the items that a solution uses sum to at most `most`."""

    coefficients: dict[int, int]
    most: int


def _at_most(most: int, items: Iterable[int]) -> Row:
    return Row(dict.fromkeys(items, 1), most)


def _amounts(model: Model, path: int, attribute: str, unit: Fraction) -> dict[int, int]:
    return dict(enumerate(model.network.recent(in_units, attribute, unit), model.arc(path, 0)))


def cost(goal: Goal, unit: Fraction) -> Row:
    """The solution costs less than the cutoff. So it does with each cost rounded down, and then by a whole unit."""
    if goal.cutoff is None:
        raise Fault("this tree has no cost to beat")
    model, coefficients = goal.model, {}
    for path, demand in enumerate(model.demands):
        if demand.counted:
            coefficients.update(_amounts(model, path, model.network.cost_name, unit))
    return Row(coefficients, math.ceil(goal.cutoff / unit) - 1)


def limit(model: Model, path: int, attribute: str, unit: Fraction) -> Row:
    """A path keeps within its limit. So it does with each amount rounded down, and then the limit can be too."""
    limits = [most for name, most in model.demands[path].limits if name == attribute]
    require(limits, "the path has no such limit")
    return Row(_amounts(model, path, attribute, unit), min(limits) // unit)


def visit_once(model: Model, path: int, node: int) -> Row:
    """A loopless path enters a node at most once."""
    return _at_most(1, model.arcs(path, model.graph.entering[node]))


def arrive_once(model: Model, path: int, stop: int) -> Row:
    """At most one of its legs ends at a stop."""
    stops = model.demands[path].stops
    require(stop in stops, "that is no stop of the path")
    return _at_most(1, (model.leg(path, start, stop) for start in stops))


def via_link(model: Model, path: int, link: int) -> Row:
    """The path leaves each end of a mandatory link once, unless that is its target. It leaves one by the link."""
    demand = model.demands[path]
    require(link in demand.via_links, "the link is not mandatory for the path")
    ends = set(model.network.ends[link]) - {demand.target}
    other_ways = [arc for end in ends for arc in model.graph.leaving[end] if arc // 2 != link]
    return _at_most(len(ends) - 1, model.arcs(path, other_ways))


def subtour(model: Model, path: int, stops: Set[int]) -> Row:
    """The legs between some of the stops form no cycle, nor a whole path: that would miss the other stops."""
    demand = model.demands[path]
    require(stops and stops < set(demand.stops), "those are not some, but not all, of the path's stops")
    pieces = 2 if demand.source in stops and demand.target in stops else 1
    return _at_most(len(stops) - pieces, (model.leg(path, start, end) for start in stops for end in stops))


def order(model: Model, path: int, stops: Set[int]) -> Row:
    """Of some stops, just one is a milestone. From there the path meets no milestone before the next in order.

    So when it first leaves these stops, that leg ends neither at one of them nor at any other milestone.
    """
    demand = model.demands[path]
    require(stops <= set(demand.stops) - {demand.target}, "those are not stops that the path leaves")
    ranks = [rank for rank, milestone in enumerate(demand.milestones) if milestone in stops]
    require(len(ranks) == 1, "not just one of the stops is a milestone")
    ends = {*stops, *demand.milestones} - {demand.milestones[ranks[0] + 1]}
    return _at_most(len(stops) - 1, (model.leg(path, start, end) for start in stops for end in ends))


def same_side(model: Model, path: int, stop: int, side: int) -> Row:
    """A path does not arrive at a stop on one side, and depart on the other."""
    return _at_most(1, [model.arrives(path, stop, side), model.departs(path, stop, 1 - side)])


def node_disjoint(goal: Goal, node: int, paths: Sequence[int]) -> Row:
    """At most one of some paths has a node, unless it is shared. A path leaves its source, and enters other nodes."""
    graph, demands = goal.model.graph, goal.model.demands
    ways = [(path, graph.leaving[node] if node == demands[path].source else graph.entering[node]) for path in paths]
    return _disjoint(goal, Element("node", node), ways)


def link_disjoint(goal: Goal, link: int, paths: Sequence[int]) -> Row:
    """The same for a link, which a loopless path takes in at most one direction."""
    return _disjoint(goal, Element("link", link), [(path, (2 * link, 2 * link + 1)) for path in paths])


def group_disjoint(goal: Goal, group: int, links: Sequence[tuple[int, int]]) -> Row:
    """The same for a risk group. A path may take several of its links, so the row names one for each path."""
    require(all(group in goal.model.graph.groups_of[link] for _, link in links), "a link is not in the group")
    return _disjoint(goal, Element("group", group), [(path, (2 * link, 2 * link + 1)) for path, link in links])


def _disjoint(goal: Goal, element: Element, ways: Sequence[tuple[int, Sequence[int]]]) -> Row:
    """Each path takes at most one of its arcs here, and then has the element. If two do, it is shared."""
    model = goal.model
    pairs = combinations([path for path, _ in ways], 2)
    require(all(model.compete(*pair, element) for pair in pairs), "two of the paths need not be apart there")
    row = _at_most(1, (item for path, arcs in ways for item in model.arcs(path, arcs)))
    if goal.allowance.get(element.kind) != 0:
        row.coefficients[model.shared(element)] = 1 - len(ways)
    return row


def allowance(goal: Goal, kind: Kind) -> Row:
    """No more elements of a kind are shared than the goal allows."""
    require(kind in goal.allowance, "this tree allows any number to be shared")
    model = goal.model
    return _at_most(goal.allowance[kind], (model.shared(Element(kind, i)) for i in range(model.counts[kind])))


def unlisted(goal: Goal, rank: int) -> Row:
    """Path 0 is not a listed route. A loopless path between the same ends with all of that route's arcs would be."""
    route = goal.unlisted[rank]
    return _at_most(len(route) - 1, goal.model.arcs(0, route))

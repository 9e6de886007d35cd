"""The valid inequalities that make Q3 tight. Every loopless path meets them all, whatever it costs."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import pyomo.core as pyo

from viapath.milp.families import Expression, add_variables, family, total
from viapath.milp.reference.flow import Arc, Flow


class Goal(NamedTuple):
    """A mandatory element. From `origin` on, the path goes on until it takes one of the `arcs`."""

    origin: int
    arcs: frozenset[Arc]


def goals_of(flow: Flow) -> list[Goal]:
    """The mandatory nodes and then the links. An ordered node is reached from the one before it."""
    source, via = flow.spec.source, flow.spec.via
    origins = (source, *via) if flow.spec.ordered else (source,) * len(via)
    nodes = [Goal(origin, frozenset(flow.into[node])) for origin, node in zip(origins, via, strict=False)]
    return nodes + [Goal(source, frozenset(flow.along.get(link, ()))) for link in flow.spec.via_links]


def add_inequalities(flow: Flow) -> None:
    """All the families, written out. The method separates the last two instead, in `separation.py`."""
    add_degrees(flow)
    _add_no_return(flow)
    _add_reach(flow)


def add_degrees(flow: Flow) -> None:
    """What a path can do at one node."""
    block, budget, source, target = flow.block, flow.budget, flow.spec.source, flow.spec.target
    ends = {source: flow.into[source], target: flow.out[target]}

    @family(block, ends, budget)
    def dead_end(end: int) -> Expression:
        """The path does not enter its source, or leave its target."""
        return flow.on(ends[end]) == 0

    @family(block, (node for node in flow.nodes if node not in ends and len(flow.into[node]) > 1), budget)
    def enter_once(node: int) -> Expression:
        """It enters no node twice."""
        return flow.visits(node) <= flow.served


def steps_of(flow: Flow, arcs: Iterable[Arc]) -> list[tuple[int, int]]:
    """The ends of those arcs for which `no_return` has a row."""
    return list(dict.fromkeys((tail, head) for tail, head, _ in arcs if tail != flow.spec.source))


def no_return(flow: Flow, node: int, neighbour: int) -> tuple[list[Arc], list[Arc]]:
    """The arcs from the node to the neighbour, and those into it from elsewhere. No fewer of the second are taken."""
    onward = [arc for arc in flow.out[node] if arc.head == neighbour]
    return onward, [arc for arc in flow.into[node] if arc.tail != neighbour]


def _add_no_return(flow: Flow) -> None:
    @family(flow.block, steps_of(flow, flow.x), flow.budget, "no_return")
    def row(node: int, neighbour: int) -> Expression:
        """The path leaves a node for a neighbour only if it came from another."""
        return flow.on(*no_return(flow, node, neighbour)) <= 0


def _add_reach(flow: Flow) -> None:
    """The part of the path that leads to a mandatory element is itself a flow."""
    block, budget, x, goals = flow.block, flow.budget, flow.x, goals_of(flow)
    keys = [(k, *arc) for k, goal in enumerate(goals) for arc in x if arc not in goal.arcs]
    reach = add_variables(block, "reach", keys, budget, pyo.UnitInterval)

    @family(block, ((k, node) for k in range(len(goals)) for node in flow.nodes), budget)
    def reach_flow(k: int, node: int) -> Expression:
        """A unit flows from the origin, and ends where the path takes the element."""
        origin, last = goals[k]
        leaving = [x[arc] if arc in last else reach[k, *arc] for arc in flow.out[node]]
        return total(leaving, [reach[k, *arc] for arc in flow.into[node] if arc not in last]) == int(node == origin)

    @family(block, keys, budget)
    def reach_within(k: int, tail: int, head: int, link: int) -> Expression:
        """It keeps to the path."""
        return reach[k, tail, head, link] <= x[Arc(tail, head, link)]

"""One member's choices as a graph of their own, with a copy of the network for each leg."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from viapath.instances.model.path_problem import PathProblem
from viapath.instances.model.tolerances import same_cost
from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Arcs, Digraph, Floats, Ints, Mask
from viapath.milp.resources import Resources
from viapath.milp.tuning import TUNING

_MOST_STEPS = 2**16


class Ways:
    """A *way* is an arc as a part of one leg, and joins two *states*: a node, with the leg that it is on.

    Leg 0 leaves the source, and leg i the ith of `starts`. A way into one of those nodes begins its leg. Each route of
    the member is one path from `start` to `goal` here. `cheapest` is its least cost, if it may not cost more.
    """

    def __init__(self, problem: PathProblem, cheapest: float | None, budget: Budget) -> None:
        self.problem, self.cheapest, self.arcs = problem, cheapest, problem.network.derived(Arcs)
        self.resources = Resources(problem, problem.limits)
        ends = {problem.source, problem.target}
        on_links = (next((v for v in problem.network.ends[link] if v not in ends), None) for link in problem.via_links)
        self.stops = [node for node in dict.fromkeys([*problem.via, *on_links]) if node is not None]
        """The mandatory nodes, and an end of each mandatory link, so that no cycle beside the path can hold one."""
        self.starts = (
            list(problem.via) if problem.ordered else self.stops if len(self.stops) <= TUNING.most_legs else []
        )
        size, legs = self.arcs.size, len(self.starts) + 1
        budget.reserve(100 * legs * len(self.arcs))
        arc, leg, next_leg = self._ways(np.flatnonzero(self._usable()))
        tail, head = leg * size + self.arcs.tail[arc], next_leg * size + self.arcs.head[arc]
        head[self.arcs.head[arc] == problem.target] = problem.target
        order = np.lexsort((head, tail))
        self.arc: Ints = arc[order]
        """For each way, its position in `arcs`."""
        self.graph = Digraph(legs * size, tail[order], head[order])

    def through(self, weights: Floats) -> Floats:
        """For each way, the least weight of a walk between the member's ends that takes it."""
        return self.graph.through(self.problem.source, self.problem.target, weights) if len(weights) else weights

    def limits(self) -> list[tuple[Floats, float]]:
        """Each limit as small whole coefficients of the arcs and their bound. Both are rounded in a route's favour."""
        rows = self.resources.rows()
        if self.cheapest is not None:
            most = self.cheapest * (1 + 1e-9)
            step = 2.0 ** math.frexp(most / _MOST_STEPS)[1]
            rows.append((np.minimum(self.arcs.cost, 2 * most) // step, most // step))
        return rows

    def follow(self, taken: Ints) -> list[int]:
        """The arcs by which these ways lead from the source on. They may hold cycles too."""
        leaving = dict(zip(self.graph.tail[taken].tolist(), taken.tolist(), strict=True))
        state, path = self.problem.source, []
        while state in leaving:
            way = leaving.pop(state)
            path.append(self.arc.item(way))
            state = self.graph.head.item(way)
        return path

    def is_complete(self, path: Sequence[int]) -> bool:
        """Whether a path from `follow` takes in everything mandatory."""
        nodes, links = self.arcs.head[list(path)].tolist(), self.arcs.link[list(path)].tolist()
        arrives = nodes[-1:] == [self.problem.target] and len(set(nodes)) == len(nodes)
        return arrives and set(self.stops) <= set(nodes) and set(self.problem.via_links) <= set(links)

    def is_within_limits(self, path: Sequence[int]) -> bool:
        """The exact test, for which the rounded `limits` stand in the model."""
        cost = math.fsum(self.arcs.cost[list(path)])
        cheap = self.cheapest is None or cost < self.cheapest or same_cost(cost, self.cheapest)
        return cheap and self.resources.admit(path)

    def leaving(self, path: Sequence[int]) -> Ints:
        """The ways that branch off a path between the member's ends. Each other route takes one of them."""
        on_it = self.arcs.node_mask(self.arcs.tail[list(path)])
        return np.flatnonzero(on_it[self.arcs.tail[self.arc]] & ~np.isin(self.arc, path))

    def _usable(self) -> Mask:
        """No route enters the source or leaves the target, or takes an arc on no walk within its limits.

        Nor does it take another link at a node where it has all the mandatory links that it can have.
        """
        problem, arcs = self.problem, self.arcs
        usable = (arcs.head != problem.source) & (arcs.tail != problem.target)
        usable &= ~np.isin(arcs.number, list(problem.banned))
        touched = [
            problem.source,
            problem.target,
            *(v for link in problem.via_links for v in problem.network.ends[link]),
        ]
        is_full = np.bincount(touched, minlength=arcs.size) >= 2
        usable &= np.isin(arcs.link, problem.via_links) | ~(is_full[arcs.tail] | is_full[arcs.head])
        if self.cheapest is not None:
            least = arcs.through(problem.source, problem.target, np.where(usable, arcs.cost, np.inf))
            usable &= least <= self.cheapest * (1 + 1e-9)
        return self.resources.reachable(usable)

    def _ways(self, usable: Ints) -> tuple[Ints, Ints, Ints]:
        """Each way's arc, its leg, and the leg at its head."""
        arcs, count = self.arcs, len(self.starts)
        begins = np.zeros(arcs.size, np.intp)
        begins[self.starts] = np.arange(1, count + 1)
        arc, leg = np.tile(usable, count + 1), np.repeat(np.arange(count + 1), len(usable))
        at_tail, at_head = begins[arcs.tail[arc]], begins[arcs.head[arc]]
        from_source, to_target = arcs.tail[arc] == self.problem.source, arcs.head[arc] == self.problem.target
        allowed = ((at_tail == 0) | (at_tail == leg)) & ~(from_source & (leg > 0))
        if self.problem.ordered:
            allowed &= ((at_head == 0) | (at_head == leg + 1)) & ~(to_target & (leg < count))
        elif count:
            allowed &= ((at_head == 0) | (at_head != leg)) & ~(to_target & (leg == 0))
        return arc[allowed], leg[allowed], np.where(at_head > 0, at_head, leg)[allowed]

"""Members with a common end as one flow, which sees at once what branching on single conflicts finds slowly.

A *bundle* is some members that all end at one hub and are all to be apart. Forget everything that they ask for, and
let each node and link carry one of them, unless it is conceded as shared. Any solution in which they share nothing else
is then a flow from the hub to their other ends, so it costs no less than the cheapest such flow. If there is no flow,
more of them must cross some cut than it has nodes and links (Menger), so one of those is shared.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from viapath.combinatorial.conflict_search.risks import Risks
from viapath.combinatorial.flows import MinimumCostFlow
from viapath.combinatorial.graph import Arcs, Graph
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget


class Flow(NamedTuple):
    """The cheapest flow, or a cut that shows that there is none."""

    cost: float
    paths: Sequence[Arcs] = ()
    """For each member, a loopless path from its source to its target."""
    cut: Sequence[int] = ()


class Bundle:
    """The flow runs outwards from the hub, so a member that arrives there takes each arc backwards."""

    def __init__(self, risks: Risks, hub: int, members: Sequence[int], budget: Budget) -> None:
        self.risks, self.hub, self.members, self.budget = risks, hub, members, budget
        problems = [risks.members[member] for member in members]
        banned = frozenset.intersection(*(problem.banned for problem in problems))
        self.graph = Graph.of(problems[0]._replace(banned=frozenset(arc for arc in banned if arc ^ 1 in banned)))
        """Without the links that none of the members may take either way."""
        self.inwards = [problem.target == hub for problem in problems]
        self.far_ends = [problem.source if problem.target == hub else problem.target for problem in problems]
        self.backwards = all(self.inwards) and not self.graph.symmetric
        distances: list[Sequence[float]] = (
            [[0.0] * self.graph.size]
            if self.backwards
            else [self.graph.distances_to(end) for end in set(self.far_ends)]
        )
        self.ahead = distances[0] if len(distances) == 1 else list(map(min, *distances))
        """For each node, at most its distance to the nearest far end."""
        self._flows: dict[frozenset[int], Flow] = {}

    def flow(self, shared: frozenset[int]) -> Flow:
        """The flow when these risks are conceded."""
        if shared not in self._flows:
            self._flows[shared] = self._cheapest(shared)
        return self._flows[shared]

    def _cheapest(self, shared: frozenset[int]) -> Flow:
        graph, nodes_count = self.graph, self.risks.problem.protect.counts_nodes
        flow = MinimumCostFlow(
            graph, self.hub, self.far_ends, self.ahead, nodes_count, unlimited=shared, backwards=self.backwards
        )
        if not flow.run(self.budget):
            return Flow(math.inf, cut=flow.cut)
        paths = [
            graph.arcs_along(far_end, links[::-1]) if inwards else graph.arcs_along(self.hub, links)
            for far_end, inwards, links in zip(self.far_ends, self.inwards, flow.paths(), strict=True)
        ]
        return Flow(flow.cost, paths)


def bundles(risks: Risks, budget: Budget) -> list[Bundle]:
    """Bundles with no member in common, the largest first.

    Two members with mandatory elements make none. Their flow would seldom bound anything, and a cut for two is a single
    conflict.
    """
    problem, found = risks.problem, []
    left = list(range(len(problem.paths)))
    for size in range(len(left), 1, -1):
        for members in combinations(left, size):
            routes = [risks.members[member] for member in members]
            is_worthwhile = size > 2 or not any(route.via or route.via_links for route in routes)
            is_apart = set(combinations(members, 2)) <= set(problem.apart)
            if is_worthwhile and is_apart and set(members) <= set(left) and (hub := _hub(routes)) is not None:
                found.append(Bundle(risks, hub, members, budget))
                left = [member for member in left if member not in members]
    return found


def _hub(routes: Sequence[PathProblem]) -> int | None:
    """An end that all have. Where directions matter, all must leave it, or all arrive."""
    first = routes[0]
    if first.network.derived(Graph).symmetric:
        ends = first.source, first.target
        return next((end for end in ends if all(end in (route.source, route.target) for route in routes)), None)
    if all(route.source == first.source for route in routes):
        return first.source
    return first.target if all(route.target == first.target for route in routes) else None

"""Members with a common end as one flow, which sees at once what branching on single conflicts finds slowly.

A *bundle* is some members that all end at one hub and are all to be apart. Forget everything that they ask for, and
let each node and link carry one of them, unless it is conceded as shared. Any solution in which they share nothing else
is then a flow from the hub to their other ends, so it costs no less than the cheapest such flow. If there is no flow,
more of them must cross some cut than it has nodes and links (Menger), so one of those is shared.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import combinations
from typing import NamedTuple

from viapath.combinatorial.conflict_search.risks import Risks
from viapath.combinatorial.conflict_search.tuning import TUNING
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
            self._flows[shared] = _Augmentation(self, shared).run()
        return self._flows[shared]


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


class _Augmentation:
    """Successive shortest paths. Arcs lead to node v by its door 2v, and leave it by its door 2v + 1."""

    def __init__(self, bundle: Bundle, shared: frozenset[int]) -> None:
        self.bundle, self.graph, self.shared = bundle, bundle.graph, shared
        self.steps = self.graph.into if bundle.backwards else self.graph.out
        self.wanted = Counter(bundle.far_ends)
        self.common_ends = {bundle.hub, *(node for node, count in self.wanted.items() if count > 1)}
        self.entering: dict[int, list[tuple[int, float, int]]] = {}
        """For each node, the step back along each unit of flow into it."""
        self.lift: dict[int, float] = {}
        """With `ahead`, potentials under which no residual arc is negative."""

    def run(self) -> Flow:
        for _ in self.bundle.members:
            self.bundle.budget.check()
            if cut := self._augment():
                return Flow(math.inf, cut=cut)
        cost = math.fsum(cost for steps in self.entering.values() for _, cost, _ in steps)
        return Flow(cost, list(map(self._path, self.bundle.far_ends, self.bundle.inwards)))

    def _residual(self, door: int) -> Iterator[tuple[int, float, int, int | None]]:
        """The next door, the cost, the arc that is taken or given back or else −1, and the risk that bars the way."""
        node, risks = door >> 1, self.bundle.risks
        used = self.entering.get(node, ())
        if door & 1:
            if used:
                yield door - 1, 0.0, -1, None
            for head, cost, arc in self.steps[node]:
                risk = risks.first_link + (arc >> 1)
                full = (node, cost, arc) in self.entering.get(head, ()) and risk not in self.shared
                yield 2 * head, cost, arc, risk if full else None
        else:
            carries_one = risks.problem.protect.counts_nodes and not (node in self.shared or node in self.common_ends)
            yield door + 1, 0.0, -1, node if used and carries_one else None
            for tail, cost, arc in used:
                yield 2 * tail + 1, -cost, arc, None

    def _augment(self) -> list[int]:
        """Send a unit by a shortest path to an end that wants one. If there is none, return the risks in the way."""
        settled: dict[int, tuple[float, int, float, int]] = {}
        heap, barred, lift = [(0.0, 0.0, 2 * self.bundle.hub + 1, -1, 0.0, -1)], [], self.lift
        ahead = self.bundle.ahead
        while heap:
            key, cost, door, before, step, arc = heappop(heap)
            if door in settled:
                continue
            settled[door] = (key if before >= 0 else ahead[door >> 1] + lift.get(door, 0.0)), before, step, arc
            self.bundle.budget.spend(TUNING.ticks_per_door)
            if door & 1 and self.wanted[door >> 1]:
                self._send(door, settled)
                return []
            for other, step, arc, risk in self._residual(door):
                if risk is not None:
                    barred.append((risk, other))
                elif other not in settled and (rest := ahead[other >> 1]) < math.inf:
                    heappush(heap, (cost + step + rest + lift.get(other, 0.0), cost + step, other, door, step, arc))
        return sorted({risk for risk, other in barred if other not in settled})

    def _send(self, goal: int, settled: dict[int, tuple[float, int, float, int]]) -> None:
        self.wanted[goal >> 1] -= 1
        for door, (key, *_) in settled.items():
            self.lift[door] = self.lift.get(door, 0.0) + settled[goal][0] - key
        door = goal
        while (before := settled[door][1]) >= 0:
            _, _, step, arc = settled[door]
            if arc >= 0 and before & 1:
                self.entering.setdefault(door >> 1, []).append((before >> 1, step, arc))
            elif arc >= 0:
                self.entering[before >> 1].remove((door >> 1, -step, arc))
            door = before

    def _path(self, far_end: int, inwards: bool) -> Arcs:
        """Take one unit out of the flow, from its far end back to the hub, and leave out any loop."""
        nodes, links = [far_end], list[int]()
        while nodes[-1] != self.bundle.hub:
            tail, _, arc = self.entering[nodes[-1]].pop()
            nodes.append(tail)
            links.append(arc >> 1)
            first = nodes.index(tail)
            del nodes[first + 1 :], links[first:]
        return self.graph.arcs_along(far_end, links) if inwards else self.graph.arcs_along(nodes[-1], links[::-1])

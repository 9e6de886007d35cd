"""The least cost of several disjoint backups, as a minimum-cost flow."""

import heapq
import math
from collections.abc import Iterator

from viapath.validate.verifier.rivals import ResidualGraph


def cheapest_together(residual: ResidualGraph, paths: int, node_disjoint: bool) -> float:
    """The least cost of so many disjoint paths, which must exist, by successive shortest paths.

    The two ways of a link may each carry a path: cancelling them against each other would cost no more.
    """
    flow = _Flow(residual, node_disjoint)
    for _ in range(paths):
        flow.augment()
    return math.fsum(map(flow.costs.__getitem__, flow.used))


class _Flow:
    """Node v is entered at vertex 2v and left at 2v + 1, so that the way through it can be given a capacity."""

    def __init__(self, residual: ResidualGraph, node_disjoint: bool) -> None:
        self.arcs, self.closed, self.node_disjoint = residual.arcs, set(residual.closed), node_disjoint
        self.costs = self.arcs.values(self.arcs.cost_name)
        self.start, self.end = 2 * residual.source + 1, 2 * residual.target
        self.used: set[int] = set()
        to_go = self.arcs.distances_to(residual.target, self.arcs.cost_name, residual.closed, math.inf)
        self.potentials = [-cost for cost in to_go for _ in range(2)]

    def residual(self, vertex: int) -> Iterator[tuple[int, float, int | None]]:
        """Where one more unit can go from here, at what cost, and by which arc if it leaves the node."""
        node, arcs = vertex // 2, self.arcs
        carrying = self.used.intersection(arcs.entering[node])
        if vertex % 2:
            for arc in arcs.leaving[node]:
                if arc not in self.used and arc not in self.closed:
                    yield 2 * arcs.heads[arc], self.costs[arc], arc
            if carrying:
                yield vertex - 1, 0.0, None
        else:
            for arc in carrying:
                yield 2 * arcs.tails[arc] + 1, -self.costs[arc], arc
            if not (carrying and self.node_disjoint):
                yield vertex + 1, 0.0, None

    def augment(self) -> None:
        """Send one more unit along the cheapest way. The potentials keep every step from being negative."""
        potentials, heap = self.potentials, [(0.0, self.start)]
        distances, settled, came_by = {self.start: 0.0}, set[int](), dict[int, tuple[int, int | None]]()
        while self.end not in settled:
            distance, vertex = heapq.heappop(heap)
            if vertex not in settled:
                settled.add(vertex)
                for onward, cost, arc in self.residual(vertex):
                    further = distance + max(cost + potentials[vertex] - potentials[onward], 0.0)
                    if further < distances.get(onward, math.inf):
                        distances[onward], came_by[onward] = further, (vertex, arc)
                        heapq.heappush(heap, (further, onward))
        for vertex in settled:
            potentials[vertex] += distances[vertex] - distances[self.end]
        vertex = self.end
        while vertex != self.start:
            vertex, arc = came_by[vertex]
            if arc is not None:
                self.used ^= {arc}

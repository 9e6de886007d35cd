"""Limits over arrays of arcs, and the lightest path that keeps within them."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Sequence
from operator import add, le

import numpy as np

from viapath.instances.model.limits import Limit
from viapath.instances.model.path_problem import PathProblem
from viapath.instances.runtime.budget import Budget
from viapath.milp.arcs import Arcs, Floats, Mask

_MOST_STEPS = 2**16


class Resources:
    """One path's limits, if any. Amounts are whole and each limit is below 2⁵³, so no comparison is rounded."""

    def __init__(self, problem: PathProblem, limits: Sequence[Limit]) -> None:
        self._arcs = arcs = problem.network.derived(Arcs)
        self._source, self._target = problem.source, problem.target
        self.most = [limit.most for limit in limits]
        self.amounts: list[Floats] = [np.array(limit.amounts)[arcs.number] for limit in limits]

    def admit(self, path: Sequence[int]) -> bool:
        """Whether a path keeps within every limit."""
        return all(amounts[list(path)].sum() <= most for amounts, most in zip(self.amounts, self.most, strict=True))

    def reachable(self, usable: Mask) -> Mask:
        """Those of the arcs that lie, for each limit, on a walk between the ends that keeps within it."""
        for amounts, most in zip(self.amounts, self.most, strict=True):
            usable = self._arcs.through(self._source, self._target, np.where(usable, amounts, np.inf)) <= most
        return usable

    def rows(self) -> list[tuple[Floats, float]]:
        """Each limit as small whole coefficients and their bound. Both are rounded down, which no path notices."""
        steps = [2.0 ** int(most // _MOST_STEPS).bit_length() for most in self.most]
        return [
            (np.minimum(amounts, 2 * most + 1) // step, most // step)
            for amounts, most, step in zip(self.amounts, self.most, steps, strict=True)
        ]

    def lightest(self, weights: Sequence[Floats], budget: Budget) -> list[int] | None:
        """The path within the limits that is lightest by the first weights, then by the second, and so on."""
        arcs, usable = self._arcs, weights[0] < np.inf
        for first in weights[:-1]:
            distance = arcs.distances_from(self._source, np.where(usable, first, np.inf))
            usable &= distance[arcs.tail] + first == distance[arcs.head]
        path = arcs.shortest(self._source, self._target, np.where(usable, weights[-1], np.inf))
        return path if path is None or self.admit(path) else self._by_labels(weights, budget)

    def _by_labels(self, weights: Sequence[Floats], budget: Budget) -> list[int] | None:
        """A* search over labels: partial paths, each with its sums of the weights and of the amounts.

        Labels reach a node in order of weight, so one is dropped if an earlier one there has spent no more of anything.
        """
        arcs, usable, count = self._arcs, weights[0] < np.inf, len(weights)
        steps = np.array([np.where(usable, values, np.inf) for values in (*weights, *self.amounts)]).T
        ahead = np.array([arcs.distances_to(self._target, values.copy()) for values in steps.T]).T
        heap = [([0.0] * steps.shape[1], [0.0] * steps.shape[1], self._source, list[int]())]
        settled: dict[int, list[list[float]]] = defaultdict(list)
        while heap:
            budget.check()
            _, sums, node, path = heapq.heappop(heap)
            if node == self._target:
                return path
            if any(all(map(le, earlier, sums[count:])) for earlier in settled[node]):
                continue
            settled[node].append(sums[count:])
            for arc in arcs.leaving(node):
                further, head = list(map(add, sums, steps[arc].tolist())), arcs.head.item(arc)
                estimate = list(map(add, further, ahead[head].tolist()))
                if all(map(le, estimate[count:], self.most)):
                    heapq.heappush(heap, (estimate, further, head, [*path, arc]))
        return None

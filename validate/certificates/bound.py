"""When rows and their multipliers show a set of solutions to be empty: Lagrangian relaxation.

Add the rows up, each times its multiplier of 0 or more. That gives each item a *weight*, and says that the items of a
solution weigh at most some *capacity*. But a solution has one leg from each stop of each path, its target apart. So it
weighs at least as much as the lightest legs from all those stops. If that is more than the capacity, there is none.
"""

import heapq
import math
from collections.abc import Collection, Iterable, Sequence

from viapath.validate.certificates.model import Model
from viapath.validate.certificates.rows import Row


def refutes(model: Model, closed: Collection[int], multiples: Iterable[tuple[Row, int]]) -> bool:
    """Whether these multiples of rows show that no solution meets the rows and does without the closed items."""
    weights, capacity = [0] * model.size, 0
    for row, multiplier in multiples:
        capacity += multiplier * row.most
        for item, coefficient in row.coefficients.items():
            weights[item] += multiplier * coefficient

    # The items that are on no leg weigh least if just the negative ones are used.
    others = range(model.first_shared, model.size)
    least = sum(weights[item] for item in others if weights[item] < 0 and item not in closed)
    for path, demand in enumerate(model.demands):
        for start in demand.stops[:-1]:
            leg = _lightest_leg(model, path, start, weights, closed)
            if leg is None:
                return True
            least += leg
    return least > capacity


def _lightest_leg(model: Model, path: int, start: int, weights: Sequence[int], closed: Collection[int]) -> int | None:
    """The least weight of a leg from a stop, its own item included, if there is a leg. By Dijkstra's algorithm."""
    leaving, heads, first_arc = model.graph.leaving, model.graph.heads, model.arc(path, 0)
    stops = set(model.demands[path].stops)
    distances, heap = {start: 0}, [(0, start)]
    while heap:
        distance, node = heapq.heappop(heap)
        if node in stops and node != start:
            return distance
        if distance > distances[node]:
            continue
        for arc in leaving[node]:
            if first_arc + arc in closed:
                continue
            head, further = heads[arc], distance + weights[first_arc + arc]
            if head in stops:
                leg = model.leg(path, start, head)
                if leg in closed:
                    continue
                further += weights[leg]
            if further < distances.get(head, math.inf):
                distances[head] = further
                heapq.heappush(heap, (further, head))
    return None

"""When rows and their multipliers show a set of solutions to be empty: Lagrangian relaxation.

Add the rows up, each times its multiplier of 0 or more. That gives each item a *weight*, and says that the items of a
solution weigh at most some *capacity*. But a solution has one leg from each stop of each path, its target apart. So it
weighs at least as much as the lightest legs from all those stops. If that is more than the capacity, there is none.
"""

import heapq
from collections.abc import Collection, Iterable, Sequence

from viapath.validate.certificates.goals import Goal
from viapath.validate.certificates.rows import Row


def refutes(goal: Goal, closed: Collection[int], multiples: Iterable[tuple[Row, int]]) -> bool:
    """Whether these multiples of rows show that no solution meets the rows and does without the closed items."""
    model = goal.model
    weights, capacity = [0] * model.size, 0
    for row, multiplier in multiples:
        capacity += multiplier * row.most
        for item, coefficient in row.coefficients.items():
            weights[item] += multiplier * coefficient

    # Shared elements are on no leg. They weigh least if just those of negative weight are shared.
    least = sum(weight for weight in weights[model.first_shared :] if weight < 0)
    for path, demand in enumerate(model.demands):
        for start in demand.stops[:-1]:
            leg = _lightest_leg(goal, path, start, weights, closed)
            if leg is None:
                return True
            least += leg
    return least > capacity


def _lightest_leg(goal: Goal, path: int, start: int, weights: Sequence[int], closed: Collection[int]) -> int | None:
    """The least weight of the items of a leg from a stop, if there is a leg. By Dijkstra's algorithm.

    A path departs from its source on side 0, and changes sides on an embedding's crossings.
    """
    model, crossings = goal.model, goal.embedding.crossings if goal.embedding else ()
    demand, leaving, heads = model.demands[path], model.graph.leaving, model.graph.heads
    legs = {stop: model.leg(path, start, stop) for stop in demand.stops}
    first_arc, first_arrival = model.arc(path, 0), model.arrives(path, 0, 0)

    sides = (0, 1) if crossings and start != demand.source else (0,)
    heap = sorted((weights[model.departs(path, start, side)], start, side) for side in sides)
    settled = set()
    while heap:
        distance, node, side = heapq.heappop(heap)
        if node in legs and node != start:
            return distance
        if (node, side) in settled:
            continue
        settled.add((node, side))
        for arc in leaving[node]:
            head = heads[arc]
            head_side = 1 - side if arc in crossings else side
            if (head, head_side) in settled:
                continue
            # The items of this step: its arc, its arrival, and at a stop, the leg that it ends.
            taken, arrival, leg = first_arc + arc, first_arrival + 2 * head + head_side, legs.get(head)
            if taken not in closed and arrival not in closed and leg not in closed:
                weight = weights[taken] + weights[arrival] + (0 if leg is None else weights[leg])
                heapq.heappush(heap, (distance + weight, head, head_side))
    return None

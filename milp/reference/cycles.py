"""What keeps a flow free of cycles: Q3's potentials, which also give the order, or Q2's forest."""

from itertools import pairwise

import pyomo.core as pyo

from viapath.milp.families import Expression, add_variables, family
from viapath.milp.reference.flow import Arc, Flow

_INTEGRALITY = 2e-5
"""Twice the loosest integrality tolerance that a solver is likely to use."""
_M_RANGE = 1.0, 1e7
"""Where M must lie for a solver's absolute tolerances to suit the potentials."""


def add_potentials(flow: Flow) -> None:
    """Q3: each node's potential is its distance along the path, which no cycle can satisfy."""
    block, budget, x, (length, big) = flow.block, flow.budget, flow.x, lengths(flow)
    potential = add_variables(block, "potential", flow.nodes, budget, pyo.NonNegativeReals)  # (C.9)
    block.potential_origin = pyo.Constraint(expr=potential[flow.spec.source] == 0)  # (C.8)

    @family(block, x, budget)
    def potential_upper(tail: int, head: int, link: int) -> Expression:
        """Along a used arc the potential rises by at most its length (C.6)."""
        arc = Arc(tail, head, link)
        return potential[head] - potential[tail] <= length[arc] + big * (1 - x[arc])

    @family(block, x, budget)
    def potential_lower(tail: int, head: int, link: int) -> Expression:
        """And by at least its length (C.7)."""
        arc = Arc(tail, head, link)
        return potential[head] - potential[tail] >= length[arc] - big * (1 - x[arc])

    if flow.spec.ordered:
        least = min(length.values(), default=1)

        @family(block, pairwise(flow.spec.via), budget)
        def order(earlier: int, later: int) -> Expression:
            """Each mandatory node lies at least one arc further along than the one before it."""
            return potential[later] - potential[earlier] >= least


def lengths(flow: Flow) -> tuple[dict[Arc, float], float]:
    """What the potentials count on each arc, and M: the longest path and one arc more.

    A cycle that costs less than M times the integrality tolerance would slip through, and a free one always does.
    Where the costs allow such a cycle, the potentials count hops.
    """
    cost = {arc: flow.network.arc_costs[number] for arc, number in flow.number.items()}
    by_link = sorted((max(map(cost.__getitem__, arcs)) for arcs in flow.along.values()), reverse=True)
    big = sum(by_link[: len(flow.nodes) - 1]) + max(by_link, default=0)
    if cost and min(cost.values()) > _INTEGRALITY * big and _M_RANGE[0] <= big <= _M_RANGE[1]:
        return cost, big
    return dict.fromkeys(cost, 1.0), len(flow.nodes)


def add_forest(flow: Flow) -> None:
    """Q2: the used links form a forest, since for any root they can be given to distinct other ends."""
    block, budget, nodes, network = flow.block, flow.budget, flow.nodes, flow.network
    gifts = ((root, link, end) for root in nodes for link in flow.along for end in network.ends[link])
    given = add_variables(block, "given", gifts, budget, pyo.UnitInterval)

    @family(block, ((root, link) for root in nodes for link in flow.along), budget)
    def give_link(root: int, link: int) -> Expression:
        """Each used link is given to one of its ends."""
        return sum(given[root, link, end] for end in network.ends[link]) >= flow.takes(link)

    @family(block, ((root, node) for root in nodes for node in nodes), budget)
    def receive_one(root: int, node: int) -> Expression:
        """Each node is given at most one link, and the root none."""
        return sum(given[root, link, node] for link in network.incident[node] if link in flow.along) <= int(
            node != root
        )

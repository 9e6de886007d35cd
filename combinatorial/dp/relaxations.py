"""Two relaxations that need no search. Each settles a request if its own solution happens to be a real one."""

from viapath.combinatorial.estimate import Estimate
from viapath.combinatorial.flows import MinimumCostFlow
from viapath.combinatorial.incumbent import Incumbent
from viapath.instances.model.outcome import Proof
from viapath.instances.model.tolerances import same_cost


def settle_by_flow(incumbent: Incumbent) -> Proof | None:
    """`minimize: total` without mandatory elements, as a minimum-cost flow (Suurballe, 1974).

    Paths that share nothing are such a flow, so none cost less than the cheapest. It knows of no limits or risk groups.
    """
    backups = incumbent.backups
    problem, graph = backups.problem, backups.graph
    if not problem.total or problem.via or problem.via_links:
        return None
    ends, ahead = [problem.target] * (1 + problem.backups), graph.distances_to(problem.target)
    flow = MinimumCostFlow(graph, problem.source, ends, ahead, problem.protect.counts_nodes)
    if not flow.run(backups.budget):
        return Proof.EXHAUSTION if backups.strict else None
    for path in sorted((graph.arcs_along(problem.source, links) for links in flow.paths()), key=graph.cost):
        incumbent.offer(path)
        sharing, cost = incumbent.value
        if sharing == 0 and same_cost(cost, flow.cost):
            return Proof.BOUND
    return None


def settle_by_legs(incumbent: Incumbent, estimate: Estimate) -> Proof | None:
    """The cheapest legs in the cheapest order (Dreyfus, 1969), if they make a path that has a backup as good as any.

    No active path costs less than the estimate, and no backup is better than that beside the mandatory elements.
    """
    if not (estimate.exact and (path := _cheapest_legs(estimate))):
        return None
    incumbent.offer(path)
    sharing, cost = incumbent.backups.value(incumbent.backups.first)
    return None if incumbent.beaten_by(sharing, estimate.at_source + cost) else Proof.BOUND


def _cheapest_legs(estimate: Estimate) -> list[int] | None:
    """Follow the distances down from stop to stop. None where that would come to a node again."""
    stops, out = estimate.stops, estimate.graph.out
    passage, todo, arcs, closed = stops.start, stops.todo, list(stops.start.arcs), set(stops.reserved)
    while passage is not stops.finish:
        node, options = passage.exit, estimate[todo].options
        totals = [distance[node] + rest for distance, rest, _ in options]
        distance, _, passage = options[totals.index(min(totals))]
        closed.discard(passage.entry)
        while node != passage.entry:
            for head, cost, arc in out[node]:
                if cost + distance[head] == distance[node] and head not in closed:
                    arcs.append(arc)
                    closed.add(node := head)
                    break
            else:
                return None
        arcs += passage.arcs
        todo ^= passage.bit
    return arcs

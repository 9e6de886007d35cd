"""`minimize: total` without mandatory elements: the paths together are a minimum-cost flow (Suurballe, 1974).

Paths that share nothing are such a flow, so none cost less than the cheapest. The flow knows of no limits and risk
groups, so it settles a request only where its own paths keep to them.
"""

from viapath.combinatorial.flows import MinimumCostFlow
from viapath.combinatorial.incumbent import Incumbent
from viapath.instances.model.outcome import Proof
from viapath.instances.model.tolerances import same_cost


def settle_by_flow(incumbent: Incumbent) -> Proof | None:
    """Offer the flow's paths to the incumbent, and return the proof if that ends the search."""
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

"""A planar embedding for a certificate, where the network has one and the goal can use it."""

from viapath.certifying.naming import node_name
from viapath.instances import Network
from viapath.instances.runtime.budget import Budget
from viapath.validate.certificates.branchings import has_sides
from viapath.validate.certificates.goals import Goal

_MOST_LINKS = 20_000
"""The most that are tested for planarity, since the test cannot be interrupted."""


def embedding_for(goal: Goal) -> list[list[str | int]] | None:
    """Each node with its neighbours, in breadth-first order from the source, and each with its parent first."""
    model, demand = goal.model, goal.model.demands[0]
    around = model.network.derived(_embedding) if has_sides(goal) else None
    if not around:
        return None
    order, parents = [demand.source], {demand.source: around[demand.source][0]}
    lists = []
    for node in order:
        first = around[node].index(parents[node])
        lists.append([node_name(model, each) for each in (node, *around[node][first:], *around[node][:first])])
        children = [other for other in around[node] if other not in parents]
        parents |= dict.fromkeys(children, node)
        order += children
    return lists


def _embedding(network: Network) -> dict[int, list[int]] | None:
    if len(network.links) > _MOST_LINKS:
        return None
    with Budget.importing():
        import networkx as nx

    embedding = nx.check_planarity(nx.Graph([(u, v) for u, v in network.ends if u != v]))[1]
    return embedding.get_data() if isinstance(embedding, nx.PlanarEmbedding) else None

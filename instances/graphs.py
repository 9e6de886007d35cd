"""networkx graphs as networks."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

from viapath.instances.network import Link, Network

if TYPE_CHECKING:
    import networkx as nx

NetworkLike: TypeAlias = "Network | nx.Graph[Any]"


def from_networkx(graph: nx.Graph[Any], *, cost: str | None = None) -> Network:
    """A copy of any networkx graph, with its own node objects."""
    edges = enumerate(graph.edges(data=True), 1)
    links = [Link(data.get("id", i), u, v, data.get(cost or "weight"), data.get("srlg")) for i, (u, v, data) in edges]
    return Network(links, nodes=list(graph), directed=graph.is_directed(), cost_name=cost or "weight")


def as_network(network: NetworkLike) -> Network:
    """The network itself, or a copy of a networkx graph."""
    return network if isinstance(network, Network) else from_networkx(network)

"""networkx graphs and DataFrames as networks."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias, cast

from viapath.instances.errors import InputError
from viapath.instances.formats.networks.assembly import assemble
from viapath.instances.formats.networks.attributed import AttributedGraph, draft_of
from viapath.instances.formats.networks.draft import LinkRow
from viapath.instances.formats.networks.link_list import read_frame
from viapath.instances.formats.tables.cells import Frame, is_frame
from viapath.instances.formats.tables.overrides import UNUSED, Overrides, Roles, Where
from viapath.instances.model.network import Network

if TYPE_CHECKING:
    import networkx as nx

NetworkLike: TypeAlias = "Network | nx.Graph[Any] | Frame"


def from_networkx(
    graph: nx.Graph[Any],
    *,
    cost: str | None = None,
    paired: bool | None = None,
    columns: Roles | None = None,
    where: Where | None = None,
) -> Network:
    """A copy of any networkx graph, with its own node objects. Make one to solve many requests on the same graph.

    Row attributes are read as a file's are, and the other arguments are as for `read`. A link's id is its `id`
    attribute, or its position in `graph.edges`, from "1".

    >>> import networkx as nx
    >>> from_networkx(nx.cycle_graph(4).to_directed(), paired=True)
    <Network the graph: 4 nodes, 4 links, undirected, costed by hops>
    """
    directed, edges = graph.is_directed(), [LinkRow(*edge) for edge in graph.edges(data=True)]
    oriented = None if directed else _oriented(edges)
    has_ends = directed or oriented is not None
    draft = draft_of(
        "the graph",
        AttributedGraph(list(graph.nodes(data=True)), oriented or edges, directed, graph.graph),
        keep_keys=True,
    )
    draft.lists_parallels = graph.is_multigraph()
    if not has_ends and "oneway" in draft.columns:
        draft.roles["oneway"] = UNUSED
        draft.notes.append("The graph is undirected, so its edges' oneway was passed over. A DiGraph can honour it.")
    network = assemble(draft, cost, paired=paired if directed else None, overrides=Overrides.of(columns, where))
    for link in () if has_ends else network.links:
        if link.oneway or link.reverse_cost is not None or link.reverse_attributes:
            raise InputError(
                f"the edge {link.source} – {link.target} differs by direction, but an undirected graph does not keep "
                'the order of an edge\'s ends. Use a DiGraph, or give each edge the attributes "source" and "target".'
            )
    return network


def _oriented(edges: list[LinkRow]) -> list[LinkRow] | None:
    """An undirected graph's edges with their ends in order, if attributes keep that, as osmnx's do."""
    for first, second in (("source", "target"), ("from", "to")):
        turned = [e._replace(source=e.values.get(first), target=e.values.get(second)) for e in edges]
        if all(new[:2] in (old[:2], old[1::-1]) for new, old in zip(turned, edges, strict=True)):
            return turned
    return None


def as_network(network: NetworkLike) -> Network:
    """The network itself, or a copy of a networkx graph or of a DataFrame of links."""
    if isinstance(network, Network):
        return network
    if is_frame(network):
        return assemble(read_frame(network))
    if not hasattr(network, "is_directed"):
        raise InputError(
            f"expected a Network, a networkx graph or a DataFrame, not {network!r:.60}. viapath.read() opens a file."
        )
    return from_networkx(cast("nx.Graph[Any]", network))

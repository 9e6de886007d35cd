"""The structure of a network as networkx sees it: its blocks, bridges and cut nodes."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar, cast

from viapath.instances.model.amounts import plain_number
from viapath.instances.model.link import Node
from viapath.instances.model.network import Network

if TYPE_CHECKING:
    import networkx as nx

T = TypeVar("T", bound=Node)


def skeleton(network: Network) -> nx.Graph[Node]:
    """The network without directions, parallel links and self-loops."""
    import networkx as nx

    graph: nx.Graph[Node] = nx.Graph()
    graph.add_nodes_from(network.nodes)
    graph.add_edges_from((link.source, link.target) for link in network.links if link.source != link.target)
    return graph


def blocks_of(graph: nx.Graph[T]) -> list[set[T]]:
    """networkx's biconnected components, under the type that they really have."""
    import networkx as nx

    return cast("list[set[T]]", list(nx.biconnected_components(graph)))


def describe(network: Network) -> dict[str, Any]:
    """The network's size, costs and weak points, as a JSON object. Directions are ignored for the weak points."""
    import networkx as nx

    graph = skeleton(network)
    blocks = blocks_of(graph)
    memberships = Counter(node for block in blocks for node in block)
    pairs = Counter(frozenset((link.source, link.target)) for link in network.links)
    single = {pair for block in blocks if len(block) == 2 and pairs[pair := frozenset(block)] == 1}
    bridges = [link for link in network.links if frozenset((link.source, link.target)) in single]
    groups = Counter(group for link in network.links for group in sorted(link.srlg))
    of_nodes = {str(node): sorted(own) for node, own in network.node_groups.items()}
    groups.update({group: 0 for own in of_nodes.values() for group in own})
    return {
        "name": network.name,
        "nodes": len(network.nodes),
        "links": len(network.links),
        "directed": network.directed,
        "one_way_links": sum(network.directed or link.oneway for link in network.links),
        "links_with_two_costs": sum(link.reverse_cost not in (None, link.cost) for link in network.links),
        "cost": network.cost_name,
        "costs": list(network.costs_on_offer),
        "attributes": list(network.attribute_names),
        "components": nx.number_connected_components(graph),
        "largest_block": max(map(len, blocks), default=0),
        "bridges": [link.id for link in bridges],
        "bridge_ends": [[link.source, link.target] for link in bridges],
        "cut_nodes": [node for node in network.nodes if memberships[node] > 1],
        "risk_groups": len(groups),
        "risk_group_sizes": dict(groups.most_common()),
        "node_groups": of_nodes,
        "nodes_with_coordinates": len(network.positions),
        "node_names": list(network.nodes),
        "columns": dict(network.columns),
        "node_columns": dict(network.node_columns),
        "terminals": list(network.terminals),
        "notes": list(network.notes),
        "doubts": [doubt.sentence for doubt in network.doubts],
    }


def describe_links(network: Network) -> list[dict[str, Any]]:
    """Each link as a JSON object. What is `reverse_` holds from the target to the source, and is null if no way is."""

    def known(numbers: Mapping[str, float]) -> dict[str, float | None]:
        return {name: plain_number(number) for name, number in numbers.items() if math.isfinite(number)}

    return [
        {
            "id": link.id,
            "reverse_id": link.reverse_id,
            "source": link.source,
            "target": link.target,
            "cost": plain_number(link.cost),
            "reverse_cost": plain_number(back) if back < math.inf else None,
            "srlg": sorted(link.srlg),
            "attributes": known(link.attributes),
            "reverse_attributes": known({**link.attributes, **link.reverse_attributes}) if back < math.inf else None,
        }
        for link, back in zip(network.links, network.arc_costs[1::2], strict=True)
    ]

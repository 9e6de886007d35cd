"""Graphs in JSON: networkx's and D3's node-link documents, and Cytoscape's."""

import math
from typing import Any

from viapath.instances.formats.documents import objects
from viapath.instances.formats.networks.attributed import AttributedGraph, draft_of
from viapath.instances.formats.networks.draft import Draft, LinkRow
from viapath.instances.formats.text import Text
from viapath.instances.model.link import Link, Node
from viapath.instances.model.network import Network
from viapath.instances.names import normalize_name

_OURS = "viapath"
"""The graph attribute under which `to_node_link` says how its document is to be read."""
_ENDS = {"from": "source", "to": "target"}


def is_node_link(document: dict[str, Any]) -> bool:
    """Whether it has a list of nodes, and no links whose ends are titled otherwise or lie deeper."""
    edges = document.get("links", document.get("edges"))
    if not (isinstance(document.get("nodes"), list) and isinstance(edges, list)):
        return False
    first = _flat(edges[0]) if edges and isinstance(edges[0], dict) else dict.fromkeys(_ENDS)
    ends = [first[key] for key in (*_ENDS, *_ENDS.values()) if key in first]
    return len(ends) > 1 and all("id" in end for end in ends if isinstance(end, dict))


def read_node_link(text: Text, document: dict[str, Any], label: str | None = None) -> Draft:
    """Where no node has an id, as in D3's examples, the links name their ends by position, or else by name."""
    nodes = list(map(_flat, objects(text, document, "nodes")))
    edges = objects(text, document, "links" if "links" in document else "edges")
    edges = [
        _flat({_ENDS.get(key, key) if "source" not in edge else key: x for key, x in edge.items()}) for edge in edges
    ]
    if nodes and not any("id" in node for node in nodes):
        by_position = all(type(edge.get("source")) is int for edge in edges)
        nodes = [node | {"id": i if by_position else node.get("name")} for i, node in enumerate(nodes)]
    graph = _graph(text, document, nodes, edges)
    if (
        edges
        and all(type(edge.get("source")) is int for edge in edges)
        and all(isinstance(n["id"], str) and not n["id"].isdigit() for n in nodes)
    ):
        raise text.error(None, "the links give their ends by position, though the nodes have ids. Give the ids.")
    draft = _with_other_parts(draft_of(text.name, graph, label), document)
    draft.lists_parallels = document.get("multigraph") is True
    if isinstance(ours := graph.attributes.get(_OURS), dict):
        draft.paired = False
        draft.cost = cost if isinstance(cost := ours.get("cost"), str) and all(cost in e for e in edges) else None
    return draft


def _flat(item: dict[str, Any]) -> dict[str, Any]:
    """Some programs, such as rustworkx, keep the attributes in an object of their own."""
    holders = [key for key in ("attributes", "properties", "data") if isinstance(item.get(key), dict)]
    if not holders:
        return item
    inner = {"own id" if name == "id" else name: value for key in holders for name, value in item[key].items()}
    return inner | {name: value for name, value in item.items() if name not in holders}


def read_cytoscape(text: Text, document: dict[str, Any]) -> Draft:
    """The elements are one list, or one of nodes and one of edges. Each has its attributes under "data"."""
    if isinstance(groups := document["elements"], dict):
        elements = [element for key in ("nodes", "edges") if key in groups for element in objects(text, groups, key)]
    else:
        elements = objects(text, document, "elements")
    nodes, edges = list[dict[str, Any]](), list[dict[str, Any]]()
    for element in elements:
        if not isinstance(data := element.get("data"), dict):
            raise text.error(None, f'{str(element)[:80]} has no "data", which each element of Cytoscape\'s must have.')
        position = element["position"] if isinstance(element.get("position"), dict) else {}
        is_edge = "source" in data and "target" in data
        (edges if is_edge else nodes).append(position | data)
    # networkx gives a node's own value beside its id, and names the ends of its edges by that.
    ids = {repr(node.pop("value")): node.get("id") for node in nodes if "value" in node and "multigraph" in document}
    edges = [edge | {end: ids.get(repr(edge[end]), edge[end]) for end in _ENDS.values()} for edge in edges]
    return _with_other_parts(draft_of(text.name, _graph(text, document, nodes, edges)), document)


def _with_other_parts(draft: Draft, document: dict[str, Any]) -> Draft:
    """A list or an object beside the nodes and the edges may hold risk groups, or more links."""
    read = ("nodes", "links" if "links" in document else "edges", "elements", "graph", "data")
    others = (key for key, value in document.items() if key not in read and value and isinstance(value, list | dict))
    draft.parts |= {f"the top-level {key}": None for key in others}
    return draft


def _graph(
    text: Text, document: dict[str, Any], nodes: list[dict[str, Any]], edges: list[dict[str, Any]]
) -> AttributedGraph:
    def name(item: dict[str, Any], key: str) -> str:
        if isinstance(value := item.get(key), dict):  # D3 puts the nodes themselves in its links
            value = value.get("id")
        if value is None:
            raise text.error(None, f'{str(item)[:80]} has no "{key}".')
        return normalize_name(value)

    if not isinstance(directed := document.get("directed"), bool | None):
        if directed not in (0, 1):
            raise text.error(None, f'"directed" must be true or false, not {directed!r}.')
        directed = bool(directed)
    return AttributedGraph(
        [(name(node, "id"), node) for node in nodes],
        [LinkRow(name(edge, "source"), name(edge, "target"), edge) for edge in edges],
        directed,
        document["graph"] if isinstance(document.get("graph"), dict) else {},
    )


def to_node_link(network: Network) -> dict[str, Any]:
    """The network as a document that reads back with the same links, and with its nodes as text."""
    return {
        "directed": network.directed,
        "multigraph": True,
        "graph": {_OURS: {"cost": network.cost_name}},
        "nodes": [_node(node, network.node_groups.get(node)) for node in network.nodes],
        "edges": [_edge(link, network.cost_name) for link in network.links],
    }


def _node(node: Node, groups: frozenset[str] | None) -> dict[str, Any]:
    return {"id": str(node), **({"srlg": sorted(groups)} if groups else {})}


def _edge(link: Link, cost_name: str) -> dict[str, Any]:
    edge: dict[str, Any] = {"id": link.id, "source": str(link.source), "target": str(link.target)}
    edge |= dict.fromkeys(link.reverse_attributes)
    edge |= {name: float(number) for name, number in {**link.attributes, cost_name: link.cost}.items()}
    for name, number in {**link.reverse_attributes, cost_name: link.reverse_cost}.items():
        if number is not None:
            edge[f"reverse_{name}"] = "unknown" if math.isnan(number) else float(number)
    extras = {"srlg": sorted(link.srlg), "oneway": link.oneway, "reverse_id": link.reverse_id}
    return edge | {name: value for name, value in extras.items() if value}

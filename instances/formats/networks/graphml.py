"""GraphML. It is read from the XML tree directly, since networkx does not keep the edges' order."""

from xml.etree.ElementTree import Element

from viapath.instances.formats.networks.attributed import DRAWN_LABEL, AttributedGraph, draft_of
from viapath.instances.formats.networks.draft import Draft, LinkRow, Way
from viapath.instances.formats.text import Text


def read_graphml(text: Text, root: Element) -> Draft:
    """Nodes are named by their labels, where they have any. In a drawing by yEd, the arrowheads tell directions."""
    graphs = list(root.iter("graph"))
    if len(graphs) != 1 or root.find(".//hyperedge") is not None:
        raise text.error(None, "a GraphML file must hold one graph, with no nested graphs and no hyperedges.")
    keys = root.findall("key")
    names = {key.get("id"): key.get("attr.name") or str(key.get("id")) for key in keys}

    def attributes(element: Element) -> dict[str, str]:
        applying = (key for key in keys if key.get("for", "all") in (element.tag, "all"))
        defaults = {names[key.get("id")]: value for key in applying if (value := key.findtext("default")) is not None}
        data = {names.get(item.get("key"), item.get("key", "")): item.text or "" for item in element.findall("data")}
        labels = (label for tag in ("NodeLabel", "EdgeLabel") for label in element.iter(tag) if element.tag != "graph")
        drawn = [label.text for label in labels if label.text and label.text.strip()]
        own = {name: value for name, value in element.attrib.items() if name not in ("source", "target", "directed")}
        return {**own, **defaults, **data} | ({DRAWN_LABEL: drawn[0]} if drawn else {})

    def required(element: Element, name: str) -> str:
        if (value := element.get(name)) is None:
            raise text.error(None, f"a <{element.tag}> has no {name}.")
        return value

    directed = {"directed": True, "undirected": False}.get(graphs[0].get("edgedefault", "").lower())
    lines = graphs[0].findall("edge")
    marks = [edge.get("directed", str(bool(directed))).lower() in ("true", "1") for edge in lines]
    is_mixed = len(set(marks)) > 1
    if not is_mixed and any("directed" in edge.attrib for edge in lines):
        directed = marks[0]
    edges = [
        LinkRow(
            required(edge, "source"),
            required(edge, "target"),
            attributes(edge) | ({"directed": str(mark)} if is_mixed else {}),
            way=_arrows(edge) if mark else None,
        )
        for edge, mark in zip(lines, marks, strict=True)
    ]
    nodes = [(required(node, "id"), attributes(node)) for node in graphs[0].findall("node")]
    return draft_of(text.name, AttributedGraph(nodes, edges, directed, attributes(graphs[0])), label="label")


def _arrows(edge: Element) -> Way | None:
    if (arrows := next(edge.iter("Arrows"), None)) is None:
        return None
    return Way.drawn(arrows.get("source", "none") != "none", arrows.get("target", "none") != "none")

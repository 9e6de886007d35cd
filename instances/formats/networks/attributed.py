"""Graphs whose nodes and edges carry free attributes: GML, GraphML, JSON and networkx's own."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from viapath.instances.formats.networks.coordinates import DEGREES, as_position, in_degrees, named_degrees
from viapath.instances.formats.networks.draft import PASSED_OVER, Draft, LinkRow
from viapath.instances.formats.networks.meanings import names_risk_groups
from viapath.instances.model.link import Node
from viapath.instances.names import is_blank, native, normalize_name

DRAWN_LABEL = "drawn label"
"""Where a reader puts the text that yEd shows on a node or an edge."""

_NAMING = ("label", "name", "shared name", "shared_name", DRAWN_LABEL)
_OF_EDGES = {"source": "source", "from": "source", "target": "target", "to": "target"}
_OF_EDGES |= dict.fromkeys(("graphics", "LabelGraphics", "edgeAnchor"), PASSED_OVER)
_SERIAL = re.compile(r"n?\d+")
_IN_DEGREES = re.compile(r"\b(4326|crs84|longlat)\b", re.IGNORECASE)


class AttributedGraph(NamedTuple):
    """Nodes by their keys, and edges."""

    nodes: Sequence[tuple[Node, Mapping[Any, Any]]]
    edges: Sequence[LinkRow]
    directed: bool | None
    """None if the file does not say."""
    attributes: Mapping[Any, Any]


def draft_of(name: str, graph: AttributedGraph, label: str | None = None, keep_keys: bool = False) -> Draft:
    """A draft in which nodes are named by the attribute `label`, if the format has such a one.

    Otherwise they keep their keys. Without `keep_keys`, names take the place of keys that are mere serial numbers.
    """
    draft = Draft(name, directed=graph.directed, loose_ids=True)
    for key, count in Counter(key for key, _ in graph.nodes).most_common(1):
        if count > 1:
            raise draft.error(None, f'{count} nodes have the id "{key}". Give each its own.')
    nodes = {key: {str(title).lower(): value for title, value in found.items()} for key, found in graph.nodes}
    names = _names(draft, nodes, label, keep_keys)
    draft.nodes = list(names.values())
    _note_clash(draft)
    _place(draft, {names[key]: attributes for key, attributes in nodes.items()}, str(graph.attributes.get("crs")))
    draft.set_rows(graph.edges)
    for source, target, line in zip(draft.sources, draft.targets, draft.lines, strict=True):
        for end in (source, target):
            if end not in names:
                raise draft.error(line, f'the edge {source} – {target} ends at "{end}", which is not among the nodes.')
    draft.sources, draft.targets = ([names[key] for key in keys] for keys in (draft.sources, draft.targets))
    draft.roles = {title: role for title, role in _OF_EDGES.items() if title in draft.columns}
    for key, attributes in graph.nodes:
        draft.describe_node(names[key], attributes)
    draft.node_roles = {title: role for title in draft.node_columns if (role := _node_role(title.lower()))}
    draft.parts = {f"the graph's {title}": None for title in graph.attributes if names_risk_groups(str(title))}
    return draft


def _node_role(title: str) -> str | None:
    if title in ("x", "y", "pos") or any(title in pair for pair in DEGREES):
        return "coordinates"
    return (
        "id" if title == "id" else "name" if title in _NAMING else PASSED_OVER if title.endswith("graphics") else None
    )


def _names(
    draft: Draft, nodes: Mapping[Node, Mapping[str, Any]], label: str | None, keep_keys: bool
) -> dict[Node, Node]:
    """Each node's name. What else it is called becomes its aliases."""
    called = {
        key: {title: " ".join(normalize_name(found[title]).split()) for title in _NAMING if _is_name(found.get(title))}
        for key, found in nodes.items()
    }
    labelled = {key: str(nodes[key][label]).strip() for key in nodes if label in called[key] and label}
    mostly_named = 2 * sum(map(bool, called.values())) > len(nodes)
    serial = mostly_named and not keep_keys and all(_SERIAL.fullmatch(str(key)) for key in nodes)
    chosen = {
        key: labelled.get(key) or next(iter(called[key].values()))
        for key in nodes
        if key in labelled or (serial and called[key])
    }
    names = (
        {key: native(key) for key in nodes}
        if not chosen
        else _distinct(draft, {key: chosen.get(key, str(key)) for key in nodes})
    )
    for key, name in names.items():
        others = [*called[key].values(), *([] if key in labelled else [normalize_name(key)])]
        if aliases := [other for other in dict.fromkeys(others) if other != normalize_name(name)]:
            draft.aliases[name] = aliases
    return names


def _is_name(value: object) -> bool:
    return isinstance(native(value), str | int | float) and not is_blank(value)


def _distinct(draft: Draft, labels: Mapping[Node, str]) -> dict[Node, Node]:
    """Nodes with one label become "label#key"."""
    counts = Counter(labels.values())
    names: dict[Node, Node] = {}
    taken = set(counts)
    for key, name in labels.items():
        if counts[name] > 1:
            while name in taken:
                name = f"{name}#{key}"
            taken.add(name)
        names[key] = name
    if renamed := [name for key, name in names.items() if name != labels[key]]:
        draft.notes.append(
            f'{len(renamed)} nodes share a label with another, and are named with their id, as "{renamed[0]}".'
        )
    return names


def _note_clash(draft: Draft) -> None:
    nodes = set(map(normalize_name, draft.nodes)) if draft.aliases else set()
    for node, aliases in draft.aliases.items():
        for alias in sorted(nodes.intersection(aliases)):
            draft.notes.append(
                f'The nodes\' names and ids overlap: "{alias}" is one node, and also the id or name of the node '
                f'"{node}". In a request it means the former.'
            )
            return


def _place(draft: Draft, nodes: Mapping[Node, Mapping[str, Any]], reference_system: str) -> None:
    """Latitudes and longitudes give lengths. Other coordinates may be a mere layout, and only serve for drawing."""
    degrees, plane = {}, {}
    for node, attributes in nodes.items():
        if position := named_degrees(attributes):
            degrees[node] = position
        pair = attributes.get("pos", (attributes.get("x"), attributes.get("y")))
        is_pair = isinstance(pair := native(pair), list | tuple) and len(pair) == 2
        if is_pair and (position := as_position(*pair)):
            plane[node] = position
    if _IN_DEGREES.search(reference_system) and in_degrees(plane.values()):
        degrees = plane | degrees
    draft.positions = degrees or plane
    draft.geographic = draft.measurable = bool(degrees)

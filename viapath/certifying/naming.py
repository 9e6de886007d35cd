"""What a certificate calls nodes, links and risk groups."""

from typing import Any, TypeAlias

from viapath.instances.names import normalize_name
from viapath.validate.certificates.graph import Element
from viapath.validate.certificates.model import Model

Name: TypeAlias = tuple[Any, ...]
"""Of a row or a branching: its kind, and then its arguments, with tuples for JSON's lists."""


def node_name(model: Model, node: int) -> str | int:
    """A node's own name if JSON can hold it, and otherwise that name as it is spelt."""
    name = model.network.nodes[node]
    return name if isinstance(name, str | int) else normalize_name(name)


def link_name(model: Model, link: int) -> str:
    """A link's id."""
    return model.network.links[link].id


def element_name(model: Model, element: Element) -> str | int:
    """The name of a node, a link or a risk group."""
    if element.kind == "group":
        return model.graph.groups[element.position]
    return (node_name if element.kind == "node" else link_name)(model, element.position)

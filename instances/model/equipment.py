"""The equipment that an optical network's nodes and links are made of, by which GNPy's services name their routes."""

from typing import NamedTuple

from viapath.instances.model.link import Node


class Equipment(NamedTuple):
    """A transceiver at a node, whose `tail` and `head` are that node; or a part of the line from one to the other."""

    type: str
    """As GNPy has it, in lower case: "transceiver", "fiber", "edfa", "fused" and so on."""
    tail: Node
    head: Node
    link: str | None = None
    """The id of its line's first fibre, which names the link."""
    length: float = 0.0
    """A fibre's, in kilometres."""
    city: str | None = None

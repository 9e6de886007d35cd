"""What a network's file says, but probably does not mean."""

from enum import Enum, auto
from typing import NamedTuple

from viapath.instances.model.link import Node


class DoubtKind(Enum):
    """What may be wrong with an answer, which tells the answers that rest on the doubt."""

    ONE_SITE = auto()
    """The nodes and links may meet, though the network has them apart."""
    NOT_THERE = auto()
    """The nodes and links may not exist."""
    ONE_LINK = auto()
    """The links may be one."""
    GROUPS = auto()
    """The risk groups may be others than those that were read."""
    COST = auto()
    """The costs may be no lengths of links."""


class NoteOnDoubts(str):
    """One of a network's notes that only reports its doubts, and no decision of the reader."""


class Doubt(NamedTuple):
    """A sentence, and the nodes and the ids of the links that it concerns. It changes no reading."""

    kind: DoubtKind
    sentence: str
    nodes: frozenset[Node] = frozenset()
    links: frozenset[str] = frozenset()

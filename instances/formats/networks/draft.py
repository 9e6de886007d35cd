"""What a format's reader collects. It interprets nothing that another format could hold too: `assembly` does."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple

from viapath.instances.errors import InputError, error_at
from viapath.instances.formats.networks.coordinates import Position
from viapath.instances.link import Node

LENGTH = "length"


class Way(Enum):
    """Whether a row can be taken from its source, and whether from its target."""

    FORWARD = True, False
    BACKWARD = False, True
    BOTH = True, True
    NEITHER = False, False

    @classmethod
    def drawn(cls, at_source: bool, at_target: bool) -> Way:
        """The way of a line with arrowheads at these ends. A line with none goes both ways."""
        return cls((at_target, at_source)) if at_source or at_target else cls.BOTH

    def __and__(self, other: Way) -> Way:
        return Way((self.value[0] and other.value[0], self.value[1] and other.value[1]))


class Row(NamedTuple):
    """A link as its file gives it."""

    source: Node
    target: Node
    values: Mapping[Any, object]
    """Its cells or attributes, by title."""
    id: str | None = None
    line: int | None = None
    way: Way | None = None
    """Where the format itself tells, as a drawing's arrowheads do."""


@dataclass
class Draft:
    """A network before its cost, its directions and its risk groups are settled."""

    name: str
    rows: list[Row] = field(default_factory=list)
    nodes: list[Node] = field(default_factory=list)
    terminals: list[Node] = field(default_factory=list)
    aliases: dict[Node, list[str]] = field(default_factory=dict)
    positions: dict[Node, Position] = field(default_factory=dict)
    geographic: bool = False
    measurable: bool = False
    """Whether distances between the positions mean something, so that `length` is on offer."""
    directed: bool | None = None
    """None if the file does not say."""
    paired: bool | None = None
    """Whether opposite rows are one link. None if the format does not say."""
    cost: str | None = None
    """The cost to use unless another is asked for, if the format has one."""
    separator: str | None = None
    """What lay between the cells, if it was a table."""
    unit: str = "line"
    notes: list[str] = field(default_factory=list)

    def error(self, line: int | None, cause: str) -> InputError:
        """An error that names the file and the line."""
        return error_at(self.name, line, cause, self.unit)

    def row_id(self, position: int) -> str:
        """A row's own id, or else its position, from "1"."""
        return self.rows[position].id or str(position + 1)

    def described(self, position: int) -> str:
        """A row as a message names it."""
        return f"link {self.row_id(position)} ({self.rows[position].source} – {self.rows[position].target})"

"""What a format's reader collects. It interprets nothing that another format could hold too: `assembly` does.

A reader hands over every column that its file has. Each stays without a role until some step takes it with `use`, and
what no step has taken is named to the user. So no column can be dropped without a trace.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from itertools import chain
from operator import xor
from typing import Any, NamedTuple

from viapath.instances.errors import InputError, error_at
from viapath.instances.formats import limits
from viapath.instances.formats.networks.coordinates import Course, Position
from viapath.instances.formats.tables.error_values import first_error_value, no_value
from viapath.instances.model.equipment import Equipment
from viapath.instances.model.link import Node
from viapath.instances.names import is_blank

LENGTH = "length"
PASSED_OVER = "passed over"
"""The role of what a format has by its definition, and which says nothing about routes."""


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


class LinkRow(NamedTuple):
    """A link as its file gives it."""

    source: Node
    target: Node
    values: Mapping[Any, object]
    """Its cells or attributes, by title."""
    line: int | None = None
    way: Way | None = None
    """Where the format itself tells, as a drawing's arrowheads do."""


@dataclass
class Draft:
    """A network before its ids, cost, directions and risk groups are settled. The rows are kept column by column."""

    name: str
    sources: Sequence[Node] = ()
    targets: Sequence[Node] = ()
    ids: Sequence[str] = ()
    """Each row's position in the file, from "1", until a column of ids is found."""
    ids_repeat: bool = False
    lines: Sequence[int | None] = ()
    ways: Sequence[Way | None] = ()
    courses: Sequence[Course] = ()
    """On a map, each row's line."""
    ports: Sequence[tuple[str, str]] = ()
    """Once the rows are settled, each one's port at its source and at its target, if the file has such columns."""
    snap: float | None = None
    """Within how many metres the ends of lines were made one node, if any were."""
    unnamed: Sequence[Node] = ()
    """The nodes that this made where no named point was near."""
    columns: dict[str, Sequence[object]] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    """What each column that has been taken is for."""
    node_columns: dict[str, list[tuple[Node, object]]] = field(default_factory=dict)
    """For each attribute of the nodes, each node that has it, with its value. A node may be listed again."""
    node_roles: dict[str, str] = field(default_factory=dict)
    """What each of those that has been taken is for."""
    parts: dict[str, str | None] = field(default_factory=dict)
    """The role of whatever else the file holds, such as a section of demands, or None if it has no use."""
    continued: set[int] = field(default_factory=set)
    """The lines that merged cells make a part of the row above."""
    set_aside: Mapping[str, frozenset[int]] = field(default_factory=dict)
    """As in `Text`."""
    stray_sites: list[tuple[str, str]] = field(default_factory=list)
    """The place and the name of each site that has risk groups, but at which no link ends."""
    lists_of_members: list[str] = field(default_factory=list)
    """The sheets that list each risk group's members, which is not read."""
    lists_parallels: bool = False
    """Whether the file says that links with the same ends are meant as parallel links."""
    loose_ids: bool = False
    """Whether the format lets different links have one id."""
    nodes: list[Node] = field(default_factory=list)
    terminals: list[Node] = field(default_factory=list)
    demands: list[dict[str, Any]] = field(default_factory=list)
    elements: dict[str, Equipment] = field(default_factory=dict)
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
    declared: dict[str, str | None] = field(default_factory=dict)
    """The columns that the file itself calls numbers, each with that for the way back, if it has one."""
    separator: str | None = None
    """What lay between the cells, if it was a table."""
    unit: str = "line"
    notes: list[str] = field(default_factory=list)

    def set_ends(self, sources: Sequence[Node], targets: Sequence[Node], lines: Sequence[int | None]) -> None:
        """Begin the rows."""
        self.sources, self.targets, self.lines = sources, targets, lines
        self.ids, self.ways = list(map(str, range(1, len(lines) + 1))), [None] * len(lines)

    def set_rows(self, rows: Sequence[LinkRow]) -> None:
        """Take rows that each have values of their own."""
        keys = dict.fromkeys(chain.from_iterable(row.values for row in rows))
        limits.check_size(self.name, 0, len(rows), "links", len(rows) * len(keys))
        self.set_ends([row.source for row in rows], [row.target for row in rows], [row.line for row in rows])
        self.ways = [row.way for row in rows]
        self.columns = {str(key): [row.values.get(key) for row in rows] for key in keys}

    def describe_node(self, node: Node, attributes: Mapping[Any, object]) -> None:
        """Take a node's attributes."""
        for title, value in attributes.items():
            if not is_blank(value):
                self.node_columns.setdefault(str(title), []).append((node, value))

    def keep(self, positions: Sequence[int]) -> None:
        """Drop all other rows."""
        for name in ("sources", "targets", "ids", "lines", "ways", *["courses"] * bool(self.courses)):
            setattr(self, name, list(map(getattr(self, name).__getitem__, positions)))
        self.columns = {title: [cells[i] for i in positions] for title, cells in self.columns.items()}

    @cached_property
    def ends_may_repeat(self) -> bool:
        """Once the rows are settled, a quick test that is false only if no two have the same ends, in either order."""
        return len(set(map(xor, map(hash, self.sources), map(hash, self.targets)))) < len(self.ids)

    @property
    def free(self) -> list[str]:
        """The titles of the columns that have no role yet."""
        return [title for title in self.columns if title not in self.roles]

    def given(self, role: str) -> list[str]:
        """The titles of the columns that have this role."""
        return [title for title, own in self.roles.items() if own == role]

    def use(self, title: str, role: str) -> Sequence[object]:
        """Give a column its role, and return its cells."""
        self.roles[title] = role
        return self.checked(title)

    def checked(self, title: str) -> Sequence[object]:
        """A column's cells. Raises `InputError` at one that has an error value."""
        cells = self.columns[title]
        if (position := first_error_value(cells)) is not None:
            raise self.error(
                self.lines[position], no_value(f"the {title} of {self.described(position)}", cells[position])
            )
        return cells

    def error(self, line: int | None, cause: str) -> InputError:
        """An error that names the file and the line."""
        return error_at(self.name, line, cause, self.unit)

    def place(self, position: int) -> str:
        """Where a row stands: its line, or else its link."""
        return f"{self.unit} {line}" if (line := self.lines[position]) else f"link {self.ids[position]}"

    def described(self, position: int) -> str:
        """A row as a message names it."""
        return f"link {self.ids[position]} ({self.sources[position]} – {self.targets[position]})"

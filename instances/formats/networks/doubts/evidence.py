"""What the checks look at."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from viapath.instances.formats.networks.columns import Columns
from viapath.instances.model.link import Link, Node


class Evidence:
    """A draft that has been understood, with its nodes, its cost and the risk groups in each column."""

    def __init__(
        self,
        columns: Columns,
        nodes: Sequence[Node],
        cost: str,
        groups: Mapping[str, frozenset[str]],
        joinable: Mapping[int, Link],
    ) -> None:
        self.draft, self.columns, self.cost, self.groups_under = columns.draft, columns, cost, groups
        self.joinable = joinable
        """The links by their rows' positions, unless opposite rows are meant to stay apart."""
        self._nodes, self.names = nodes, list(map(str, nodes))
        self.groups = sorted(frozenset[str]().union(*groups.values()))

    @cached_property
    def nodes(self) -> Mapping[str, Node]:
        """The nodes by their `names`."""
        return dict(zip(self.names, self._nodes, strict=True))

    def quoted(self, name: str) -> str:
        """A node's name, with the first row that has it if the file has such places."""
        line = self._first_lines.get(self.nodes[name])
        return f'"{name}" ({self.draft.unit} {line})' if line else f'"{name}"'

    @cached_property
    def _first_lines(self) -> Mapping[Node, int | None]:
        rows = list(zip(self.draft.lines, self.draft.sources, self.draft.targets, strict=True))
        return {end: line for line, *ends in reversed(rows) for end in ends}

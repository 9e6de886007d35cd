"""The modes of protection."""

from __future__ import annotations

from enum import StrEnum
from itertools import compress

from viapath.instances.model.expectation import SHARED


class Protection(StrEnum):
    """What the backup path may have in common with the active path."""

    has_backup: bool
    counts_nodes: bool
    """Whether common inner nodes count as sharing. Common links always do."""
    strict: bool
    """Whether sharing is forbidden. Otherwise it is minimised, before the cost."""

    NONE = "none", False, False, False
    NODE = "node", True, True, True
    LINK = "link", True, False, True
    MAX_NODE = "max-node", True, True, False
    MAX_LINK = "max-link", True, False, False

    def __new__(cls, name: str, *traits: bool) -> Protection:
        mode = str.__new__(cls, name)
        mode._value_ = name
        mode.has_backup, mode.counts_nodes, mode.strict = traits
        return mode

    def minimises(self, srlg: bool) -> tuple[str, ...]:
        """The fields of a result that are made as short as they can be, in this order and before the cost."""
        if self.strict or not self.has_backup:
            return ()
        return tuple(compress(SHARED, [self.counts_nodes, True, srlg]))

"""Paths in the network's own names, and what they share."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from viapath.instances.model.amounts import plain_number
from viapath.instances.model.link import Node
from viapath.instances.model.request import plain
from viapath.instances.model.roles import Id, Role
from viapath.instances.wording import Line, format_cost, printable, route


@dataclass(frozen=True)
class Path:
    """A loopless path. `links` holds ids, which tell parallel links apart."""

    nodes: tuple[Node, ...]
    links: tuple[str, ...]
    cost: float
    totals: Mapping[str, float] = field(default_factory=dict, hash=False, compare=False)
    """Its sum of each attribute that the request limits."""

    def __str__(self) -> str:
        return printable(" → ".join(map(str, self.nodes)))

    def described(self, named: Collection[str] = ()) -> str:
        """The path with its sums, and with the ids of the `named` links.

        >>> Path(("a", "b", "c"), ("1", "south"), 7, {"hops": 2}).described({"south"})
        'a → b –[south]→ c  (7; hops 2)'
        """
        steps = route(self.nodes, self.links, named, ("–", "→"))
        totals = ", ".join(f"{name} {format_cost(total)}" for name, total in self.totals.items())
        return f"{steps}  ({format_cost(self.cost)}{totals and '; '}{totals})"

    def to_dict(self) -> dict[str, Any]:
        """The path as a JSON object."""
        row = {"nodes": plain(self.nodes), "links": list(self.links), "cost": plain_number(self.cost)}
        totals = {name: plain_number(total) for name, total in self.totals.items()}
        return row | {"totals": totals} if totals else row


class RoutedPath(NamedTuple):
    """A path of an answer, with the part that it plays there."""

    role: Role
    path: Path
    number: int | None = None
    """Which backup or route it is, from 1, where there are several."""
    service: Id | None = None
    """The member whose route it is. Other paths belong to the result's own service."""

    @property
    def label(self) -> str:
        """What a summary calls it."""
        which = self.number if self.service is None else self.service
        return str(self.role) if which is None else f"{self.role} {which}"


@dataclass(frozen=True, kw_only=True)
class Routing:
    """An active path with its backups: a result's own, or one of its alternatives."""

    cost: float | None = None
    """The active path's cost; with `minimize="total"`, that of all the paths."""
    active: Path | None = None
    backup: Path | None = None
    backups: tuple[Path, ...] = ()
    """Every backup, cheapest first. `backup` is the first."""
    shared_nodes: tuple[Node, ...] = ()
    shared_links: tuple[str, ...] = ()
    shared_groups: tuple[str, ...] | None = None
    """The risk groups on more than one of the paths. None if that is not stated, as in the results of release 0.2.0."""

    def __post_init__(self) -> None:
        if len(self.backups) < 2:
            object.__setattr__(self, "backups", (self.backup,) if self.backup else ())

    @property
    def paths(self) -> tuple[Path, ...]:
        """The active path and then the backups; or a diverse set's routes."""
        return tuple([each.path for each in self.routed])

    @property
    def routed(self) -> list[RoutedPath]:
        """The same paths, each with its role."""
        routed = [RoutedPath(Role.ACTIVE, self.active)] if self.active else []
        for number, backup in enumerate(self.backups, 1):
            routed.append(RoutedPath(Role.BACKUP, backup, number if len(self.backups) > 1 else None))
        return routed

    @property
    def working(self) -> tuple[Path, ...]:
        """Those that carry traffic while nothing has failed: all but the backups."""
        return tuple(each.path for each in self.routed if each.role is not Role.BACKUP)

    def to_dict(self) -> dict[str, Any]:
        """The paths as one JSON object. It has `backups` only if there are several."""
        return {
            "cost": plain_number(self.cost),
            "active": self.active and self.active.to_dict(),
            "backup": self.backup and self.backup.to_dict(),
            **({"backups": [path.to_dict() for path in self.backups]} if len(self.backups) > 1 else {}),
            "shared_nodes": plain(self.shared_nodes),
            "shared_links": list(self.shared_links),
            "shared_groups": plain(self.shared_groups),
        }

    def path_lines(self, named: Collection[str] = ()) -> Iterator[Line]:
        """The lines of a summary that show the paths, with the ids of the `named` links, and what they share."""
        yield from ((each.label, each.path.described(named)) for each in self.routed)
        if len(self.paths) > 1:
            yield "shared", self.sharing

    @property
    def sharing(self) -> str:
        """What the paths share, for people to read."""
        if self.active and self.active == self.backup:
            return "everything: this is the only route for a backup, so nothing is protected"
        ends: dict[str, tuple[Node, Node]] = {}
        for path in reversed(self.paths):
            ends.update(zip(path.links, pairwise(path.nodes), strict=False))
        links = ["{} ({} – {})".format(link, *ends[link]) for link in self.shared_links if link in ends]
        common = {"nodes": self.shared_nodes, "links": links, "risk groups": self.shared_groups}
        parts = [f"{kind} {', '.join(map(str, names))}" for kind, names in common.items() if names]
        return "; ".join(parts) or ("no node or link" if self.shared_groups is None else "nothing")

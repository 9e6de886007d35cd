"""A diverse set in positions, as a method gets it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from viapath.instances.errors import InputError
from viapath.instances.model.diverse_set import DiverseSet
from viapath.instances.model.network import Network
from viapath.instances.model.problem import PathProblem
from viapath.instances.model.protection import Protection


class DiverseProblem(NamedTuple):
    """Several problems without backups, and the rule between them.

    A method answers with an `Outcome` that has one `Solution` for each member, in order, or none at all.
    """

    network: Network
    members: tuple[PathProblem, ...]
    apart: tuple[tuple[int, int], ...]
    """Pairs of places in `members`, the lower first."""
    protect: Protection
    srlg: bool
    shortest: frozenset[int] = frozenset()
    """The members that must take one of their own cheapest routes."""
    free: frozenset[int] = frozenset()
    """The members whose cost does not count, as a backup's does not."""

    @classmethod
    def of(cls, network: Network, request: DiverseSet) -> DiverseProblem:
        """Raise `InputError` if a member names what the network lacks, or contradicts itself."""
        members = []
        for member in request.members:
            try:
                members.append(PathProblem.of(network, member.on(network)))
            except InputError as error:
                raise InputError(f'member "{member.id}": {error}') from None
        if request.srlg and not any(link.srlg for link in network.links):
            hint = network.column_hint("srlg")
            raise InputError(f'srlg was asked for, but no link of {network.name} has an "srlg" attribute.{hint}')
        shortest = frozenset(place for place, member in enumerate(request.members) if member.shortest)
        return cls(network, tuple(members), request.pairs, request.protect, request.srlg, shortest)

    def among(self, kept: Sequence[int]) -> DiverseProblem:
        """The problem of just these members, which are given in rising order."""
        place = {member: i for i, member in enumerate(kept)}
        return self._replace(
            members=tuple(self.members[member] for member in kept),
            apart=tuple((place[i], place[j]) for i, j in self.apart if i in place and j in place),
            shortest=frozenset(place[member] for member in self.shortest if member in place),
            free=frozenset(place[member] for member in self.free if member in place),
        )

    def common_ends(self, first: int, second: int) -> set[int]:
        """The nodes at which both members end, and which they therefore do not share."""
        one, other = self.members[first], self.members[second]
        return {one.source, one.target} & {other.source, other.target}

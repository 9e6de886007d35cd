"""The things that two paths can have in common, in one numbering."""

from collections.abc import Iterable, Sequence

from viapath.instances import Network


class RiskNumbers:
    """A *risk* is a node, a link or, with `srlg`, a risk group. They are numbered in that order, from 0.

    A link counts as being in the groups of its ends too. No link is in those that are `exempt`.
    """

    def __init__(self, network: Network, srlg: bool, exempt: frozenset[str] = frozenset()) -> None:
        self._network = network
        self.first_link, self.first_group = len(network.nodes), len(network.nodes) + len(network.links)
        self.names = sorted(frozenset().union(*network.link_groups) - exempt) if srlg else []
        """Those of the groups, in order."""
        self.groups: dict[int, list[int]] = {}
        """For each link that is in any groups, their numbers."""
        self.members: dict[int, list[int]] = {}
        """For each group's number, its links."""
        self._number = number = {name: risk for risk, name in enumerate(self.names, self.first_group)}
        for position, names in enumerate(network.link_groups if srlg else ()):
            for name in sorted(names - exempt):
                self.groups.setdefault(position, []).append(number[name])
                self.members.setdefault(number[name], []).append(position)

    def numbered(self, groups: Iterable[str]) -> set[int]:
        """The numbers of some groups."""
        return {self._number[name] for name in groups if name in self._number}

    def on_links(self, arcs: Sequence[int]) -> set[int]:
        """The links and groups of some arcs."""
        first, groups = self.first_link, self.groups
        risks = {first + (arc >> 1) for arc in arcs}
        return risks.union(group for arc in arcs for group in groups.get(arc >> 1, ())) if groups else risks

    def links_at(self, risk: int) -> Sequence[int]:
        """The links that a path cannot take if it is to avoid a risk."""
        if risk < self.first_link:
            return self._network.incident[risk]
        return (risk - self.first_link,) if risk < self.first_group else self.members[risk]

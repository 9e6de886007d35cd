"""The one pass that notes what a network's file probably does not mean, whatever its format.

It changes no reading, and its time is linear in the size of the network. A module here looks at one thing.
"""

from collections.abc import Callable, Iterable

from viapath.instances.formats.networks.doubts import costs, groups, lines, names, rows, status
from viapath.instances.formats.networks.doubts.evidence import Evidence
from viapath.instances.model.doubts import Doubt, NoteOnDoubts

_CHECKS: list[Callable[[Evidence], Iterable[Doubt]]] = [
    names.spelt_alike,
    names.alike_but_for_a_domain,
    names.placeholders,
    names.swallowed_rows,
    rows.standing_twice,
    rows.opposite_but_for_ports,
    rows.set_aside,
    status.of_links,
    status.of_nodes,
    groups.marks,
    groups.dittos,
    groups.of_one_end,
    groups.of_no_node,
    groups.listed_by_member,
    groups.by_reference,
    groups.ranges,
    groups.spelt_alike,
    groups.several_in_one,
    costs.running_total,
    lines.near_misses,
    lines.points_side_by_side,
    lines.ends_elsewhere,
    lines.nodes_on_lines,
]
_MOST_NOTED = 3


def find_doubts(evidence: Evidence) -> tuple[list[Doubt], list[str]]:
    """All the doubts, and a note on the first few that each check has found."""
    doubts, notes = list[Doubt](), list[str]()
    for check in _CHECKS:
        if found := list(check(evidence)):
            more = [f"`info --json` lists {len(found) - _MOST_NOTED} more such doubts."] * (len(found) > _MOST_NOTED)
            notes.append(NoteOnDoubts(" ".join([*(doubt.sentence for doubt in found[:_MOST_NOTED]), *more])))
            doubts += found
    return doubts, notes

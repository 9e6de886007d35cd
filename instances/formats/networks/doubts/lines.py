"""The doubts that lines on a map meet where the network has them apart, or do not lead where it has them lead."""

import math
from collections.abc import Iterator
from itertools import pairwise

from viapath.instances.formats.networks.coordinates import EARTH_RADIUS, Position, great_circle
from viapath.instances.formats.networks.doubts.evidence import Evidence
from viapath.instances.formats.networks.snapping import SNAP, in_space
from viapath.instances.model.doubts import Doubt, DoubtKind

_AT_ONCE = 10_000
_NEAR = 5
"""A near miss is up to this many times as far as ends are snapped."""


def near_misses(evidence: Evidence) -> Iterator[Doubt]:
    """Lines that end at no named point, but just out of reach of another node to which none of them leads."""
    draft = evidence.draft
    if not draft.unnamed:
        return
    import numpy as np
    from scipy.spatial import KDTree

    nodes = list(draft.positions)
    tree, loose = KDTree(in_space(draft.positions.values())), in_space(map(draft.positions.__getitem__, draft.unnamed))
    gaps, nearest = tree.query(loose, k=[2, 3], distance_upper_bound=_NEAR * max(draft.snap or 0, SNAP))
    settled = set(map(frozenset, zip(draft.sources, draft.targets, strict=True)))
    for node, *near in zip(draft.unnamed, np.asarray(gaps), np.asarray(nearest), strict=True):
        for gap, other in zip(*near, strict=True):
            if gap < math.inf and (pair := frozenset([node, nodes[other]])) not in settled:
                settled.add(pair)
                sentence = f'A line ends at "{node}", {gap:.0f} m from "{nodes[other]}", and was not joined to it.'
                yield Doubt(DoubtKind.ONE_SITE, f"{sentence} If they meet, say --snap {math.ceil(gap)}.", pair)


def points_side_by_side(evidence: Evidence) -> Iterator[Doubt]:
    """An end snaps to the nearest point, so a manhole beside a site can take one of the site's lines."""
    draft = evidence.draft
    if draft.snap is None:
        return
    import numpy as np
    from scipy.spatial import KDTree

    nodes = [node for node in dict.fromkeys([*draft.sources, *draft.targets]) if node in draft.positions]
    linked = set(map(frozenset, zip(draft.sources, draft.targets, strict=True)))
    places = in_space(map(draft.positions.__getitem__, nodes))
    gaps, nearest = KDTree(places).query(places, k=2, distance_upper_bound=draft.snap)
    for (_, gap), two in zip(np.asarray(gaps), np.asarray(nearest), strict=True):
        if gap < math.inf and (pair := frozenset(nodes[i] for i in two)) not in linked:
            linked.add(pair)
            sentence = f'Lines end at "{nodes[two[0]]}" and at "{nodes[two[1]]}", which are {gap:.0f} m apart.'
            yield Doubt(DoubtKind.ONE_SITE, f"{sentence} If they are one site, delete one of the two points.", pair)


def ends_elsewhere(evidence: Evidence) -> Iterator[Doubt]:
    """A line that names one node as its end, but is drawn to another."""
    draft = evidence.draft
    reach = _NEAR * max(draft.snap or 0, SNAP)
    astray = [
        (row, node, course[side])
        for row, course in enumerate(draft.courses)
        for node, side in ((draft.sources[row], 0), (draft.targets[row], -1))
        if course and node in draft.positions and 1000 * great_circle(draft.positions[node], course[side]) > reach
    ]
    if not astray:
        return
    import numpy as np
    from scipy.spatial import KDTree

    nodes, tree = list(draft.positions), KDTree(in_space(draft.positions.values()))
    gaps, nearest = tree.query(in_space(tip for *_, tip in astray), distance_upper_bound=SNAP)
    for (row, node, _), gap, other in zip(astray, np.asarray(gaps), np.asarray(nearest), strict=True):
        if gap < math.inf:
            sentence = f'The line of {draft.described(row)} leads to "{nodes[other]}", not, as read, to "{node}".'
            yield Doubt(DoubtKind.NOT_THERE, sentence, links=frozenset([draft.ids[row]]))


def nodes_on_lines(evidence: Evidence) -> Iterator[Doubt]:
    """A line that ends on the middle of another, or a site that a line passes. Only snapped ends are in doubt."""
    draft = evidence.draft
    if draft.snap is None:
        return
    from scipy.spatial import KDTree

    nodes, seen = [node for node in evidence.nodes.values() if node in draft.positions], set()
    tree = KDTree(in_space(map(draft.positions.__getitem__, nodes)))
    segments = [(row, *ends) for row, course in enumerate(draft.courses) for ends in pairwise(course)]
    for first in range(0, len(segments), _AT_ONCE):
        rows, starts, ends = zip(*segments[first : first + _AT_ONCE], strict=True)
        tails, heads = in_space(starts), in_space(ends)
        radii = 0.55 * ((heads - tails) ** 2).sum(axis=1) ** 0.5 + draft.snap
        for row, start, end, near in zip(
            rows, starts, ends, tree.query_ball_point((tails + heads) / 2, radii), strict=True
        ):
            for node in map(nodes.__getitem__, sorted(near)):
                is_new = node not in (draft.sources[row], draft.targets[row]) and (row, node) not in seen
                if is_new and _distance(draft.positions[node], start, end) <= draft.snap + 0.01:
                    seen.add((row, node))
                    tips = draft.courses[row][0], draft.courses[row][-1]
                    if any(1000 * great_circle(draft.positions[node], tip) <= draft.snap for tip in tips):
                        continue  # it lies beside the node at that end
                    sentence = (
                        f'"{node}" lies on the middle of {draft.described(row)}, and was not joined to it. '
                        "If they meet, split the line there."
                    )
                    yield Doubt(DoubtKind.ONE_SITE, sentence, frozenset([node]), frozenset([draft.ids[row]]))


def _distance(point: Position, start: Position, end: Position) -> float:
    """In metres, from a point to a segment that is straight in longitude and latitude, as RFC 7946 has it."""
    squeeze = math.cos(math.radians(point[1]))
    tail = complex(math.remainder(start[0] - point[0], 360) * squeeze, start[1] - point[1])
    along = complex(math.remainder(end[0] - start[0], 360) * squeeze, end[1] - start[1])
    share = min(max((-tail / along).real, 0), 1) if along else 0
    return 1000 * EARTH_RADIUS * math.radians(abs(tail + share * along))

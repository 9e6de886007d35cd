"""The point of each node and the line of each link, for pictures and for the page alike."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from viapath.drawing.antimeridian import nearest_turn
from viapath.drawing.embedding import Floats
from viapath.drawing.layout import has_map, link_ends, place
from viapath.instances import Network


class Geometry:
    """Nodes and links go by their positions in the network. `focus` and `marked` are those that must be seen."""

    def __init__(self, network: Network, focus: Sequence[int] = (), marked: Sequence[int] = ()) -> None:
        self.on_globe = network.geographic and network.derived(has_map)
        self.points = place(network, focus, marked)
        """NaN for a node that is not drawn."""
        self._ends = ends = network.derived(link_ends)
        self.chords = self.points[ends]
        """Each link's two points."""
        self.drawn = ~np.isnan(self.chords).any(axis=(1, 2)) & (ends[:, 0] != ends[:, 1])
        self.curves = self._curves()
        """The lines of the links that are not just their chords."""
        for name, course in network.courses.items() if self.on_globe else ():
            if len(course) > 2 and self.drawn[link := network.link_index[name]]:
                self.curves[link] = _along(np.array(course), *self.chords[link])

    def lines(self, link: int) -> list[Floats]:
        """A link's line from its source on. One that leaves the map at an edge has a second, at the other."""
        return self.curves.get(link, [self.chords[link]]) if self.drawn[link] else []

    def _curves(self) -> dict[int, list[Floats]]:
        low, high = np.sort(self._ends).astype(np.int64).T
        _, pair, links_of_pair = np.unique(low * len(self.points) + high, return_inverse=True, return_counts=True)
        round_the_back = self.on_globe & (abs(self.chords[:, 0, 0] - self.chords[:, 1, 0]) > 180)
        bundles = defaultdict(list)
        for link in np.flatnonzero(self.drawn & ((links_of_pair[pair] > 1) | round_the_back)).tolist():
            bundles[low[link], high[link]].append(link)
        curves = {}
        for (first, second), links in bundles.items():
            start, end = self.points[first], self.points[second]
            turn = np.array([nearest_turn(start[0], end[0]) if self.on_globe else 0, 0])
            for i, link in enumerate(links):
                curve = _curve(start, end + turn, (2 * i + 1) / len(links) - 1)
                curve = curve if self._ends[link, 0] == first else curve[::-1]
                curves[link] = [curve, curve - turn] if turn[0] else [curve]
        return curves


def _along(course: Floats, start: Floats, end: Floats) -> list[Floats]:
    """A link's real course, between the points of its two nodes."""
    line = np.vstack([start, course[1:-1], end])
    line[:, 0] = np.unwrap(line[:, 0], period=360)
    turn = np.array([nearest_turn(line[-1, 0], end[0]), 0])
    return [line, line - turn] if turn[0] else [line]


def _curve(start: Floats, end: Floats, bend: float) -> Floats:
    """A straight line, or an arc that keeps parallel links apart."""
    along = np.linspace(0, 1, 12 if bend else 2)[:, None]
    across = np.array([start[1] - end[1], end[0] - start[0]])
    return np.asarray(start + along * (end - start) + 0.6 * bend * along * (1 - along) * across)

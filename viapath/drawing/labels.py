"""Names beside their nodes, where they cover no other name and no marker. Lengths are in pixels unless said."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from numpy.typing import NDArray

from viapath.drawing.antimeridian import Point
from viapath.drawing.embedding import Floats
from viapath.drawing.styles import Style

_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_GAPS = np.array([1.5, 10, 20, 32, 48, 70, 100, 140])
"""Points between a marker and its name. Beyond the first, a thin line joins them."""
_PRICE_PER_GAP = 1.2
"""What a point of distance weighs, beside a point of a line of width 1 that the name would lie on."""
_PRICE_OF_DOUBT = 40
"""The weight of standing as near to another node, or of a joining line that runs through another name."""
_MARGIN = 1.0


class Label(NamedTuple):
    """A node's name."""

    text: str
    at: Point
    radius: float
    """That of the node's marker, in points."""
    style: Style
    reach: float
    """How many points from the marker it may stand. If there is no room within that, it is left out."""


class Labeller:
    """Gives each name in turn the free place that hides the least of the lines, and is nearest to its node."""

    def __init__(self, ax: Axes) -> None:
        self._ax, self._pixels = ax, ax.figure.dpi / 72
        self._taken = np.empty((0, 4))
        """Boxes: left, bottom, right and top."""
        self._names = np.empty((0, 4))
        self._markers = np.empty((0, 2))
        self._ink = np.empty((0, 3))
        """Points on the lines, each with the weight of covering it."""

    def keep_clear(self, points: Floats, radius: float) -> None:
        """Let no name touch markers of this radius, in points."""
        centres, reach = self._ax.transData.transform(points), radius * self._pixels
        self._taken = np.r_[self._taken, np.c_[centres - reach, centres + reach]]
        self._markers = np.unique(np.r_[self._markers, centres], axis=0)

    def spare(self, lines: Sequence[Floats], weight: float) -> None:
        """Prefer places off these lines, by `weight` for each point of their length. Dots count as short lines."""
        ink = []
        for line in map(self._ax.transData.transform, lines):
            along = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
            steps = np.linspace(0, along[-1], min(int(along[-1] / 2 / self._pixels) + 1, 500))
            ink.append(np.c_[np.interp(steps, along, line[:, 0]), np.interp(steps, along, line[:, 1])])
        points = np.concatenate([np.empty((0, 2)), *ink])
        points = points[_within(points, np.array([self._ax.bbox.extents]))[0]]
        self._ink = np.r_[self._ink, np.c_[points, np.full(len(points), 2 * weight)]]

    def place(self, label: Label) -> None:
        """Write the name, if there is room for it."""
        ax, pixels = self._ax, self._pixels
        halo = [patheffects.withStroke(linewidth=2.5, foreground="white")]
        look = {"ha": "center", "va": "center", "zorder": 10, "path_effects": halo, "in_layout": False, **label.style}
        text = ax.annotate(label.text, label.at, (0, 0), textcoords="offset points", **look)
        half, node = np.array(text.get_window_extent().size) / 2 + _MARGIN * pixels, ax.transData.transform(label.at)
        gaps = np.repeat(_GAPS[label.reach >= _GAPS], len(_SIDES))
        sides = np.resize(_SIDES, (len(gaps), 2))
        slant = np.where(sides.all(1) & (gaps > _GAPS[0]), 0.7, 1)
        nearest = sides * ((label.radius + gaps * slant) * pixels)[:, None]
        centres = node + nearest + sides * half
        boxes = np.c_[centres - half, centres + half]
        (left, bottom, right, top), taken = boxes.T[:, :, None], self._taken.T
        free = ~((left < taken[2]) & (taken[0] < right) & (bottom < taken[3]) & (taken[1] < top)).any(1)
        free &= (boxes[:, :2] >= ax.bbox.min).all(1) & (boxes[:, 2:] <= ax.bbox.max).all(1)
        if not free.any():
            text.remove()
            return
        ink = self._ink[_within(self._ink, np.array([[*boxes[:, :2].min(0), *boxes[:, 2:].max(0)]]))[0]]
        price = _within(ink, boxes) @ ink[:, 2] + _PRICE_PER_GAP * gaps + sides.all(1)
        price += _PRICE_OF_DOUBT * self._doubts(node, nearest, boxes, joined=gaps > _GAPS[0])
        best = int(np.where(free, price, np.inf).argmin())
        text.set_position((centres[best] - node) / pixels)
        self._taken, self._names = (np.r_[known, boxes[[best]]] for known in (self._taken, self._names))
        if gaps[best] > _GAPS[0]:
            leader = np.array([label.at, ax.transData.inverted().transform(node + nearest[best])])
            ax.plot(*leader.T, color="#555555", linewidth=0.5, zorder=5.5)
            self.spare([leader], 3)

    def _doubts(self, node: Floats, nearest: Floats, boxes: Floats, joined: NDArray[np.bool_]) -> Floats:
        """For each place, whether a reader could take the name for another node's."""
        others = self._markers[np.hypot(*(self._markers - node).T) > self._pixels]
        apart = np.maximum(np.maximum(boxes[:, None, :2] - others, others - boxes[:, None, 2:]), 0)
        rivalled = (np.linalg.norm(apart, axis=2) < 1.4 * np.hypot(*nearest.T)[:, None]).any(1)
        leaders = node + nearest[:, None] * np.linspace(0, 1, 12)[:, None]
        crossed = _within(leaders.reshape(-1, 2), self._names).any(0).reshape(len(boxes), -1).any(1)
        return np.where(joined, crossed, rivalled).astype(float)


def _within(points: Floats, boxes: Floats) -> NDArray[np.bool_]:
    """For each box, which points it holds."""
    (left, bottom, right, top), x, y = boxes.T[:, :, None], points[:, 0], points[:, 1]
    return np.asarray((left <= x) & (x <= right) & (bottom <= y) & (y <= top))

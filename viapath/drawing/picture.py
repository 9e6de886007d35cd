"""A scene, drawn on its network with matplotlib."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.path import Path

from viapath.drawing import styles
from viapath.drawing.embedding import Floats
from viapath.drawing.fonts import Lettering
from viapath.drawing.geometry import Geometry
from viapath.drawing.labels import Label, Labeller
from viapath.drawing.landmarks import close_up, landmarks
from viapath.drawing.layout import WHOLE_UP_TO, has_map
from viapath.drawing.roles import BANS
from viapath.drawing.scene import Scene, Trace
from viapath.drawing.styles import Style
from viapath.explaining import Explanation
from viapath.instances import Network, Result
from viapath.instances.model.link import Node
from viapath.instances.model.routes import arcs_along

_LEAST_AREA, _FEW_NAMES = 44.0, 36
"""Square inches of map, and the names that they hold."""
_ALL_NAMED_UP_TO = 60
_MOST_LABELS = 150
_REACH = math.inf, 32, 10
"""How far a name may stand from its node, in the order of `styles.NAMES`."""
_LONGEST_NAME = 40
_CROWD = 2000
"""With more nodes in view, they get no dots, and the links are a fine mesh. Alone, the network gets a close-up."""
_CLOSE_UP_WIDTH = 7.0


class Picture:
    """Works out where everything goes, and then draws it."""

    def __init__(self, network: Network, subject: Result | Explanation | None) -> None:
        self._network, self._scene = network, Scene.of(network, subject)
        self._roles = roles = self._scene.roles
        marked = [network.link_index[i] for i, played in roles.links.items() if set(played) - {*BANS}]
        playing = [network.node_index[node] for node in roles.nodes]
        focus = list(dict.fromkeys([*playing, *(end for link in marked for end in network.ends[link])]))
        self._geometry = geometry = Geometry(network, focus, marked)
        placed = np.flatnonzero(~np.isnan(geometry.points[:, 0]))
        zoomed = bool(focus) and network.derived(has_map) and len(network.nodes) > WHOLE_UP_TO
        framed = geometry.points[focus if zoomed else placed] if len(placed) else np.zeros((1, 2))
        winding = (
            link for link in (marked if zoomed else geometry.curves) if network.links[link].id in network.courses
        )
        framed = np.vstack([framed, *(line for link in winding for line in geometry.lines(link)[:1])])
        low, high = framed.min(0), framed.max(0)
        self._centre = (low + high) / 2
        shrinking = max(math.cos(math.radians(self._centre[1])), 0.2) if geometry.on_globe else 1
        self._stretch = np.array([1, 1 / shrinking])
        """What a unit of x and of y measure on the paper."""
        extent = (high - low) * self._stretch
        self._extent = extent + (extent.max() * (0.2 if zoomed else 0.14) or 1.0)
        reach = self._extent.max() / self._stretch
        self._nodes = placed[(abs(geometry.points[placed] - self._centre) <= reach).all(1)]
        """Those that may come into view, whatever the shape of the axes. So too the links."""
        tails, heads = geometry.chords[:, 0] - self._centre, geometry.chords[:, 1] - self._centre
        near = (np.minimum(tails, heads) <= reach) & (np.maximum(tails, heads) >= -reach)
        self._links = np.flatnonzero(geometry.drawn & near.all(1))
        self._crowded = len(self._nodes) > _CROWD
        self._named = self._worth_naming(playing)

    def _worth_naming(self, playing: list[int]) -> list[int]:
        if len(self._network.nodes) <= (_ALL_NAMED_UP_TO if playing else _MOST_LABELS):
            return sorted(self._nodes.tolist(), key=self._rank)
        if not playing:
            return landmarks(self._network, self._geometry.points)
        ranked = sorted(playing, key=self._rank)
        if self._crowded and len(ranked) > _MOST_LABELS:
            ranked = [node for node in ranked if self._rank(node) == 0]
        return ranked[:_MOST_LABELS]

    @property
    def size(self) -> tuple[float, float]:
        """Inches for a figure of its own: of the map's shape, and larger where there is much to name."""
        area = _LEAST_AREA * min(max((len(self._named) or _MOST_LABELS) / _FEW_NAMES, 1), 2.25)
        shape = min(max(self._extent[0] / self._extent[1], 0.8), 2.6)
        return max(math.sqrt(area * shape), 7.5), math.sqrt(area / shape) + 1.2

    def figure(self) -> Figure:
        """A figure of its own, made without pyplot and so without a display."""
        figure = Figure(figsize=self.size, layout="constrained")
        FigureCanvasAgg(figure)  # it keeps one renderer, where each name that is measured would make its own
        if self._roles.nodes or not self._crowded:
            self.draw(figure.add_subplot())
            return figure
        figure.set_figwidth(self.size[0] + _CLOSE_UP_WIDTH)
        whole, detail = figure.subplots(1, 2, width_ratios=[self.size[0], _CLOSE_UP_WIDTH])
        detail.set_axis_off()
        self.draw(whole)
        whole.plot(*self._geometry.points[self._named[0]], **styles.CLOSE_UP)
        Picture(close_up(self._network, self._named[0]), None).draw(detail)
        return figure

    def draw(self, ax: Axes) -> None:
        """Draw into the axes, with a title and a legend. Names come last, when the scale is settled."""
        scene = self._scene
        names = (_name(self._network.nodes[node]) for node in self._named)
        lettering = Lettering([scene.title, *names, *(trace.legend for trace in scene.traces)])
        legend = [Line2D([], [], **trace.style, label=lettering(trace.legend)) for trace in scene.traces]
        legend += self._draw_links(ax) + self._draw_nodes(ax)
        ax.set_title(
            lettering(scene.title), fontsize=9.5 if "\n" in scene.title else 11, **lettering.style(scene.title)
        )
        if legend:
            columns = 3 if max(len(str(entry.get_label())) for entry in legend) < 30 else 2
            for text in ax.legend(handles=legend, ncols=columns, **styles.LEGEND).texts:
                text.set(**lettering.style(text.get_text()))
        self._frame(ax)
        _draw_arrows(ax, self._one_way(), styles.ONE_WAY["markerfacecolor"], points=6, zorder=1.5)
        labeller = Labeller(ax)
        for trace in scene.traces:
            labeller.spare(self._draw_trace(ax, trace), trace.style["linewidth"])
        self._draw_names(labeller, lettering)

    def _lines(self, role: str) -> list[Floats]:
        """Those of the links with a role, or for "" of all. A crowd is left to `_draw_mesh`."""
        links = [self._network.link_index[i] for i, played in self._roles.links.items() if role in played]
        if not role and not self._crowded:
            links = self._links.tolist()
        return [line for link in links for line in self._geometry.lines(link)]

    def _points(self, role: str) -> Floats:
        """Those of the nodes with a role, or for "" of all. In a crowd, only the nodes that are named get dots."""
        nodes = [self._network.node_index[node] for node, played in self._roles.nodes.items() if role in played]
        if not role:
            nodes = self._named if self._crowded else self._nodes.tolist()
        elif self._crowded and role in styles.ON_A_PATH:
            nodes = [node for node in nodes if node in self._named]
        return self._geometry.points[nodes]

    def _one_way(self) -> list[Floats]:
        costs = self._network.arc_costs
        links = [] if self._crowded else [link for link in self._links.tolist() if costs[2 * link + 1] == math.inf]
        return [line for link in links for line in self._geometry.lines(link)]

    def _draw_links(self, ax: Axes) -> list[Line2D]:
        legend = []
        if self._crowded:
            self._draw_mesh(ax)
        for role, style in styles.LINKS.items():
            if lines := self._lines(role):
                _draw_lines(ax, lines, style)
                if role:
                    legend.append(Line2D([], [], **style, label=styles.caption(role, "link")))
        if self._one_way():
            legend.append(Line2D([], [], **styles.LINKS[""], **styles.ONE_WAY, label="one-way link"))
        return legend

    def _draw_mesh(self, ax: Axes) -> None:
        """The links in a few compound paths, as pixels even in a vector file, and so thin that paper shows between."""
        geometry = self._geometry
        chords = geometry.chords[np.setdiff1d(self._links, list(geometry.curves), assume_unique=True)]
        curves = [line for lines in geometry.curves.values() for line in lines]
        chords = np.concatenate([chords, *(np.stack([line[:-1], line[1:]], axis=1) for line in curves)])
        length = np.hypot(*(np.diff(chords, axis=1)[:, 0] * self._stretch).T).sum() / self._extent.max()
        style = styles.mesh(length, behind_paths=bool(self._roles.nodes))
        batches = np.array_split(chords, 1 + len(chords) // _CROWD)
        paths = [Path(some.reshape(-1, 2), np.tile([Path.MOVETO, Path.LINETO], len(some))) for some in batches]
        ax.add_collection(PathCollection(paths, **style), autolim=False)

    def _draw_nodes(self, ax: Axes) -> list[Line2D]:
        legend = []
        for role, style in styles.NODES.items():
            if len(points := self._points(role)):
                look = {"linestyle": "none", "markeredgewidth": 1.3, "label": styles.caption(role, "node"), **style}
                lines = ax.plot(*points.T, **look)
                legend += lines if role and role not in styles.ON_A_PATH else []
        return legend

    def _draw_trace(self, ax: Axes, trace: Trace) -> list[Floats]:
        """Where direction matters in the network, a path has arrows."""
        arcs, costs = arcs_along(self._network, trace.path), self._network.arc_costs
        lines = [line[:: -1 if arc % 2 else 1] for arc in arcs for line in self._geometry.lines(arc // 2)]
        if trace.lane:
            lines = [_shifted(ax, line, trace.lane) for line in lines]
        elif costs[::2] != costs[1::2]:
            _draw_arrows(ax, lines, trace.style["color"], points=13, zorder=trace.style["zorder"])
        _draw_lines(ax, _joined(lines), trace.style)
        return lines

    def _frame(self, ax: Axes) -> None:
        """Fill the room that the title and the legend leave."""
        ax.set_axis_off()
        if isinstance(figure := ax.figure.figure, Figure) and (engine := figure.get_layout_engine()):
            engine.execute(figure)
        room = ax.bbox.size
        half = room * (self._extent / room).max() / self._stretch / 2
        (left, bottom), (right, top) = self._centre - half, self._centre + half
        ax.set(xlim=(left, right), ylim=(bottom, top), aspect=self._stretch[1])

    def _rank(self, node: int) -> int:
        played = set(self._roles.nodes.get(self._network.nodes[node], ()))
        return 0 if played - styles.ON_A_PATH else 1 if played or not self._roles.nodes else 2

    def _draw_names(self, labeller: Labeller, lettering: Lettering) -> None:
        if not self._named:
            return
        for role, style in styles.LINKS.items():
            labeller.spare(self._lines(role), style["linewidth"] if role else 0.15)
        for role in styles.NODES:
            if role or len(self._named) == len(self._points(role)):
                labeller.keep_clear(self._points(role), _radius([role]))
            else:  # among a crowd of nameless dots, a name near its node matters more than a dot
                labeller.spare([np.array([point]) for point in self._points(role)], 3)
        for node in self._named:
            name, (x, y) = self._network.nodes[node], self._geometry.points[node].tolist()
            rank, radius = self._rank(node), _radius(["", *self._roles.nodes.get(name, ())])
            style = styles.NAMES[rank] | lettering.style(_name(name))
            labeller.place(Label(lettering(_name(name)), (x, y), radius, style, _REACH[rank]))


def _name(node: Node) -> str:
    name = " ".join(str(node).split())
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 11]}…{name[-10:]}"


def _radius(roles: Iterable[str]) -> float:
    """How many points the largest of these markers reaches from its node. A diamond's size is that of its side."""
    sizes = (styles.NODES[role]["markersize"] * (1.42 if styles.NODES[role]["marker"] == "D" else 1) for role in roles)
    return float(max(sizes)) / 2 + 0.7


def _joined(lines: list[Floats]) -> list[Floats]:
    """Lines that go on from each other as one, so that dashes show however short the links are."""
    runs: list[list[Floats]] = []
    for line in lines:
        if runs and (runs[-1][-1][-1] == line[0]).all():
            runs[-1].append(line[1:])
        else:
            runs.append([line])
    return [np.concatenate(run) for run in runs]


def _shifted(ax: Axes, line: Floats, points: float) -> Floats:
    """The line, moved to its left."""
    pixels = ax.transData.transform(line)
    x, y = pixels[-1] - pixels[0]
    shift = np.array([-y, x]) / (math.hypot(x, y) or 1) * points * ax.figure.dpi / 72
    return np.asarray(ax.transData.inverted().transform(pixels + shift))


def _draw_lines(ax: Axes, lines: list[Floats], style: Style) -> None:
    ax.add_collection(LineCollection(lines, **style, capstyle="butt" if "linestyle" in style else "round"))


def _draw_arrows(ax: Axes, lines: list[Floats], colour: str, points: float, zorder: float) -> None:
    """An arrowhead in the middle of each line that is long enough for one."""
    least = 3 * points * ax.figure.dpi / 72
    if not (lines := [line for line in lines if math.dist(*ax.transData.transform(line[[0, -1]])) > least]):
        return
    before, after = (np.array([line[len(line) // 2 + step] for line in lines]) for step in (-1, 0))
    middle, along = (before + after) / 2, after - before
    head: Style = {"headwidth": 8, "headlength": 10, "headaxislength": 8, "width": points / 720, "units": "inches"}
    head |= {"scale": 72 / points, "scale_units": "inches"}
    along /= np.hypot(*along.T)[:, None]
    ax.quiver(*middle.T, *along.T, angles="xy", pivot="mid", color=colour, zorder=zorder, **head)

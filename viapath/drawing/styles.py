"""How each role looks. Each has a line style or a marker of its own, so colour is never needed."""

from typing import Any, TypeAlias

Style: TypeAlias = dict[str, Any]

_BLUE, _ORANGE, _RED = "#12356e", "#e07b00", "#d0002a"

LINKS: dict[str, Style] = {
    "": {"color": "#c4c4c4", "linewidth": 0.8, "zorder": 1},
    "shared": {"color": "#f3c6c6", "linewidth": 12, "zorder": 2},
    "shared-group": {"color": "#e3d5f2", "linewidth": 16, "zorder": 1.8},
    "mandatory": {"color": _BLUE, "linewidth": 7.5, "zorder": 3},
    "avoided": {"color": "#555555", "linewidth": 1.6, "linestyle": ":", "zorder": 3},
    "banned": {"color": "#a05252", "linewidth": 1.2, "linestyle": (0, (1, 2.5)), "zorder": 3},
    "banned-one-way": {"color": "#a05252", "linewidth": 1.2, "linestyle": (0, (4, 2, 1, 2)), "zorder": 5.5},
    "conflict": {"color": _RED, "linewidth": 14, "linestyle": (0, (0.15, 0.2)), "zorder": 2.5},
}
NODES: dict[str, Style] = {
    "": {"marker": "o", "markersize": 3, "color": "#9a9a9a", "zorder": 2},
    "alternative": {"marker": "o", "markersize": 4.5, "color": "#444444", "markerfacecolor": "white", "zorder": 6},
    "backup": {"marker": "o", "markersize": 5.5, "color": _ORANGE, "markerfacecolor": "white", "zorder": 6},
    "active": {"marker": "o", "markersize": 6, "color": _BLUE, "zorder": 6},
    "route": {"marker": "o", "markersize": 5.5, "color": "#222222", "markerfacecolor": "white", "zorder": 6},
    "source": {"marker": "^", "markersize": 14, "color": "white", "markerfacecolor": "black", "zorder": 8},
    "target": {"marker": "s", "markersize": 12, "color": "white", "markerfacecolor": "black", "zorder": 8},
    "mandatory": {"marker": "D", "markersize": 9, "color": "black", "markerfacecolor": "#ffe14d", "zorder": 7},
    "shared": {"marker": "o", "markersize": 17, "color": "#b00020", "markerfacecolor": "none", "zorder": 7},
    "avoided": {"marker": "X", "markersize": 10, "color": "#555555", "zorder": 7},
    "conflict": {"marker": "s", "markersize": 19, "color": _RED, "markerfacecolor": "none", "zorder": 7},
}
ON_A_PATH = {"alternative", "backup", "active", "route"}
"""The roles of nodes that a path's own line explains."""

_ACTIVE: Style = {"color": _BLUE, "linewidth": 3, "zorder": 4}
_DASHED: list[Style] = [
    {"color": colour, "linewidth": 2.2, "linestyle": (0, dashes), "zorder": 5}
    for colour, dashes in (
        (_ORANGE, (2.5, 1.5)),
        ("#009e73", (5, 1.2, 1, 1.2)),
        ("#b0479a", (1, 1)),
        ("#2a9fd6", (7, 2)),
        ("#a33b00", (1, 2.5)),
        ("#b59a00", (5, 1.2, 1, 1.2, 1, 1.2)),
        ("#555555", (3.5, 3.5)),
    )
]
PATHS = {"active": [_ACTIVE], "backup": _DASHED, "route": [_ACTIVE, *_DASHED]}
"""For each role, the lines that its paths take in turn."""
UNMET: Style = {"color": "#8b94a0", "linewidth": 2}
"""What changes in the line of a path that does not meet the request."""
BESIDE: list[tuple[float, Style]] = [
    (lane, {"color": colour, "linewidth": 1.4, "linestyle": dashes, "zorder": 5})
    for lane, colour, dashes in (
        (3.5, "#009e73", "-"),
        (-3.5, "#8e44ad", (0, (5, 1.5))),
        (6, "#2a9fd6", (0, (1.2, 1.2))),
        (-6, "#d6459b", (0, (6, 1.5, 1, 1.5))),
        (8.5, "#555555", (0, (2.5, 2.5))),
    )
]
"""Further paths run beside their links, each in a lane that lies this many points to the left."""

NAMES: list[Style] = [
    {"fontsize": 9.5, "color": "black", "weight": "bold"},
    {"fontsize": 8, "color": "#222222"},
    {"fontsize": 7.5, "color": "#6f6f6f"},
]
"""For the nodes that the request names, for those on a path, and for the rest."""

ONE_WAY: Style = {"marker": ">", "markersize": 5, "markerfacecolor": "#8c8c8c", "markeredgewidth": 0}
CLOSE_UP: Style = {"marker": "o", "markersize": 7, "markeredgewidth": 2, "color": _RED, "markerfacecolor": "none"}
LEGEND: Style = {
    "loc": "upper center",
    "bbox_to_anchor": (0.5, 0),
    "frameon": False,
    "fontsize": 9,
    "handlelength": 3,
    "labelspacing": 1.1,
}


def mesh(length: float, behind_paths: bool) -> Style:
    """For a crowd of links, whose `length` in all is given in widths of the map. The longer, the finer."""
    colour = "#b4b4b4" if behind_paths else "#4f6f9f"
    width = min(max(130 / (length or 1), 0.02), 0.5)
    return {"edgecolor": colour, "facecolor": "none", "linewidth": width, "snap": False, "rasterized": True}


def caption(role: str, kind: str) -> str:
    """What the legend calls a node or a link of this role."""
    unusual = {
        "conflict": f"{kind} in the conflict",
        "banned-one-way": "link banned one way",
        "shared-group": "link in a shared risk group",
    }
    return role if role in ("source", "target") else unusual.get(role, f"{role} {kind}")

"""Which ends of lines are one place. Distances are in metres, and a k-d tree finds what is near."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING

from viapath.instances.errors import InputError
from viapath.instances.formats import limits
from viapath.instances.formats.networks.coordinates import EARTH_RADIUS, Course, Position, great_circle

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

SNAP = 10.0
"""Unless --snap says otherwise."""

_MOST_PARTS_SORTED = 200


def in_space(positions: Iterable[Position]) -> NDArray[np.float64]:
    """Points on the globe in three dimensions, where neither the poles nor the antimeridian are special."""
    import numpy as np

    x, y = np.radians(np.array(list(positions), np.float64).reshape(-1, 2)).T
    return 1000 * EARTH_RADIUS * np.column_stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)])


def snapped(tips: Sequence[Position], sites: Mapping[str, Position], reach: float) -> list[str]:
    """The name of the node at each end of a line.

    An end belongs to the nearest site within reach. Other ends are one node with those within reach of them, and with
    theirs in turn. That node is a site if one of its ends touches an end of that site.
    """
    import numpy as np
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    places, names, reach = list(dict.fromkeys(tips)), list(sites), reach + 1e-6
    tree = KDTree(points := in_space(places))
    if tree.count_neighbors(tree, reach) > limits.MAX_VALUES:
        raise InputError(f"too many ends of lines lie within {reach:g} m of each other. Give a smaller --snap.")
    nearest = KDTree(in_space(sites.values())).query(points, distance_upper_bound=reach)[1]
    is_free, pairs = np.asarray(nearest) == len(names), tree.query_pairs(reach, output_type="ndarray")
    free = pairs[is_free[pairs].all(axis=1)]
    touching = coo_array((np.ones(len(free)), (free[:, 0], free[:, 1])), shape=(len(places), len(places)))
    cluster, site = connected_components(touching, directed=False)[1].tolist(), np.asarray(nearest).tolist()
    named: dict[int, str] = {cluster[i]: names[site[i]] for i in np.flatnonzero(~is_free).tolist()}
    for one, other in sorted(pairs[is_free[pairs].sum(axis=1) == 1].tolist()):
        loose, held = (one, other) if is_free[one] else (other, one)
        named.setdefault(cluster[loose], names[site[held]])
    digits = 5 if reach > 2 else 12  # enough to tell two nodes apart
    found = {
        place: named.setdefault(own, _coordinates(place, digits)) for place, own in zip(places, cluster, strict=True)
    }
    return [found[tip] for tip in tips]


def _coordinates(position: Position, digits: int) -> str:
    """A name that needs no quotes on a command line."""
    x, y = (f"{abs(degrees):.{digits}f}".rstrip("0").rstrip(".") for degrees in position)
    return f"{y}{'NS'[position[1] < 0]}_{x}{'EW'[position[0] < 0]}"


def chained(parts: Sequence[Sequence[Position]]) -> tuple[Course, float]:
    """One line made of parts in any order and direction, and the widest gap that this bridges."""
    if len(parts) < 2:
        return tuple(parts[0] if parts else ()), 0.0
    course, rest, widest = list(parts[0]), list(parts[1:]), 0.0
    while rest:
        joins = product(range(min(len(rest), _MOST_PARTS_SORTED)), (-1, 0), (0, -1))
        gap, i, end, tip = min(((great_circle(course[end], rest[i][tip]), i, end, tip) for i, end, tip in joins))
        onward = list(rest.pop(i))[:: -1 if tip else 1]
        if end:
            course += onward
        else:
            course[:0] = onward[::-1]
        widest = max(widest, 1000 * gap)
    return tuple(course), widest

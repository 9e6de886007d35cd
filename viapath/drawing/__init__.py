"""A network and a result on it, as a picture or as GeoJSON. matplotlib is imported only when something is drawn."""

from __future__ import annotations

from typing import TYPE_CHECKING

from viapath.drawing.geojson import to_geojson
from viapath.explaining import Explanation
from viapath.instances import Result
from viapath.instances.formats.networks.graphs import NetworkLike, as_network

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot", "to_geojson"]


def plot(network: NetworkLike, result: Result | Explanation | None = None, ax: Axes | None = None) -> Axes:
    """Draw the network, at its coordinates or laid out, with a result's paths on it, and return the axes.

    An explanation adds the conflict, and the strongest protection that can be had.

    Names are placed for the size that the axes have now, so set that first.

    - With more than 120 nodes, a picture of an answer shows only the paths' surroundings. With more than 2,000 in
      view, the links are a fine mesh, in pixels even in a vector file.
    - No name covers another. Where there is no room, names are left out, those that the request mentions last. Nodes
      off the paths are all named in networks of up to 60 nodes, or 150 if there is no answer.
    - A one-way link has an arrow. So has each path, if any link is one-way or has a cost each way.
    - The first five alternatives run beside their links, without their backups.
    - Any installed font that has a name's characters is used. If none has, they appear as □, with one note.
    """
    from viapath.drawing.picture import Picture

    picture = Picture(as_network(network), result)
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=picture.size, layout="constrained").add_subplot()
    picture.draw(ax)
    return ax

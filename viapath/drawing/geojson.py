"""A network, and a result on it, as GeoJSON (RFC 7946)."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from viapath.drawing.antimeridian import Point, cut
from viapath.drawing.roles import Roles, routes
from viapath.instances import InputError, Network, Result
from viapath.instances.formats.networks.graphs import NetworkLike, as_network
from viapath.instances.model.link import Node


def require_geography(network: Network) -> None:
    """Raise `InputError` unless the network can be put on a map."""
    if not network.geographic:
        raise InputError(
            f"{network.name} has no longitudes and latitudes, which GeoJSON needs. It can be drawn as a picture."
        )


def to_geojson(network: NetworkLike, result: Result | None = None) -> dict[str, Any]:
    """A feature for each path, link and node, with its `kind` and `role`. One that lacks coordinates has no geometry.

    >>> import viapath
    >>> network = viapath.read("sndlib:polska")
    >>> to_geojson(network, viapath.solve(network, viapath.Request("Gdansk", "Krakow")))["features"][0]["properties"]
    {'kind': 'path', 'role': 'active', 'cost': 532.57, 'cost_name': 'length', 'status': 'optimal'}
    """
    network = as_network(network)
    require_geography(network)
    features = [
        {"type": "Feature", "geometry": _geometry(points), "properties": properties}
        for points, properties in _elements(network, result)
    ]
    return {"type": "FeatureCollection", "features": features}


def _elements(network: Network, result: Result | None) -> Iterator[tuple[list[Point], dict[str, object]]]:
    roles = Roles(network, result)
    for alternative, (role, path, number, member) in routes(result):
        assert result
        facts = {"cost": path.cost, "cost_name": network.cost_name, "status": str(result.status)}
        optional = {"number": number, "alternative": alternative, "totals": dict(path.totals)}
        yield (
            _points(network, [network.nodes[network.find_node(node)] for node in path.nodes], path.links),
            {"kind": "path", "role": f"alternative-{role}" if alternative else str(role), **facts}
            | {name: value for name, value in optional.items() if value}
            | ({} if member is None else {"member": member}),
        )
    for (link_id, source, target, cost, _), back in zip(network.links, network.arc_costs[1::2], strict=True):
        names = {"id": link_id, "source": str(source), "target": str(target)}
        costs = {"cost": cost, "reverse_cost": back if back < math.inf else None, "oneway": back == math.inf}
        yield (
            _points(network, (source, target), [link_id]),
            {"kind": "link", "role": " ".join(roles.links.get(link_id, ())), **names, **costs},
        )
    for node in network.nodes:
        yield (
            _points(network, [node], ()),
            {"kind": "node", "role": " ".join(roles.nodes.get(node, ())), "name": str(node)},
        )


def _points(network: Network, nodes: Sequence[Node], links: Sequence[str]) -> list[Point]:
    """Those of a walk, along its links' courses. There are none if a node has no coordinates."""
    if not all(node in network.positions for node in nodes):
        return []
    points = [network.positions[nodes[0]]]
    for head, name in zip(nodes[1:], links, strict=True):
        link = network.links[network.find_link(name)]
        points += [
            *network.courses.get(link.id, ())[1:-1][:: 1 if head == link.target else -1],
            network.positions[head],
        ]
    return points


def _geometry(points: list[Point]) -> dict[str, Any] | None:
    if not points:
        return None
    if len(points) == 1:
        return {"type": "Point", "coordinates": list(points[0])}
    lines = [list(map(list, part)) for part in cut(points)]
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines}

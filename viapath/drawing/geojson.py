"""A network, and a result on it, as GeoJSON (RFC 7946)."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from viapath.drawing.antimeridian import cut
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
        {"type": "Feature", "geometry": _geometry(network, nodes), "properties": properties}
        for nodes, properties in _elements(network, result)
    ]
    return {"type": "FeatureCollection", "features": features}


def _elements(network: Network, result: Result | None) -> Iterator[tuple[Sequence[Node], dict[str, object]]]:
    roles = Roles(network, result)
    for alternative, (role, path, number, member) in routes(result):
        assert result
        facts = {"cost": path.cost, "cost_name": network.cost_name, "status": str(result.status)}
        optional = {"number": number, "alternative": alternative, "totals": dict(path.totals)}
        yield (
            [network.nodes[network.find_node(node)] for node in path.nodes],
            {"kind": "path", "role": f"alternative-{role}" if alternative else str(role), **facts}
            | {name: value for name, value in optional.items() if value}
            | ({} if member is None else {"member": member}),
        )
    for (link_id, source, target, cost, _), back in zip(network.links, network.arc_costs[1::2], strict=True):
        names = {"id": link_id, "source": str(source), "target": str(target)}
        costs = {"cost": cost, "reverse_cost": back if back < math.inf else None, "oneway": back == math.inf}
        yield (source, target), {"kind": "link", "role": " ".join(roles.links.get(link_id, ())), **names, **costs}
    for node in network.nodes:
        yield [node], {"kind": "node", "role": " ".join(roles.nodes.get(node, ())), "name": str(node)}


def _geometry(network: Network, nodes: Sequence[Node]) -> dict[str, Any] | None:
    if not all(node in network.positions for node in nodes):
        return None
    points = [network.positions[node] for node in nodes]
    if len(points) == 1:
        return {"type": "Point", "coordinates": list(points[0])}
    lines = [list(map(list, part)) for part in cut(points)]
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines}

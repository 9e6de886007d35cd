"""GeoJSON (RFC 7946), as points and lines."""

import re
from collections.abc import Iterator
from typing import Any

from viapath.instances.formats.documents import objects
from viapath.instances.formats.networks.coordinates import Position, as_position
from viapath.instances.formats.networks.draft import Draft
from viapath.instances.formats.networks.lines import Feature, read_features
from viapath.instances.formats.networks.records import flattened
from viapath.instances.formats.text import Text

KINDS = ("FeatureCollection", "Feature")

_IN_DEGREES = re.compile(r"crs:?84|\b4\d{3}\b|longlat", re.IGNORECASE)
"""EPSG numbers its geographic systems from 4000. Only files from before the RFC name one."""
_DEPTHS = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2}


def read_geojson(text: Text, document: dict[str, Any]) -> Draft:
    """A feature's own `id` is a column like its properties."""
    features = []
    for number, item in enumerate(objects(text, document, "features") if "features" in document else [document], 1):
        own = item["properties"] if isinstance(item.get("properties"), dict) else {}
        shapes = list(_geometries(item.get("geometry")))
        fields = flattened(own, lists=all(kind != "Point" for kind, _ in shapes))
        feature = Feature(f"feature {number}", ({"id": item["id"]} if "id" in item else {}) | fields, [], [], [])
        for kind, coordinates in shapes:
            if kind not in _DEPTHS:
                feature.others.append(kind)
                continue
            try:
                found = _positions(coordinates, _DEPTHS[kind])
            except (TypeError, ValueError):
                raise text.error(None, f"{feature.place}: its coordinates are not those of a {kind}.") from None
            (feature.points if "Point" in kind else feature.lines).extend(found if "Multi" in kind else [found])
        features.append(feature)
    system = str(flattened(crs).get("properties.name", "")) if isinstance(crs := document.get("crs"), dict) else ""
    return read_features(text, features, None if _IN_DEGREES.search(system) else system)


def _geometries(geometry: object) -> Iterator[tuple[str, object]]:
    """The type and the coordinates of each that is not empty."""
    if not isinstance(geometry, dict):
        return
    if isinstance(parts := geometry.get("geometries"), list):
        for part in parts:
            yield from _geometries(part)
    elif geometry.get("coordinates") != []:
        yield str(geometry.get("type")), geometry.get("coordinates")


def _positions(value: Any, depth: int) -> Any:
    """A position without its height, or lists of them. Raises `TypeError` or `ValueError` at anything else."""
    if not isinstance(value, list):
        raise TypeError
    if depth:
        return [_positions(item, depth - 1) for item in value]
    position: Position | None = as_position(*value[:2])
    if position is None:
        raise ValueError
    return position

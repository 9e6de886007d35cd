"""Nodes' coordinates, and the distances between them."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any, TypeAlias

from viapath.instances.formats.tables.numbers import as_number

Position: TypeAlias = tuple[float, float]
Course: TypeAlias = tuple[Position, ...]
"""The positions along a line."""

EARTH_RADIUS = 6371.0088
"""The mean radius, in km."""

DEGREES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]


def as_position(x: object, y: object) -> Position | None:
    """Coordinates, if both are finite numbers."""
    first, second = as_number(x), as_number(y)
    return (first, second) if first is not None and second is not None and math.isfinite(first + second) else None


def named_degrees(attributes: Mapping[str, Any]) -> Position | None:
    """The longitude and latitude among attributes whose names are in lower case."""
    found = (as_position(attributes.get(x), attributes.get(y)) for x, y in DEGREES)
    return next((position for position in found if position and in_degrees([position])), None)


def in_degrees(positions: Iterable[Position]) -> bool:
    """Whether all these can be longitudes and latitudes."""
    return all(abs(x) <= 180 and abs(y) <= 90 for x, y in positions)


def look_like_degrees(positions: Collection[Position]) -> bool:
    """For a file that does not say. Nothing but whole numbers is a grid: real sites do not all lie on whole degrees."""
    return in_degrees(positions) and not all(x.is_integer() and y.is_integer() for x, y in positions)


def great_circle(first: Position, second: Position) -> float:
    """The distance in km between two (longitude, latitude) pairs, by the haversine formula."""
    (x1, y1), (x2, y2) = map(math.radians, first), map(math.radians, second)
    haversine = math.sin((y2 - y1) / 2) ** 2 + math.cos(y1) * math.cos(y2) * math.sin((x2 - x1) / 2) ** 2
    return 2 * EARTH_RADIUS * math.asin(math.sqrt(min(max(haversine, 0), 1)))

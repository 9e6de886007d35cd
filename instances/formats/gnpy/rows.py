"""GNPy's services as the rows of a request file, with its synchronization vectors as `diverse_from`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from viapath.instances.errors import InputError
from viapath.instances.formats.documents import objects
from viapath.instances.formats.gnpy.hops import USAGES, Hop, Hops
from viapath.instances.formats.gnpy.services import HOPS, ROUTE, SERVICES, VECTORS, ServiceFile
from viapath.instances.formats.text import Text
from viapath.instances.model.fields import as_choice, as_flag
from viapath.instances.names import normalize_name


class _Vector(NamedTuple):
    services: list[str]
    protect: str
    srlg: bool


def service_rows(text: Text, file: ServiceFile) -> Iterator[tuple[str, str, dict[str, Any] | InputError]]:
    """Each service's place, its id, and its fields or what is wrong with it. `Hops.resolved` completes the fields."""
    services = file.content[SERVICES]
    ids = [normalize_name(service.get("request-id", position)) for position, service in enumerate(services, 1)]
    uses, vectors = Counter(ids), _vectors_by_service(text, file)
    for position, (place, name, service) in enumerate(zip(file.places, ids, services, strict=True)):
        try:
            if position in file.faults:
                raise file.faults[position]
            if uses[name] > 1:
                raise InputError(f'{uses[name]} services have the id "{name}". Give each its own.')
            yield place, name, {"id": name, **_route(service), **_rule(name, vectors[name])}
        except InputError as error:
            yield place, name, error


def _route(service: Mapping[str, Any]) -> dict[str, Any]:
    for field in ("source", "destination"):
        if not isinstance(service.get(field), str):
            raise InputError(f'"{field}" must name a transceiver.')
    try:
        listed = sorted(service.get(ROUTE, {}).get(HOPS, ()), key=lambda hop: int(hop["index"]))
        hops = Hops(map(_hop, listed))
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
        raise InputError(f'each hop in "{ROUTE}" needs an "index", and a "num-unnum-hop" with a "node-id".') from None
    return {"source": service["source"], "target": service["destination"], "hops": hops}


def _hop(given: Mapping[str, Any]) -> Hop:
    """YANG may put its module's name before the usage."""
    usage = str(given.get("explicit-route-usage", USAGES[0])).rpartition(":")[2]
    kind = as_choice("hop-type", given["num-unnum-hop"].get("hop-type", "STRICT"), ["LOOSE", "STRICT"])
    return Hop(
        normalize_name(given["num-unnum-hop"]["node-id"]),
        as_choice("explicit-route-usage", usage, USAGES),
        kind == "LOOSE",
    )


def _rule(name: str, vectors: list[_Vector]) -> dict[str, Any]:
    others = list(dict.fromkeys(other for vector in vectors for other in vector.services if other != name))
    if not others:
        return {"protect": "none"}
    if len({(vector.protect, vector.srlg) for vector in vectors}) > 1:
        raise InputError('its vectors differ in "disjointness" or "relaxable", but vectors that overlap need one rule.')
    return {"diverse_from": others, "protect": vectors[0].protect, "srlg": vectors[0].srlg}


def _vectors_by_service(text: Text, file: ServiceFile) -> dict[str, list[_Vector]]:
    """A vector that cannot be read may concern any service, so it is an error of the whole file."""
    vectors = defaultdict(list)
    for position, given in enumerate(objects(text, file.content, VECTORS) if VECTORS in file.content else (), 1):
        try:
            vector = _vector(given.get("svec"))
        except InputError as error:
            raise text.error(None, f"synchronization vector {position}: {error}") from None
        for name in vector.services:
            vectors[name].append(vector)
    return vectors


def _vector(svec: object) -> _Vector:
    if not (isinstance(svec, dict) and isinstance(services := svec.get("request-id-number"), list)):
        raise InputError('"svec" needs a list "request-id-number".')
    kinds = {
        as_choice("disjointness", kind, ["node", "link", "srlg"]) for kind in str(svec.get("disjointness", "")).split()
    }
    if not kinds:
        raise InputError('"disjointness" must name some of node, link and srlg.')
    protect = "node" if "node" in kinds else "link"
    is_relaxable = as_flag("relaxable", svec.get("relaxable", False))
    return _Vector(list(map(normalize_name, services)), f"max-{protect}" if is_relaxable else protect, "srlg" in kinds)

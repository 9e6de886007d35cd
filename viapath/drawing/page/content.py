"""What the page knows of a network and of each service, as JSON.

Nodes, links and risk groups go by their numbers in `failures.resources`, and paths by their arcs.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from viapath.drawing.embedding import Floats
from viapath.drawing.geometry import Geometry
from viapath.drawing.roles import Roles, legend_name, with_its_set
from viapath.drawing.styles import ON_A_PATH, PATHS, caption
from viapath.explaining import Explanation
from viapath.failures import KINDS, Exposure, Resource, exposure_of, resources, service_id
from viapath.instances import Link, Network, Reason, Result
from viapath.instances.errors import listed
from viapath.instances.model.bans import group_members
from viapath.instances.model.plan import Load
from viapath.instances.model.roles import Role
from viapath.instances.model.routes import arcs_along
from viapath.instances.model.routing import RoutedPath
from viapath.instances.model.summary import Summary
from viapath.instances.wording import Line, counted, format_cost

_SHEET = 256
"""The width of Leaflet's world when it is zoomed out, to which a network that is not on the globe is scaled."""
_BANDS = (0, "under 50% used"), (0.5, "50 to 80%"), (0.8, "80 to 95%"), (0.95, "95% or more")
_IN_A_PLAN = {Reason.PLANNED: "served", Reason.TOO_FULL: "no room"}


def network_content(network: Network) -> dict[str, Any]:
    """The nodes with their places, the links with their lines, and the risk groups with their links."""
    geometry, groups = Geometry(network), network.derived(group_members)
    origin, scale = np.zeros(2), 1.0
    if not geometry.on_globe and network.nodes:
        origin, scale = geometry.points.min(0), _SHEET / (np.ptp(geometry.points, axis=0).max() or 1)

    def places(points: Floats) -> Any:
        """Leaflet has y before x."""
        return ((points - origin) * scale)[:, ::-1].round(5).tolist()

    size = f"{len(network.nodes):,} nodes, {len(network.links):,} links"
    return {
        "about": f"{size}, costed by {network.cost_name}",
        "geographic": geometry.on_globe,
        "nodes": list(map(str, network.nodes)),
        "places": places(geometry.points),
        "links": [link.id for link in network.links],
        "ends": network.ends,
        "curves": {link: list(map(places, lines)) for link, lines in geometry.curves.items()},
        "oneWay": [link for link, back in enumerate(network.arc_costs[1::2]) if back == math.inf],
        "numbers": [_numbers(network, link) for link in network.links],
        "groups": sorted(groups.items()),
    }


def _numbers(network: Network, link: Link) -> str:
    def worded(name: str, there: float, back: float | None) -> str:
        return f"{name} {format_cost(there)}" + ("" if back in (None, there) else f" ({format_cost(back or 0)} back)")

    others = (worded(name, there, link.reverse_attributes.get(name)) for name, there in link.attributes.items())
    return ", ".join([worded(network.cost_name, link.cost, link.reverse_cost), *others])


def load_content(network: Network, load: Load) -> dict[str, Any]:
    """A load's row in the table, and the band of use in which it is drawn."""
    band = next(place for place, (least, _) in reversed(list(enumerate(_BANDS))) if load.use >= least)
    return load.to_dict() | {
        "element": network.derived(resources)[Resource("link", load.link)],
        "source": str(load.source),
        "target": str(load.target),
        "use": round(100 * load.use, 1),
        "band": [band, _BANDS[band][1]] if load.load else None,
    }


def service_content(network: Network, result: Result, number: int) -> dict[str, Any]:
    """A result's row in the table, what is said and drawn when it is chosen, and the failures that matter to it."""
    exposure, number_of = exposure_of(network, result), network.derived(resources)
    explanation, own = Explanation.of(result.whole), exposure.circuits[0].own if result.active else None
    return {
        "cells": _cells(result, number),
        "carried": [(title, "" if cell is None else str(cell)) for title, cell in result.extra.items()],
        "costName": result.cost_name,
        "facts": list(_facts(result, explanation)),
        "views": list(_views(network, with_its_set(result), explanation, own)),
        "own": own,
        "risk": _risk(network, result, exposure),
        **{effect: _numbered(network, getattr(exposure, effect)) for effect in ("down", "switched", "weakened")},
        "circuits": [circuit._asdict() for circuit in exposure.circuits],
        "survivors": {number_of[resource]: list(map(str, names)) for resource, names in exposure.survivors.items()},
    }


def _risk(network: Network, result: Result, exposure: Exposure) -> str | None:
    """Of a service that has a backup or a diverse partner, what one failure can still take down in spite of it."""
    whole = result.whole
    shared = zip(KINDS, (whole.shared_nodes, whole.shared_links, whole.shared_groups or ()), strict=True)
    fatal = exposure.down & {Resource(kind, name) for kind, names in shared for name in names}
    is_protected = all(circuit.standby for circuit in exposure.circuits)
    fatal, victims = (exposure.down, "it") if is_protected else (fatal, "it and a partner")
    names = (f"{kind} {name}" for kind, name in sorted(fatal, key=network.derived(resources).__getitem__))
    return f"one failure takes {victims} down: {listed(names)}" if fatal else None


def _cells(result: Result, number: int) -> dict[str, object]:
    ends = [(path.nodes[0], path.nodes[-1]) for path in result.working] or [(result.source, result.target)]
    sources, targets = (dict.fromkeys(str(end) for end in some if end is not None) for some in zip(*ends, strict=True))
    return {
        "id": str(service_id(result, number)),
        "from": ", ".join(sources),
        "to": ", ".join(targets),
        "status": next((said for reason, said in _IN_A_PLAN.items() if reason == result.reason), str(result.status)),
        "cost": _finite(result.cost),
        "backup": _finite(result.backup.cost) if result.backup else None,
        "shared": _shared(result.whole),
        "set": ", ".join(map(str, result.whole.members)),
        "certificate": "" if result.certificate is None else "yes",
    }


def _finite(cost: float | None) -> float | None:
    return cost if cost is not None and math.isfinite(cost) else None


def _shared(result: Result) -> str:
    if len(result.paths) < 2:
        return "no backup" if result.paths else ""
    common = {"node": result.shared_nodes, "link": result.shared_links, "group": result.shared_groups}
    return ", ".join(counted(len(names), kind) for kind, names in common.items() if names) or "nothing"


def _facts(result: Result, explanation: Explanation | None) -> Iterator[Line]:
    """The printed summary, but for the paths, which each view lists for itself."""
    said, gap = Summary.of(result.whole), result.whole.gap
    yield from (*said.status, *said.reason)
    if result.membership and result.active:
        yield from (*Summary.of(result).cost, *(("the set's", text) for _, text in said.cost))
    else:
        yield from said.cost
    yield from ((label, text if gap is None else f"{text}, a gap of {gap:.2%}") for label, text in said.bound)
    yield from said.no_more
    yield from ((label, f"{text}; viapath verify checks it") for label, text in said.certificate)
    yield from (*said.notes, *(explanation.summary(paths=False) if explanation else ()))


def _views(
    network: Network, result: Result, explanation: Explanation | None, own: int | None
) -> Iterator[dict[str, Any]]:
    """What the map can show of a service, one at a time: its answer, each alternative, and a stronger protection."""
    shown = {"answer": result}
    for rank, other in enumerate(result.alternatives or (), 1):
        shown[f"alternative {rank}"] = replace(result, **vars(other))
    stronger = None
    if explanation and (strongest := explanation.strongest) and strongest.paths != result.paths:
        name = "strongest protection" if result.paths else "strongest protection, which does not meet the request"
        stronger = replace(strongest, request=result.request)
        shown = (shown if result.paths else {}) | {name: stronger}
    for name, routing in shown.items():
        alone = replace(routing, alternatives=None)
        roles = Roles(network, alone)
        if explanation:
            roles.add_conflict(explanation.conflict or ())
        yield {
            "name": name if routing.cost is None or len(shown) == 1 else f"{name}: {format_cost(routing.cost)}",
            "paths": [_path(network, route, routing is stronger, own) for route in alone.routed],
            "unmet": routing is stronger and not result.paths,
            "shared": alone.sharing if len(alone.paths) > 1 else None,
            "marks": [*_marks(network, "link", roles.links), *_marks(network, "node", roles.nodes)],
        }


def _path(network: Network, route: RoutedPath, of_strongest: bool, own: int | None) -> dict[str, Any]:
    """Among the routes of a set, the service's `own` has the first style, which is that of an active path."""
    rank = (route.number or 1) - 1
    if route.role is Role.ROUTE and own is not None:
        rank = 0 if rank == own else rank + (rank < own)
    return {
        "name": f"strongest: {legend_name(route)}" if of_strongest else legend_name(route),
        "style": f"{route.role}-{rank % len(PATHS[route.role]) + 1}",
        "arcs": arcs_along(network, route.path),
        "text": route.path.described(network.derived(_parallel_links)),
    }


def _parallel_links(network: Network) -> set[str]:
    between = Counter(map(frozenset, network.ends))
    return {link.id for link, ends in zip(network.links, network.ends, strict=True) if between[frozenset(ends)] > 1}


def _marks(network: Network, kind: str, roles: Mapping[Any, list[str]]) -> Iterator[dict[str, Any]]:
    playing = defaultdict(list)
    for name, played in roles.items():
        for role in played:
            if role not in ON_A_PATH:
                playing[role].append(Resource(kind, name))
    for role, some in playing.items():
        yield {"name": caption(role, kind), "style": role, "elements": _numbered(network, some)}


def _numbered(network: Network, some: Iterable[Resource]) -> list[int]:
    return sorted(map(network.derived(resources).__getitem__, some))

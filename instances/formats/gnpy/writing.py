"""A file of GNPy's services with each route fixed, for GNPy to work out the signal along it."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

from viapath.instances.errors import InputError
from viapath.instances.formats.gnpy.hops import link_of
from viapath.instances.formats.gnpy.services import (
    ROUTE,
    SERVICES,
    VECTORS,
    YANG_WRAPPER,
    ServiceFile,
    route_through,
    service_file,
)
from viapath.instances.formats.text import Text
from viapath.instances.model.equipment import Equipment
from viapath.instances.model.link import Node
from viapath.instances.model.network import Network
from viapath.instances.model.result import Result
from viapath.instances.model.routing import Path

_LONGEST_SPAN = 150
"""The kilometres from which GNPy's design splits a fibre, and so renames it, with its usual equipment library."""
_SAVE_IT = "Route on the topology that gnpy-path-request --save-network writes, and give GNPy the same."

_Lines: TypeAlias = dict[tuple[Node, int], dict[str, Equipment]]
"""For a node and a link that leaves it, the elements along the way, by name."""


def require_services(requests: Text, network: Network) -> ServiceFile:
    """The services. Raises `InputError` unless they can be written back with routes on this network."""
    if (file := service_file(requests)) is None:
        raise requests.error(None, "--format gnpy writes a file of GNPy's services back, but this is none.")
    if not network.elements:
        raise InputError(f"--format gnpy names fibres, which {network.name} does not have. {_SAVE_IT}")
    return file


def with_routes(requests: Text, network: Network, results: Sequence[Result]) -> tuple[str, list[str]]:
    """The file with each service's route from its result, and notes. It keeps its form, but a sheet becomes JSON.

    GNPy follows a route without searching if it has one strict hop on each line, in the direction of travel, and is in
    no synchronization vector.
    """
    file, lines = require_services(requests, network), _lines(network)
    routed, notes = [], []
    for service, result in zip(file.content[SERVICES], results, strict=True):
        if result.active:
            routed.append(service | {ROUTE: route_through(_hops(network, lines, result.active), loose=False)})
        else:
            notes.append(f'The service "{result.id}" was left out ({result.status}). {result.message or ""}'.strip())
    if undesigned := next((line for line in lines.values() if not _is_designed(list(line.values()))), None):
        sign = f'GNPy seems not to have designed {network.name}, to judge by the line of "{next(iter(undesigned))}"'
        notes.append(f"{sign}. Its design renames long fibres, and it refuses a route that names those. {_SAVE_IT}")
    content = {key: value for key, value in file.content.items() if key != VECTORS} | {SERVICES: routed}
    return json.dumps({YANG_WRAPPER: content} if file.is_wrapped else content, indent=2) + "\n", notes


def _lines(network: Network) -> _Lines:
    lines: _Lines = defaultdict(dict)
    for uid, element in network.elements.items():
        if element.type != "transceiver":
            lines[element.tail, network.find_link(link_of(element))][uid] = element
    return lines


def _hops(network: Network, lines: _Lines, path: Path) -> Iterator[str]:
    """Each line's first fibre. A line with nothing on it can only be told by the ROADM that it leads to."""
    for (tail, head), link in zip(pairwise(path.nodes), path.links, strict=True):
        line = lines.get((tail, network.find_link(link)), {})
        yield next((element.link or uid for uid, element in line.items()), str(head))


def _is_designed(line: Sequence[Equipment]) -> bool:
    """Design leaves no fibre too long, and puts an amplifier after each one that has no splice after it."""
    is_fibre = [element.type.endswith("fiber") for element in line]
    lacks_amplifier = is_fibre[-1] or any(one and other for one, other in pairwise(is_fibre))
    return not (lacks_amplifier or any(element.length >= _LONGEST_SPAN for element in line))

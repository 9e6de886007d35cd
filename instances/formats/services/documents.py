"""A file of GNPy's services, in any of its three forms, as the JSON that GNPy reads."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from viapath.instances.errors import InputError
from viapath.instances.formats.documents import objects, parse_json
from viapath.instances.formats.numbers import as_number
from viapath.instances.formats.tables import opening, records, separators
from viapath.instances.formats.text import Text

SERVICES, VECTORS, ROUTE = "path-request", "synchronization", "explicit-route-objects"
HOPS = "route-object-include-exclude"
YANG_WRAPPER = "gnpy-path-computation:services"

_MARKS_OF_THE_SHEET = {"route id", "source", "destination", "trx type"}
_LOOSE = {"": True, "yes": True, "no": False}


class ServiceFile(NamedTuple):
    """`content` has the list of services, and perhaps that of the synchronization vectors."""

    content: dict[str, Any]
    places: list[str]
    """Where each service stands, for a message."""
    is_wrapped: bool = False
    faults: Mapping[int, InputError] = {}
    """What is wrong with a sheet's rows, by their positions."""


def service_file(text: Text) -> ServiceFile | None:
    """The services in a text, or None if it is not a file of GNPy's services."""
    if not text.is_json:
        return None if text.columns else _from_sheet(text)
    if not re.search(rf'"{SERVICES}"\s*:\s*\[', text.content):
        return None
    document = parse_json(text)
    is_wrapped = isinstance(document, dict) and YANG_WRAPPER in document
    content = document[YANG_WRAPPER] if is_wrapped else document
    if not (isinstance(content, dict) and SERVICES in content):
        raise text.error(None, f'expected "{SERVICES}" at the top, or within "{YANG_WRAPPER}".')
    count = len(objects(text, content, SERVICES))
    return ServiceFile(content, [f"{text.name}, service {i}" for i in range(1, count + 1)], is_wrapped)


def route_through(elements: Iterable[str], loose: bool) -> dict[str, Any]:
    """A service's explicit route, which includes these elements in order."""
    kind = {"link-tp-id": "link-tp-id is not used", "hop-type": "LOOSE" if loose else "STRICT"}
    hops = [
        {"index": i, "explicit-route-usage": "route-include-ero", "num-unnum-hop": {"node-id": name, **kind}}
        for i, name in enumerate(elements)
    ]
    return {HOPS: hops}


def _from_sheet(text: Text) -> ServiceFile | None:
    """The Service sheet, converted as GNPy converts it."""
    for separator in separators(text):
        for header_line, header in opening(text, separator):
            titles = [" ".join(title.casefold().split()) for title in header]
            if _MARKS_OF_THE_SHEET.issubset(titles):
                rows = ((line, cells) for line, cells in records(text, separator) if line > header_line)
                return _from_rows(text, {line: dict(zip(titles, cells, strict=False)) for line, cells in rows})
    return None


def _from_rows(text: Text, rows: Mapping[int, Mapping[str, str]]) -> ServiceFile:
    services, vectors, faults = [], [], {}
    for position, row in enumerate(rows.values()):
        name = row.get("route id", "")
        try:
            services.append(_service(row))
        except InputError as error:
            services.append({"request-id": name})
            faults[position] = error
        if others := _listed(row.get("routing: disjoint from", "")):
            vector = {"relaxable": False, "disjointness": "node link", "request-id-number": [name, *others]}
            vectors.append({"synchronization-id": name, "svec": vector})
    places = [f"{text.name}, row {line}" for line in rows]
    return ServiceFile({SERVICES: services, VECTORS: vectors}, places, False, faults)


def _service(row: Mapping[str, str]) -> dict[str, Any]:
    for title in ("route id", "source", "destination"):
        if not row.get(title):
            raise InputError(f'"{title}" is blank.')
    source, target = f"trx {row['source']}", f"trx {row['destination']}"
    service: dict[str, Any] = {"request-id": row["route id"], "source": source, "destination": target}
    service |= {"src-tp-id": source, "dst-tp-id": target, "bidirectional": False}
    service["path-constraints"] = {"te-bandwidth": _signal(row)}
    if hops := _listed(row.get("routing: path", "")):
        if (loose := row.get("routing: is loose?", "")).casefold() not in _LOOSE:
            raise InputError(f'"routing: is loose?" must be yes, no or blank, not "{loose}".')
        service[ROUTE] = route_through(hops, _LOOSE[loose.casefold()])
    return service


def _signal(row: Mapping[str, str]) -> dict[str, Any]:
    """The sheet has GHz, dBm and Gbit/s, where the JSON has Hz, W and bit/s."""
    titles = "system: spacing", "system: nb of channels", "system: input power (dbm)", "path bandwidth"
    spacing, channels, power, bandwidth = (_number(row, title) for title in titles)
    return {
        "technology": "flexi-grid",
        "trx_type": row.get("trx type") or None,
        "trx_mode": row.get("mode") or None,
        "effective-freq-slot": [{"N": None, "M": None}],
        "spacing": None if spacing is None else spacing * 1e9,
        "max-nb-of-channel": None if channels is None else int(channels),
        "output-power": None if power is None else 10 ** (min(power, 300) / 10) * 1e-3,
        "path_bandwidth": (bandwidth or 0) * 1e9,
    }


def _number(row: Mapping[str, str], title: str) -> float | None:
    if not (cell := row.get(title)):
        return None
    if (number := as_number(cell.replace(",", "."))) is None or not abs(number) < 1e15:
        raise InputError(f'"{title}" must be a number, not "{cell}".')
    return number


def _listed(cell: str) -> list[str]:
    return [name for part in cell.split("|") if (name := part.strip())]
